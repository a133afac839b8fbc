#include "TimeSchur_Operators.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <stdexcept>
#include <utility>

#include "operators/TimeSchur_TpetraBridge.hpp"
#include "schur/TimeSchur_Coarsening.hpp"
#include "support/TimeSchur_Message.hpp"

namespace TimeSchur {
namespace {

using Details::Direction;
using Details::PointValues;
using Details::text;

Direction directionOf(bool transposed) {
  return transposed ? Direction::Transposed : Direction::Forward;
}

Teuchos::RCP<const LevelMatrix> notNull(Teuchos::RCP<const LevelMatrix> matrix) {
  if (matrix.is_null()) throw InvalidInput("A TimeSchur operator was given a null matrix.");
  return matrix;
}

Teuchos::RCP<const Details::Map> mapOf(const Details::Level& level, int blockSize) {
  return contiguousMap(level.comm(), level.points().size(), blockSize);
}

}  // namespace

void Operator::require(bool condition, const std::string& call, const std::string& first) const {
  if (!condition)
    throw std::logic_error(text("TimeSchur::", name_, ": call ", first, " before ", call, "."));
}

void Operator::setMaps(const Teuchos::RCP<const map_type>& domain,
                       const Teuchos::RCP<const map_type>& range, int blockSize) {
  domain_ = domain;
  range_ = range;
  blockSize_ = blockSize;
  isComputed_ = false;
}

void Operator::compute() {
  if (!isInitialized()) initialize();
  const Teuchos::TimeMonitor timer(
      *Teuchos::TimeMonitor::getNewTimer("TimeSchur::" + name_ + "::compute"));
  isComputed_ = false;
  computeValues();
  isComputed_ = true;
}

Teuchos::RCP<const Operator::map_type> Operator::getDomainMap() const {
  require(isInitialized(), "using its Maps", "initialize()");
  return domain_;
}

Teuchos::RCP<const Operator::map_type> Operator::getRangeMap() const {
  require(isInitialized(), "using its Maps", "initialize()");
  return range_;
}

void Operator::apply(const multivector_type& x, multivector_type& y, Teuchos::ETransp mode,
                     double alpha, double beta) const {
  require(isComputed(), "apply()", "compute()");
  const Teuchos::TimeMonitor timer(
      *Teuchos::TimeMonitor::getNewTimer("TimeSchur::" + name_ + "::apply"));
  const bool transposed = mode != Teuchos::NO_TRANS;
  if (transposed && !hasTransposeApply()) {
    throw std::logic_error(
        text("TimeSchur::", name_, ": the model's operators have no transpose."));
  }
  const map_type& from = transposed ? *range_ : *domain_;
  const map_type& to = transposed ? *domain_ : *range_;
  if (x.getNumVectors() != y.getNumVectors() || !from.isCompatible(*x.getMap()) ||
      !to.isCompatible(*y.getMap())) {
    throw InvalidInput(text("TimeSchur::", name_, "::apply: X is ", x.getGlobalLength(), " x ",
                            x.getNumVectors(), " and Y is ", y.getGlobalLength(), " x ",
                            y.getNumVectors(), ", but the operator takes ",
                            from.getGlobalNumElements(), " rows to ", to.getGlobalNumElements(),
                            ". Make them on its Maps."));
  }
  if (x.getNumVectors() == 0) return;
  if (alpha != 0) {
    const PointValues result = applyToValues(Details::toPointValues(x, blockSize_), transposed);
    updateFromPointValues(alpha, result.on(Details::host()), beta, y);
  } else if (beta != 0) {
    y.scale(beta);
  } else {
    y.putScalar(0);
  }
}

std::string Operator::description() const {
  if (!isInitialized()) return text("TimeSchur::", name_, "{not initialized}");
  return text("TimeSchur::", name_, "{", range_->getGlobalNumElements(), " x ",
              domain_->getGlobalNumElements(), isComputed() ? ", computed}" : ", not computed}");
}

int LevelMatrix::getLevel() const {
  require(isInitialized(), "getLevel()", "initialize()");
  return level_->index();
}

int LevelMatrix::getNumLevels() const {
  require(isInitialized(), "getNumLevels()", "initialize()");
  return level_->hierarchy().levels();
}

int LevelMatrix::getBlockSize() const {
  require(isInitialized(), "getBlockSize()", "initialize()");
  return blockSize();
}

void LevelMatrix::setLevel(const Details::Level& level, int blockSize) {
  level_ = std::make_shared<Details::Level>(level);
  const auto map = mapOf(level, blockSize);
  setMaps(map, map, blockSize);
}

Details::Level LevelMatrix::nextLevel() const {
  require(isInitialized(), "initializing an operator made from it", "initialize()");
  if (getLevel() + 1 == getNumLevels()) {
    throw InvalidInput(text("Level ", getLevel(), " is the coarsest and has no cuts. Raise ",
                            "\"Hierarchy/Levels\" above ", getNumLevels(), "."));
  }
  return level_->at(getLevel() + 1);
}

const std::shared_ptr<const Details::AssembledSystem>& LevelMatrix::system() const {
  require(isComputed(), "using its values", "compute()");
  return system_;
}

PointValues LevelMatrix::applyToValues(const PointValues& x, bool transposed) const {
  const PointValues own = x.on(level_->device());
  PointValues y = own.sameShape();
  system_->apply(own, y, directionOf(transposed));
  return y;
}

SchurComplement::SchurComplement(Teuchos::RCP<const LevelMatrix> fine)
    : LevelMatrix("SchurComplement"), fine_(notNull(std::move(fine))) {}

void SchurComplement::initialize() { setLevel(fine_->nextLevel(), fine_->getBlockSize()); }

void SchurComplement::computeValues() {
  system_ = Details::Coarsening(fine_->system()).schurComplement();
}

Details::Transfer::Transfer(std::string name, Teuchos::RCP<const LevelMatrix> fine, bool extends)
    : Operator(std::move(name)), fine_(notNull(std::move(fine))), extends_(extends) {}

void Details::Transfer::initialize() {
  const auto coarse = mapOf(fine_->nextLevel(), fine_->getBlockSize());
  const auto fine = fine_->getDomainMap();
  setMaps(extends_ ? coarse : fine, extends_ ? fine : coarse, fine_->getBlockSize());
}

void Details::Transfer::computeValues() {
  coarsening_ = std::make_shared<Details::Coarsening>(fine_->system());
  coarsening_->interior().factor();
}

PointValues Details::Transfer::applyToValues(const PointValues& x, bool transposed) const {
  const PointValues own = x.on(coarsening_->interior().level().device());
  return extends_ != transposed ? coarsening_->extend(own, directionOf(transposed))
                                : coarsening_->restrictTo(own, directionOf(transposed));
}

Inverse::Inverse(Teuchos::RCP<const LevelMatrix> matrix)
    : Operator("Inverse"), matrix_(notNull(std::move(matrix))) {}

void Inverse::initialize() {
  setMaps(matrix_->getRangeMap(), matrix_->getDomainMap(), matrix_->getBlockSize());
}

void Inverse::computeValues() {
  system_ = matrix_->system();
  system_->factor();
}

PointValues Inverse::applyToValues(const PointValues& x, bool transposed) const {
  const PointValues own = x.on(system_->level().device());
  PointValues y = own.sameShape();
  system_->solve(own, y, directionOf(transposed));
  return y;
}

}  // namespace TimeSchur
