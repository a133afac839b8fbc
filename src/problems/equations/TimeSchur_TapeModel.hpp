#pragma once

// Lets the kernels run on the tapes of an EquationSystem in place of a compiled functor.

#include <algorithm>
#include <cstring>

#include "engine/TimeSchur_ModelPropagator.hpp"
#include "expressions/TimeSchur_Interpreter.hpp"
#include "problems/equations/TimeSchur_EquationSystem.hpp"

namespace TimeSchur::Driver {

template <class T>
Details::ArrayOf<T> copyForKernels(const std::vector<T>& values) {
  auto copy = Details::allocate<T>("equations", static_cast<Index>(values.size()));
  std::copy(values.begin(), values.end(), copy.data());
  return copy;
}

/// A tape in memory that kernels can read.
struct KernelTape {
  explicit KernelTape(const Expressions::Tape& tape)
      : instructions(copyForKernels(tape.instructions)),
        outputs(copyForKernels(tape.outputs)),
        usedInputs(copyForKernels(tape.usedInputs)) {}

  Details::ArrayOf<Expressions::Instruction> instructions;
  Details::ArrayOf<int> outputs;
  Details::ArrayOf<int> usedInputs;
};

template <int Size>
struct TapeModel {
  explicit TapeModel(const EquationSystem& system)
      : size(system.size),
        registers(std::max(system.rightHandSide.registers, system.linearization.registers)),
        isLinear(system.isLinear),
        rightHandSide(system.rightHandSide),
        linearization(system.linearization),
        massMatrix(copyForKernels(system.massMatrix)),
        inputs(Details::allocate<Table>("inputs", static_cast<Index>(system.inputs.size()))) {
    for (std::size_t k = 0; k < inputs.size(); ++k)
      std::memcpy(static_cast<void*>(&inputs(k)), static_cast<const void*>(&system.inputs[k]),
                  sizeof(Table));
  }

  int size;
  int registers;
  bool isLinear;
  KernelTape rightHandSide;
  KernelTape linearization;
  Details::Array massMatrix;
  /// These own nothing, as a View may not free Views. The system's tables must outlive them.
  Details::ArrayOf<Table> inputs;
};

}  // namespace TimeSchur::Driver

namespace TimeSchur::Details {

template <int Size>
class ModelTraits<Driver::TapeModel<Size>> {
  using Model = Driver::TapeModel<Size>;

 public:
  static constexpr int unrolledSize = Size;
  static constexpr bool hasJacobian = true;
  static constexpr bool hasPicard = false;
  static constexpr bool hasMass = Size == dynamic;
  static constexpr bool vectorizes = true;
  static constexpr bool mayBeLarge = false;  // It has a SparseFunction of its own.

  static bool isLinear(const Model& model) { return model.isLinear; }
  static std::vector<double> massMatrix(const Model& model) {
    return {model.massMatrix.data(), model.massMatrix.data() + model.massMatrix.size()};
  }
  TIMESCHUR_INLINE static int size(const Model& model) { return Extent<Size>(model.size); }
};

/// A thread advances four vectors at once, as it does for a compiled model.
template <int Size, class Value>
inline constexpr int packsPerThread<Driver::TapeModel<Size>, Value> =
    std::is_same_v<Value, Expressions::NarrowPack> ? 2 : 1;

template <int Size, class Value>
class Evaluator<Driver::TapeModel<Size>, Value> {
 public:
  TIMESCHUR_INLINE Evaluator(const Driver::TapeModel<Size>& model, Arena& arena)
      : model_(model), m_(model.size), registers_(arena.take<Value>(model.registers)) {}

  TIMESCHUR_INLINE void rightHandSide(const Value& t, const Value* u, Value* f) {
    run(model_.rightHandSide, t, u, f);
  }

  TIMESCHUR_INLINE void linearize(const Value& t, const Value* u, Value* f, Value* jacobian) {
    run(model_.linearization, t, u, f);
    const int* slopes = model_.linearization.outputs.data() + m_;
    for (int i = 0; i < m_ * m_; ++i) jacobian[i] = registers_[slopes[i]];
  }

 private:
  TIMESCHUR_INLINE void run(const Driver::KernelTape& tape, const Value& t, const Value* u,
                            Value* f) {
    registers_[0] = t;
    for (int i = 0; i < m_; ++i) registers_[1 + i] = u[i];
    if (tape.usedInputs.size() > 0) lookUp(tape);
    const Expressions::Instruction* first = tape.instructions.data();
    Expressions::execute(first, first + tape.instructions.size(), registers_);
    for (int i = 0; i < m_; ++i) f[i] = registers_[tape.outputs.data()[i]];
  }

  __attribute__((noinline)) KOKKOS_FUNCTION void lookUp(const Driver::KernelTape& tape) {
    for (std::size_t k = 0; k < tape.usedInputs.size(); ++k) {
      const int input = tape.usedInputs.data()[k];
      registers_[1 + m_ + input] = model_.inputs.data()[input](registers_[0]);
    }
  }

  const Driver::TapeModel<Size>& model_;
  Extent<Size> m_;
  Value* registers_;
};

}  // namespace TimeSchur::Details

namespace TimeSchur::Driver {

template <int Size>
std::shared_ptr<const Details::Propagator> interpretWithSize(const EquationSystem& system) {
  using Pack =
      std::conditional_t<Size == Details::dynamic, Expressions::WidePack, Expressions::NarrowPack>;
  return std::make_shared<Details::ModelPropagator<TapeModel<Size>, Pack>>(TapeModel<Size>(system));
}

}  // namespace TimeSchur::Driver
