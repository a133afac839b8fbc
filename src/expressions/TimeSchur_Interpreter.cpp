#include "expressions/TimeSchur_Interpreter.hpp"

namespace TimeSchur::Expressions {

#if !defined(__CUDACC__) && !defined(__HIPCC__)
template void execute(const Instruction*, const Instruction*, double*);
template void execute(const Instruction*, const Instruction*, NarrowPack*);
template void execute(const Instruction*, const Instruction*, WidePack*);
#endif

}  // namespace TimeSchur::Expressions
