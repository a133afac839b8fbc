#pragma once

#include <vector>

#include "steppers/TimeSchur_Scheme.hpp"

namespace TimeSchur::Experiments {

/// Undoes static condensation in one DG element of the operator d/dt. The last node is the
/// element's end; the others follow from it by their own rows, or columns, of the element matrix.
class ElementPolynomial {
 public:
  ElementPolynomial(int degree, int samples);

  /// Each appends `samples` values, evenly spaced from the element's start to its end.
  void appendTrial(double inflow, double end, std::vector<double>& values) const;
  void appendTest(double end, std::vector<double>& values) const;

 private:
  std::vector<double> responseToEnd(bool transposed) const;

  Details::Tableau tableau_;
  int samples_;
};

}  // namespace TimeSchur::Experiments
