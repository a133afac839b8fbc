#include "fit/TimeSchur_TrustRegion.hpp"

#include "TimeSchur_InvalidInput.hpp"
#include "lists/TimeSchur_Entries.hpp"
#include "lists/TimeSchur_Validation.hpp"
#include "support/TimeSchur_Message.hpp"
#include "text/TimeSchur_Text.hpp"

#ifdef TIMESCHUR_HAS_ROL
#include <ROL_Bounds.hpp>
#include <ROL_StdObjective.hpp>
#include <ROL_TypeB_LinMoreAlgorithm.hpp>

namespace TimeSchur::Details {
namespace {

using Values = std::vector<double>;
using Evaluate = std::function<NormalEquations(const Values&)>;

/// r' r / 2 over its first value, in unknowns that are each divided by their size.
class ScaledObjective : public ROL::StdObjective<double> {
 public:
  ScaledObjective(const FitProblem& problem, FitIterate start, const Evaluate& evaluate)
      : problem_(problem),
        evaluate_(evaluate),
        unit_(start.normal.sumOfSquares + smallestNormal),
        best_(std::move(start)),
        trial_(best_) {
    for (std::size_t j = 0; j < best_.x.size(); ++j) {
      // One near zero is measured by the change that would explain a tenth of the residual.
      const double curvature = best_.normal.matrix[j * best_.x.size() + j];
      const double own = std::max(std::abs(best_.x[j]), std::min(std::abs(problem.guess[j]),
                                                                 best_.normal.tellingChange(j)));
      const double telling = curvature > 0 ? 0.1 * std::sqrt(unit_ / curvature) : 1;
      // A power of two, so that scaling rounds nothing.
      sizes_.push_back(std::exp2(std::round(std::log2(own > 0 ? own : telling + smallestNormal))));
    }
  }

  ROL::Ptr<ROL::StdVector<double>> scaled(Values x) const {
    for (std::size_t j = 0; j < x.size(); ++j)
      x[j] = std::clamp(x[j] / sizes_[j], ROL::ROL_NINF<double>(), ROL::ROL_INF<double>());
    return ROL::makePtr<ROL::StdVector<double>>(ROL::makePtr<Values>(std::move(x)));
  }

  using ROL::StdObjective<double>::gradient;
  using ROL::StdObjective<double>::hessVec;
  using ROL::StdObjective<double>::value;

  double value(const Values& y, double& /*tolerance*/) override {
    return std::min(at(y).sumOfSquares / (2 * unit_), 1e150);
  }
  void gradient(Values& g, const Values& y, double& /*tolerance*/) override {
    g = at(y).gradient;
    best_ = unscaled(y) == best_.x ? best_ : trial_;
    for (std::size_t j = 0; j < g.size(); ++j) g[j] *= sizes_[j] / unit_;
  }
  void hessVec(Values& product, const Values& v, const Values& y, double& /*tolerance*/) override {
    const Values& matrix = at(y).matrix;
    for (std::size_t j = 0; j < v.size(); ++j) {
      product[j] = 0;
      for (std::size_t k = 0; k < v.size(); ++k)
        product[j] += sizes_[j] / unit_ * matrix[j * v.size() + k] * sizes_[k] * v[k];
    }
  }

  const FitIterate& best() const { return best_; }
  bool wasRejected() const { return trial_.x != best_.x; }

 private:
  Values unscaled(Values y) const {
    for (std::size_t j = 0; j < y.size(); ++j)
      y[j] = std::clamp(y[j] * sizes_[j], problem_.lower[j], problem_.upper[j]);
    return y;
  }

  const NormalEquations& at(const Values& y) {
    const Values x = unscaled(y);
    if (x == best_.x) return best_.normal;
    if (x != trial_.x) trial_ = {x, evaluate_(x)};
    return trial_.normal;
  }

  const FitProblem& problem_;
  const Evaluate& evaluate_;
  double unit_;
  Values sizes_;
  FitIterate best_;  // the last at which ROL asked for the gradient, and so accepted
  FitIterate trial_;
};

class OwnTest : public ROL::StatusTest<double> {
 public:
  explicit OwnTest(std::function<bool()> goesOn) : goesOn_(std::move(goesOn)) {}
  bool check(ROL::AlgorithmState<double>& /*state*/) override { return goesOn_(); }

