#include "sparse/TimeSchur_LargeFunctor.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>
#include <string>

#include "TimeSchur_InvalidInput.hpp"
#include "sparse/TimeSchur_Colouring.hpp"
#include "sparse/TimeSchur_SparseFunction.hpp"

namespace TimeSchur::Details {
namespace {

/// Vectors in the layout of LargeFunctor::multiplyJacobian().
class Directions {
  static constexpr int width = LargeFunctor::directions;

 public:
  Directions(Index size, int count)
      : size_(size), groups_((count + width - 1) / width), entries_(size * groups_ * width, 0.0) {}

  double& operator()(Index i, int direction) {
    return entries_[(direction / width * size_ + i) * width + direction % width];
  }

  Directions timesJacobian(const LargeFunctor& functor, double t, const double* u) const {
    Directions products(size_, groups_ * width);
    functor.multiplyJacobian(t, u, groups_, entries_.data(), products.entries_.data());
    return products;
  }

 private:
  Index size_;
  int groups_;
  std::vector<double> entries_;
};

/// The pattern is the functor's own or is detected. A branch that is first taken later may add
/// entries, so each Jacobian is checked along one more direction, and the pattern grows if that
/// fails.
class ColouredFunction : public SparseFunction {
 public:
  explicit ColouredFunction(std::shared_ptr<const LargeFunctor> functor)
      : functor_(std::move(functor)), size_(functor_->size()) {
    std::minstd_rand random;
    for (int i = 0; i < size_; ++i)
      weights_.push_back(std::uniform_real_distribution<double>(1, 2)(random));
    std::vector<Triplet> given;
    const std::vector<std::vector<int>> rows = functor_->sparsity();
    for (int row = 0; row < static_cast<int>(rows.size()); ++row) {
      for (const int column : rows[row]) {
        if (column < 0 || column >= size_) {
          throw InvalidInput("The model's sparsity(" + std::to_string(row) + ") names the column " +
                             std::to_string(column) + "; give columns from 0 to " +
                             std::to_string(size_ - 1) + ".");
        }
        given.push_back({row, column, 0});
      }
    }
    adopt(SparseMatrix::fromTriplets(size_, given));
  }

  void evaluate(int lanes, const double* t, const double* u, double* f) override {
    functor_->evaluate(lanes, t, u, f);
  }

  SparseMatrix jacobian(double t, const double* u) override {
    if (!fillIn(t, u)) {
      adopt(sumOf(0, jacobian_, 0, detect(t, u)));
      fillIn(t, u);
    }
    return jacobian_;
  }

 private:
  void adopt(SparseMatrix matrix) {
    jacobian_ = std::move(matrix);
    colouring_.emplace(*jacobian_.pattern, size_);
  }

  /// False if the entries miss a part of the product with the weights.
  bool fillIn(double t, const double* u) {
    const SparsePattern& pattern = *jacobian_.pattern;
    const std::vector<int>& colours = colouring_->colours;
    const int check = colouring_->count;
    Directions seeds(size_, check + 1);
    for (int j = 0; j < size_; ++j) {
      seeds(j, colours[j]) = 1;
      seeds(j, check) = weights_[j];
    }
    Directions products = seeds.timesJacobian(*functor_, t, u);
    bool isComplete = true;
    for (int i = 0; i < size_; ++i) {
      double missed = products(i, check), terms = 0;
      for (int k = pattern.offsets[i]; k < pattern.offsets[i + 1]; ++k) {
        const double entry = jacobian_.values[k] = products(i, colours[pattern.indices[k]]);
        missed -= entry * weights_[pattern.indices[k]];
        terms += std::abs(entry);
      }
      isComplete = isComplete && !(std::abs(missed) > 1e-10 * terms);
    }
    return isComplete;
  }

  /// Finds the blocks of columns that each row depends on, for ever narrower blocks. The last
  /// pattern colours the next, so a stencil takes O(log size) derivatives.
  SparseMatrix detect(double t, const double* u) const {
    constexpr int parts = 4;
    Index width = 1;
    while (width < size_) width *= parts;
    SparsePattern blocks;
    for (int i = 0; i < size_; ++i) {
      blocks.indices.push_back(0);
      blocks.endRow();
    }
    while (width > 1) {
      const Colouring wide(blocks, static_cast<int>((size_ + width - 1) / width));
      width /= parts;
      const auto colourOf = [&](Index block) {
        return wide.colours[block / parts] * parts + static_cast<int>(block % parts);
      };
      Directions seeds(size_, wide.count * parts);
      for (int j = 0; j < size_; ++j) seeds(j, colourOf(j / width)) = weights_[j];
      Directions products = seeds.timesJacobian(*functor_, t, u);
      SparsePattern narrow;
      for (int i = 0; i < size_; ++i) {
        for (int k = blocks.offsets[i] * parts; k < blocks.offsets[i + 1] * parts; ++k) {
          const int block = blocks.indices[k / parts] * parts + k % parts;
          // An infinite slope turns every derivative of its row into NaN, which tells nothing.
          if (block * width < size_ && std::abs(products(i, colourOf(block))) > 0)
            narrow.indices.push_back(block);
        }
        narrow.endRow();
      }
      blocks = std::move(narrow);
    }
    std::vector<double> zeros(blocks.entries(), 0.0);
    return {std::make_shared<SparsePattern>(std::move(blocks)), std::move(zeros)};
  }

  std::shared_ptr<const LargeFunctor> functor_;
  int size_;
  std::vector<double> weights_;  // with no pattern that a stencil could cancel
  SparseMatrix jacobian_;
  std::optional<Colouring> colouring_;
};

}  // namespace

std::shared_ptr<SparseFunction> withColouredJacobian(std::shared_ptr<const LargeFunctor> functor) {
  return std::make_shared<ColouredFunction>(std::move(functor));
}

}  // namespace TimeSchur::Details
