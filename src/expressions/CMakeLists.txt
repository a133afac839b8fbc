timeschur_add_library(expressions
  SOURCES
    TimeSchur_Derivatives.cpp
    TimeSchur_Graph.cpp
    TimeSchur_Interpreter.cpp
    TimeSchur_Parser.cpp
    TimeSchur_Scope.cpp
    TimeSchur_Tape.cpp
    TimeSchur_TimeFunction.cpp
    TimeSchur_Tokens.cpp
  ROOTS "${TimeSchur_SOURCE_DIR}/src"
  DEPENDS TimeSchur::kernels TimeSchur::input)
# With fused multiply-adds, sqrt(x*x - y*y) could be NaN where x equals y.
set_source_files_properties(TimeSchur_Interpreter.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
