#include "spatial/TimeSchur_SingularMass.hpp"

#include <algorithm>
#include <cmath>

#include "spatial/TimeSchur_RowSizes.hpp"

namespace TimeSchur::Details {

bool hasSingularMass(SpatialModel& model, double t, const double* state) {
  if (model.traits().isExplicit) return false;
  const std::vector<double> zeros(model.size(), 0.0);
  const FieldPoint point{t, state, zeros.data(), 1};
  const Communicator& comm = model.comm();
  const SpatialOperator mass = model.mass(point);
  std::vector<double> terms = termsOf(mass, std::vector<double>(model.size(), 1.0), comm);
  if (comm.anyInSpace(std::count(terms.begin(), terms.end(), 0.0) > 0)) return true;
  SpatialInverse inverse;
  std::vector<double> last;
  try {
    inverse = model.inverse(point, 1, 0);
    // The power method on |M| |inv(M)|, whose spectral radius does not depend on units.
    for (int pass = 0; pass < 2; ++pass) {
      last = terms;
      for (int i = 0; i < model.size(); ++i)
        terms[i] *= 2 + std::sin(i + 0.37 * comm.rankInSpace());
      inverse.apply(terms.data(), terms.data(), 1, false);
      terms = termsOf(mass, terms, comm);
      for (int i = 0; i < model.size(); ++i) terms[i] += last[i];
    }
  } catch (const SpatialSolveFailure&) {
    return !inverse.apply;  // An iterative solve may fail on a regular matrix.
  }
  const auto isModerate = [](double now, double before) { return now < 1e14 * before; };
  return comm.anyInSpace(!std::equal(terms.begin(), terms.end(), last.begin(), isModerate));
}

}  // namespace TimeSchur::Details
