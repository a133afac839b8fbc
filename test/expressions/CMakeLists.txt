timeschur_add_program(test_expressions
  SOURCES
    ConstantsTest.cpp DiagnosticsTest.cpp FunctionsTest.cpp ParserTest.cpp PropertyTest.cpp
    SwitchesTest.cpp TapeTest.cpp ../../src/request/TimeSchur_Constants.cpp
  DEPENDS TimeSchur::expressions timeschur_test_main)
target_include_directories(test_expressions PRIVATE ../input)
# The expected values must round as the interpreter does.
target_compile_options(test_expressions PRIVATE -ffp-contract=off)
timeschur_add_test(expressions COMMAND test_expressions)
