#include "spatial/TimeSchur_Pivoting.hpp"

#include <Teuchos_ScalarTraits.hpp>
#include <algorithm>

#include <new>

// These define many short macros, so they come last.
#include <klu2_analyze.hpp>
#include <klu2_defaults.hpp>
#include <klu2_factor.hpp>
#include <klu2_free_numeric.hpp>
#include <klu2_free_symbolic.hpp>

namespace TimeSchur::Details {
namespace {

/// One triangle by rows, from KLU's columns within each block.
SparsePattern triangleOf(const Elimination& plan, void* const* blocks, const int* starts,
                         const int* lengths) {
  SparsePattern byColumn;
  for (std::size_t block = 0; block + 1 < plan.blocks.size(); ++block) {
    const int begin = plan.blocks[block], end = plan.blocks[block + 1];
    for (int k = begin; k < end; ++k) {
      for (int p = 0; end - begin > 1 && p < lengths[k]; ++p) {
        const auto* rows = reinterpret_cast<int*>(static_cast<Unit*>(blocks[block]) + starts[k]);
        byColumn.indices.push_back(begin + rows[p]);
      }
      byColumn.endRow();
    }
  }
  return transposeOf(byColumn, byColumn.rows());
}

SparsePattern couplingOf(const Elimination& plan) {
  const SparsePattern& matrix = *plan.matrix;
  SparsePattern coupling;
  for (std::size_t block = 1; block < plan.blocks.size(); ++block) {
    for (int k = plan.blocks[block - 1]; k < plan.blocks[block]; ++k) {
      for (int p = matrix.offsets[plan.rows[k]]; p < matrix.offsets[plan.rows[k] + 1]; ++p) {
        const int pivot = plan.pivotOfColumn[matrix.indices[p]];
        if (pivot >= plan.blocks[block]) coupling.indices.push_back(pivot);
      }
      coupling.endRow();
    }
  }
  return coupling;
}

}  // namespace

struct Pivoting::Analysis {
  explicit Analysis(SparsePattern& byColumn) {
    klu_defaults(&common);
    byColumn.indices.reserve(1);  // KLU takes no null pointer
    symbolic =
        klu_analyze(byColumn.rows(), byColumn.offsets.data(), byColumn.indices.data(), &common);
    if (symbolic == nullptr) throw std::bad_alloc();
  }
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;
  ~Analysis() { klu_free_symbolic(&symbolic, &common); }

  klu_common<double, int> common;
  klu_symbolic<double, int>* symbolic;
};

Pivoting::Pivoting(std::shared_ptr<const SparsePattern> pattern)
    : pattern_(std::move(pattern)),
      byColumn_(transposeOf(*pattern_, pattern_->rows(), &sources_)),
      analysis_(std::make_unique<Analysis>(byColumn_)) {}

Pivoting::~Pivoting() = default;

Fill Pivoting::expectedFill() const {
  const klu_symbolic<double, int>& symbolic = *analysis_->symbolic;
  return {symbolic.lnz + symbolic.unz + symbolic.nzoff, symbolic.est_flops};
}

std::shared_ptr<const Elimination> Pivoting::choose(const double* values) {
  std::vector<double> ordered(sources_.size());
  for (std::size_t k = 0; k < sources_.size(); ++k) ordered[k] = values[sources_[k]];
  klu_common<double, int>& common = analysis_->common;
  const auto release = [&](klu_numeric<double, int>* own) { klu_free_numeric(&own, &common); };
  const std::unique_ptr<klu_numeric<double, int>, decltype(release)> numeric(
      klu_factor(byColumn_.offsets.data(), byColumn_.indices.data(), ordered.data(),
                 analysis_->symbolic, &common),
      release);
  if (common.status == KLU_OUT_OF_MEMORY || common.status == KLU_TOO_LARGE) throw std::bad_alloc();
  if (!numeric || common.status != KLU_OK) return nullptr;

  const klu_symbolic<double, int>& symbolic = *analysis_->symbolic;
  const auto plan = std::make_shared<Elimination>();
  plan->matrix = pattern_;
  plan->rows.assign(numeric->Pnum, numeric->Pnum + symbolic.n);
  plan->columns.assign(symbolic.Q, symbolic.Q + symbolic.n);
  plan->blocks.assign(symbolic.R, symbolic.R + symbolic.nblocks + 1);
  plan->pivotOfColumn.resize(symbolic.n);
  for (int k = 0; k < symbolic.n; ++k) plan->pivotOfColumn[plan->columns[k]] = k;
  plan->lower = triangleOf(*plan, numeric->LUbx, numeric->Lip, numeric->Llen);
  SparsePattern& upper = plan->upper =
      triangleOf(*plan, numeric->LUbx, numeric->Uip, numeric->Ulen);
  for (int k = 0; k < symbolic.n; ++k)
    std::reverse(upper.indices.begin() + upper.offsets[k],
                 upper.indices.begin() + upper.offsets[k + 1]);
  plan->coupling = couplingOf(*plan);
  return plan;
}

}  // namespace TimeSchur::Details
