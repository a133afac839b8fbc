#include "thyra/TimeSchur_ModelCalls.hpp"

#include <utility>

#include "model/TimeSchur_UnfitModel.hpp"
#include "support/TimeSchur_Message.hpp"
#include "text/TimeSchur_Text.hpp"
#include "thyra/TimeSchur_LocalEntries.hpp"

namespace TimeSchur::Details {

ModelCalls::ModelCalls(Teuchos::RCP<const Thyra::ModelEvaluator<double>> model, Communicator comm,
                       double direction)
    : model_(std::move(model)),
      comm_(std::move(comm)),
      direction_(direction),
      inputs_(model_->createInArgs()),
      noResults_(model_->createOutArgs()),
      passesRate_(takes(Arguments::IN_ARG_x_dot)),
      given_(localSize(*model_->get_x_space())),
      after_(given_),
      values_(given_) {
  if (takes(Arguments::IN_ARG_x_dot_dot) || takes(Arguments::IN_ARG_W_x_dot_dot_coeff)) {
    throw InvalidInput(
        text("The model takes ",
             takes(Arguments::IN_ARG_x_dot_dot) ? "x_dot_dot" : "W_x_dot_dot_coeff, for x_dot_dot",
             ", so it is of second order in time, and TimeSchur's steppers are for first order. "
             "Make the velocities unknowns of their own."));
  }
  if (!takes(Arguments::IN_ARG_x) || !gives(Arguments::OUT_ARG_f))
    throw InvalidInput("The model must take x and give f.");
  if (localSize(*model_->get_f_space()) != static_cast<int>(given_.size()))
    throw InvalidInput("The model's x and f must have the same number of entries on each rank.");
  x_ = Thyra::createMember(model_->get_x_space());
  xDot_ = Thyra::createMember(model_->get_x_space());
  f_ = Thyra::createMember(model_->get_f_space());
}

void ModelCalls::readNominalValues() {
  const Arguments::InArgs<double> nominal = model_->getNominalValues();
  inputs_ = model_->createInArgs();
  if (nominal.Np() == inputs_.Np()) inputs_.setArgs(nominal, /*ignoreUnsupported=*/true);
  for (int l = 0; l < std::min(inputs_.Np(), nominal.Np()); ++l) inputs_.set_p(l, nominal.get_p(l));
  for (const auto& [index, p] : parameters_) inputs_.set_p(index, p);
}

void ModelCalls::setParameter(int index, const Teuchos::RCP<const Thyra::VectorBase<double>>& p) {
  inputs_.set_p(index, parameters_[index] = p);
}

std::vector<std::string> ModelCalls::unsetInputs() const {
  std::vector<std::string> names;
  for (int l = 0; l < inputs_.Np(); ++l) {
    if (inputs_.get_p(l).is_null()) names.push_back(text("p(", l, ")"));
  }
  if (takes(Arguments::IN_ARG_x_dot) && !passesRate_) names.emplace_back("x_dot");
  for (const auto& [input, name] : {std::pair{Arguments::IN_ARG_x_poly, "x_poly"},
                                    {Arguments::IN_ARG_x_dot_poly, "x_dot_poly"},
                                    {Arguments::IN_ARG_x_mp, "x_mp"},
                                    {Arguments::IN_ARG_x_dot_mp, "x_dot_mp"}}) {
    if (takes(input)) names.emplace_back(name);
  }
  return names;
}

void ModelCalls::evaluate(const FieldPoint& point, int lane, double alpha, double beta,
                          const Results& results) {
  const auto size = static_cast<Index>(given_.size());
  copyFromLane(point.x, point.lanes, lane, size, given_.data());
  copyIn(given_.data(), *x_);
  inputs_.set_x(x_);
  if (passesRate_) {
    const double rate = direction_ * point.rate;
    for (Index i = 0; i < size; ++i)
      values_[i] = point.xDot != nullptr ? rate * point.xDot[i * point.lanes + lane] : 0;
    copyIn(values_.data(), *xDot_);
  }
  if (takes(Arguments::IN_ARG_x_dot)) inputs_.set_x_dot(passesRate_ ? xDot_ : Teuchos::null);
  if (takes(Arguments::IN_ARG_t)) inputs_.set_t(direction_ * point.timeOf(lane));
  if (takes(Arguments::IN_ARG_alpha)) inputs_.set_alpha(alpha);
  if (takes(Arguments::IN_ARG_beta)) inputs_.set_beta(passesRate_ ? direction_ * beta : beta);
  if (takes(Arguments::IN_ARG_step_size)) inputs_.set_step_size(direction_ * point.stepSize);
  if (takes(Arguments::IN_ARG_stage_number)) inputs_.set_stage_number(point.stage);

  bool metNull = false;
  const std::string error = comm_.firstMessageInSpace(messageOf([&] {
    try {
      model_->evalModel(inputs_, results);
    } catch (const Teuchos::NullReferenceError&) {
      metNull = true;
      throw;
    }
  }));
  if (error.empty()) return;
  const std::vector<std::string> unset = unsetInputs();
  if (!comm_.anyInSpace(metNull && !unset.empty())) throw std::runtime_error(error);
  throw UnfitModel("The model needs an input that is null: " + alternatives(unset) +
                   ". Give it a nominal value; if it is x_dot, give W_op.");
}

const std::vector<double>& ModelCalls::f(const FieldPoint& point, int lane) {
  Results results = noResults_;
  results.set_f(f_);
  evaluate(point, lane, 0, 1, results);
  copyOut(*f_, values_.data());
  if (results.isFailed()) values_.assign(values_.size(), notANumber);
  return values_;
}

const std::vector<double>& ModelCalls::stateAfterCall() {
  copyOut(*x_, after_.data());
  return after_;
}

}  // namespace TimeSchur::Details