 private:
  std::function<bool()> goesOn_;
};

void fillInDefaults(Teuchos::ParameterList& rol) {
  Teuchos::ParameterList& status = rol.sublist("Status Test");
  status.get("Gradient Tolerance", 0.0);
  status.get("Step Tolerance", 1e-13);
  status.get("Iteration Limit", 200);
  Teuchos::ParameterList& krylov = rol.sublist("General").sublist("Krylov");
  krylov.get("Absolute Tolerance", 1e-30);
  krylov.get("Relative Tolerance", 1e-10);
  krylov.get("Iteration Limit", 200);
  rol.sublist("Step").get("Type", "Trust Region");
  Teuchos::ParameterList& region = rol.sublist("Step").sublist("Trust Region");
  region.get("Initial Radius", 0.5);
  region.get("Maximum Radius", 1e12);
}

/// Puts the `given` entries in place of the `known` ones, with their types.
void takeKnown(const Teuchos::ParameterList& given, Teuchos::ParameterList& known,
               const std::string& path) {
  for (const auto& item : given) {
    const std::string key = validKey(known, item.first, path, known), where = keyPath(path, key);
    if (known.isSublist(key) != item.second.isList())
      throw InvalidInput(where + (item.second.isList() ? ": is no sublist; give a value"
                                                       : ": is a sublist; give its keys"));
    if (item.second.isList()) {
      takeKnown(given.sublist(item.first), known.sublist(key), where);
      continue;
    }
    known.setEntry(key, locatedAt(where, [&] {
                     return typedEntry(typeNameOf(known.getEntry(key)).value_or("string"),
                                       textOf(item.second));
                   }));
  }
}

}  // namespace

// ROL writes each key that it reads into its list, with the default.
Teuchos::ParameterList trustRegionSettings(const Teuchos::ParameterList& given) {
  Teuchos::ParameterList rol;
  fillInDefaults(rol);
  const ROL::TypeB::LinMoreAlgorithm<double> withDefaults(rol);
  takeKnown(given, rol, "Fit/ROL");
  if (rol.sublist("Step").get<std::string>("Type") != "Trust Region")
    throw InvalidInput(R"(Fit/ROL: a fit takes only the "Step/Type" "Trust Region")");
  const std::string error =
      messageOf([&] { const ROL::TypeB::LinMoreAlgorithm<double> checked(rol); });
  if (!error.empty()) throw InvalidInput("Fit/ROL: " + withoutPreamble(error));
  return rol;
}

FitIterate descend(const FitProblem& problem, FitIterate start, const Evaluate& evaluate,
                   const std::function<bool(const FitIterate&, bool)>& goesOn,
                   Teuchos::ParameterList rol) {
  ScaledObjective objective(problem, std::move(start), evaluate);
  ROL::TypeB::LinMoreAlgorithm<double> algorithm(rol);
  algorithm.setStatusTest(
      ROL::makePtr<OwnTest>([&] { return goesOn(objective.best(), objective.wasRejected()); }),
      true);
  const auto y = objective.scaled(objective.best().x);
  ROL::Bounds<double> bounds(objective.scaled(problem.lower), objective.scaled(problem.upper));
  ROL::nullstream silence;
  algorithm.run(*y, *y->clone(), objective, bounds, silence);
  return objective.best();
}

}  // namespace TimeSchur::Details
#else
namespace TimeSchur::Details {

Teuchos::ParameterList trustRegionSettings(const Teuchos::ParameterList& given) { return given; }

FitIterate descend(const FitProblem& /*problem*/, FitIterate /*start*/,
                   const std::function<NormalEquations(const std::vector<double>&)>& /*evaluate*/,
                   const std::function<bool(const FitIterate&, bool)>& /*goesOn*/,
                   Teuchos::ParameterList /*rol*/) {
  throw InvalidInput("A fit needs ROL, and this TimeSchur was built on a Trilinos without it.");
}

}  // namespace TimeSchur::Details
#endif
