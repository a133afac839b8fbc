#include <Teuchos_DefaultSerialComm.hpp>
#include <algorithm>
#include <cmath>
#include <random>

#include "TimeSchur_SpaceTimeSolver.hpp"
#include "support/TimeSchur_Message.hpp"
#include "support/TimeSchur_Vectors.hpp"
#include "thyra/TimeSchur_LocalEntries.hpp"
#include "thyra/TimeSchur_ThyraModel.hpp"

namespace TimeSchur {
namespace {

using Details::text;
using Values = std::vector<double>;

class JacobianCheck {
 public:
  JacobianCheck(Details::SpatialModel& model, Values x, double t)
      : model_(model), x_(std::move(x)), t_(t) {
    // Zero entries move by a fraction of the largest; x_dot is not zero, as a mass may vary with x.
    const double scale = largest(x_) > 0 ? largest(x_) : 1;
    std::mt19937 random(model.comm().rankInSpace());
    std::uniform_real_distribution<double> uniform(0.5, 1);
    for (const double entry : x_) {
      direction_.push_back((std::abs(entry) + 1e-2 * scale) * uniform(random) *
                           (random() % 2 == 0 ? 1 : -1));
      xDot_.push_back(scale * uniform(random));
    }
  }

  /// What is wrong with the derivative by x, or by x_dot.
  std::string fault(bool byRate) {
    const Details::FieldPoint point{t_, x_.data(), xDot_.data(), 1};
    Values given(x_.size());
    (byRate ? model_.mass(point) : model_.stiffness(point))(direction_.data(), given.data(), 1,
                                                            false);
    // f is mostly linear in x_dot, and its other terms may be far larger.
    const double step = byRate ? 1e-3 : 1e-5;
    const Values measured = difference(byRate, step);
    // The differences' own error, which is all there is where the derivative is zero.
    const double doubt = 4 * largest(combined(difference(byRate, 2 * step), -1, measured)) +
                         16 * Details::machineEpsilon * largestResidual_ / step;
    const double allowed = 1e-5 * std::max(largest(measured), largest(given)) + doubt;
    const Values error = combined(given, -1, measured);
    const double worst = largest(error);
    if (worst <= allowed && std::isfinite(allowed)) return {};

    const std::string name = byRate ? "df/dx_dot, which is W at (alpha, beta) = (1, 0), "
                                    : "df/dx, which is W at (alpha, beta) = (0, 1), ";
    if (!std::isfinite(allowed)) return name + "or f itself is not finite.";
    if (largest(combined(given, 1, measured)) <= allowed) return name + "has the wrong sign.";
    if (largest(given) == 0) return name + "is zero, though f depends on it.";
    const auto row = std::find_if(error.begin(), error.end(),
                                  [&](double entry) { return std::abs(entry) == worst; }) -
                     error.begin();
    const double sign = model_.traits().isExplicit ? -1 : 1;
    return model_.comm().firstMessageInSpace(
        row == static_cast<Index>(error.size())
            ? ""
            : text(name, "is wrong, most in local row ", row, " of rank ",
                   model_.comm().rankInSpace(), ": along a test direction it gives ",
                   sign * given[row], " where finite differences give ", sign * measured[row],
                   "."));
  }

 private:
  static Values combined(Values a, double factor, const Values& b) {
    Details::addScaled(factor, b, a.data());
    return a;
  }

  double largest(const Values& values) const { return Details::maxNorm(model_.comm(), values); }

  Values difference(bool byRate, double step) {
    Values slope(x_.size(), 0.0);
    Values f(x_.size());
    for (const double move : {step, -step}) {
      const Values x = combined(x_, byRate ? 0 : move, direction_);
      const Values xDot = combined(xDot_, byRate ? move : 0, direction_);
      model_.residual({t_, x.data(), xDot.data(), 1}, f.data());
      slope = combined(slope, 0.5 / move, f);
      largestResidual_ = largest(f);
    }
    return slope;
  }

  Details::SpatialModel& model_;
  Values x_;
  Values xDot_;
  Values direction_;
  double t_;
  double largestResidual_ = 0;  // of the last evaluation
};

}  // namespace

std::string checkJacobian(const Teuchos::RCP<const Thyra::ModelEvaluator<double>>& model,
                          const Thyra::VectorBase<double>& x, double t) {
  if (model.is_null()) throw InvalidInput("The model is null.");
  const Details::Communicator comm(Teuchos::rcp(new Teuchos::SerialComm<int>),
                                   Details::communicatorOf(*model->get_x_space()));
  if (!x.space()->isCompatible(*model->get_x_space()))
    throw InvalidInput("x is not a vector of the model's space.");
  Details::ThyraModel spatial(model, comm, {});
  const Values state = Details::localEntries(x);
  spatial.inspect({t, state.data(), nullptr, 1});
  if (!spatial.hasOwnJacobian()) return "The model gives no W_op that is the derivative of its f.";
  JacobianCheck check(spatial, state, t);
  std::string faults = check.fault(false);
  if (!spatial.traits().isExplicit) Details::appendSentence(faults, check.fault(true));
  return faults;
}

}  // namespace TimeSchur
