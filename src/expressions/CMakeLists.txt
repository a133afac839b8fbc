timeschur_add_library(expressions
  SOURCES
    TimeSchur_Cancellations.cpp
    TimeSchur_ConstantValue.cpp
    TimeSchur_CrossingFunction.cpp
    TimeSchur_Derivatives.cpp
    TimeSchur_Enclosure.cpp
    TimeSchur_FlipSearch.cpp
    TimeSchur_Graph.cpp
    TimeSchur_HostFunction.cpp
    TimeSchur_Interpreter.cpp
    TimeSchur_Modes.cpp
    TimeSchur_NotFinite.cpp
    TimeSchur_Parser.cpp
    TimeSchur_RoundOff.cpp
    TimeSchur_Scope.cpp
    TimeSchur_Sliding.cpp
    TimeSchur_Switches.cpp
    TimeSchur_Tape.cpp
    TimeSchur_Tokens.cpp
    TimeSchur_Uses.cpp
    TimeSchur_Waves.cpp
  ROOTS "${TimeSchur_SOURCE_DIR}/src"
  DEPENDS TimeSchur::kernels TimeSchur::input TimeSchur::method)
timeschur_compile_by_folder(timeschur_expressions)
# With fused multiply-adds, sqrt(x*x - y*y) could be NaN where x equals y.
# The search for switches must round as the interpreter does.
set_source_files_properties(
  TimeSchur_CrossingFunction.cpp TimeSchur_Enclosure.cpp TimeSchur_Interpreter.cpp
  PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
