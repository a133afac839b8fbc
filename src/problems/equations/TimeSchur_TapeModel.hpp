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
  if (values.empty()) return {};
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
        registers(
            std::max({system.live.rightHandSide.registers, system.live.linearization.registers,
                      system.frozen.rightHandSide.registers, system.frozen.linearization.registers,
                      system.modes.registers, system.margins.registers})),
        isLinear(system.isLinear),
        conditions(system.conditions),
        rightHandSide{KernelTape(system.live.rightHandSide),
                      KernelTape(system.frozen.rightHandSide)},
        linearization{KernelTape(system.live.linearization),
                      KernelTape(system.frozen.linearization)},
        modes(system.modes),
        margins(system.margins),
        massMatrix(copyForKernels(system.massMatrix)),
        inputs(Details::allocate<Table>("inputs", static_cast<Index>(system.inputs.size()))) {
    for (std::size_t k = 0; k < inputs.size(); ++k)
      std::memcpy(static_cast<void*>(&inputs(k)), static_cast<const void*>(&system.inputs[k]),
                  sizeof(Table));
  }

  int size;
  int registers;
  bool isLinear;
  Details::ConditionCounts conditions;
  KernelTape rightHandSide[2];  ///< Live and frozen.
  KernelTape linearization[2];
  KernelTape modes;
  KernelTape margins;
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

  static constexpr bool listsConditions = false;  // It has Conditions of its own too.
  static constexpr bool mayHaveConditions = true;
  TIMESCHUR_INLINE static ConditionCounts conditions(const Model& model) {
    return model.conditions;
  }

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
      : model_(model),
        m_(model.size),
        registers_(arena.take<Value>(model.registers)),
        modes_(arena.take<Value>(model.conditions.modes)) {}

  TIMESCHUR_INLINE bool freeze(const Value& t, const Value* u) {
    bool hasChanged = frozen_ == 0;
    frozen_ = 1;
    run(model_.modes, t, u);
    for (int k = 0; k < model_.conditions.modes; ++k) {
      const Value& mode = registers_[model_.modes.outputs.data()[k]];
      hasChanged = hasChanged || anyLane(mode != modes_[k]);
      modes_[k] = mode;
    }
    return hasChanged;
  }

  TIMESCHUR_INLINE void margins(const Value& t, const Value* u, Value* values) {
    run(model_.margins, t, u);
    read(model_.margins, 0, model_.conditions.values(), values);
  }

  TIMESCHUR_INLINE void rightHandSide(const Value& t, const Value* u, Value* f) {
    run(model_.rightHandSide[frozen_], t, u);
    read(model_.rightHandSide[frozen_], 0, m_, f);
  }

  TIMESCHUR_INLINE void linearize(const Value& t, const Value* u, Value* f, Value* jacobian) {
    run(model_.linearization[frozen_], t, u);
    read(model_.linearization[frozen_], 0, m_, f);
    read(model_.linearization[frozen_], m_, m_ * m_, jacobian);
  }

 private:
  TIMESCHUR_INLINE void run(const Driver::KernelTape& tape, const Value& t, const Value* u) {
    registers_[0] = t;
    for (int i = 0; i < m_; ++i) registers_[1 + i] = u[i];
    if (frozen_ + tape.usedInputs.size() > 0) loadOthers(model_, tape, frozen_, modes_, registers_);
    const Expressions::Instruction* first = tape.instructions.data();
    Expressions::execute(first, first + tape.instructions.size(), registers_);
  }

  TIMESCHUR_INLINE void read(const Driver::KernelTape& tape, int first, int count, Value* results) {
    for (int i = 0; i < count; ++i) results[i] = registers_[tape.outputs.data()[first + i]];
  }

  /// The modes and the inputs.
  __attribute__((noinline)) KOKKOS_FUNCTION static void loadOthers(
      const Driver::TapeModel<Size>& model, const Driver::KernelTape& tape, int frozen,
      const Value* modes, Value* registers) {
    Value* next = registers + 1 + model.size;
    for (int k = 0; k < frozen * model.conditions.modes; ++k) *next++ = modes[k];
    for (std::size_t k = 0; k < tape.usedInputs.size(); ++k) {
      const int input = tape.usedInputs.data()[k];
      next[input] = model.inputs.data()[input](registers[0]);
    }
  }

  const Driver::TapeModel<Size>& model_;
  Extent<Size> m_;
  Value* registers_;
  Value* modes_;
  int frozen_ = 0;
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
