#pragma once

#include <Thyra_ModelEvaluator.hpp>
#include <map>
#include <string>
#include <vector>

#include "spatial/TimeSchur_SpatialModel.hpp"

namespace TimeSchur::Details {

/// Calls a Thyra::ModelEvaluator with the inputs that Tempus would set. Collective in space: what
/// the model throws on one rank is thrown on all.
class ModelCalls {
 public:
  using Arguments = Thyra::ModelEvaluatorBase;
  using Results = Arguments::OutArgs<double>;

  /// Throws InvalidInput. With the `direction` -1, times and rates change their sign.
  ModelCalls(Teuchos::RCP<const Thyra::ModelEvaluator<double>> model, Communicator comm,
             double direction);

  const Thyra::ModelEvaluator<double>& model() const { return *model_; }
  bool takes(Arguments::EInArgsMembers input) const { return inputs_.supports(input); }
  bool gives(Arguments::EOutArgsMembers output) const { return noResults_.supports(output); }
  Results noResults() const { return noResults_; }

  /// Takes the parameters, and any other input that we do not set, from the nominal values.
  void readNominalValues();
  /// In place of the nominal p(`index`), from now on.
  void setParameter(int index, const Teuchos::RCP<const Thyra::VectorBase<double>>& p);
  /// If not, x_dot is null, which asks for the f of x_dot = f(x, t).
  void passRate(bool passes) { passesRate_ = passes && takes(Arguments::IN_ARG_x_dot); }

  void evaluate(const FieldPoint& point, int lane, double alpha, double beta,
                const Results& results);
  /// The model's own f, in one lane; NaN if it reports a failure. Valid until the next call.
  const std::vector<double>& f(const FieldPoint& point, int lane);
  /// The x of the last call, before it and after. They differ if the model has written into it.
  const std::vector<double>& givenState() const { return given_; }
  const std::vector<double>& stateAfterCall();

 private:
  /// The names of the inputs that the model takes and that are null.
  std::vector<std::string> unsetInputs() const;

  Teuchos::RCP<const Thyra::ModelEvaluator<double>> model_;
  Communicator comm_;
  double direction_;
  Arguments::InArgs<double> inputs_;
  Results noResults_;
  bool passesRate_;
  std::map<int, Teuchos::RCP<const Thyra::VectorBase<double>>> parameters_;  // that were set
  Teuchos::RCP<Thyra::VectorBase<double>> x_, xDot_, f_;
  std::vector<double> given_, after_, values_;
};

}  // namespace TimeSchur::Details
