set(sources ConditionsTest.cpp EvaluatorStepsTest.cpp EvaluatorTest.cpp Functors.cpp
  GradientTest.cpp PeriodicTest.cpp ReverseModeTest.cpp)
if(timeschur_has_rol)
  list(APPEND sources ObjectiveTest.cpp)
endif()
timeschur_add_program(test_analysis SOURCES ${sources}
  DEPENDS TimeSchur::analysis timeschur_test_main timeschur_test_models)
timeschur_precompile(test_analysis THYRA)
timeschur_add_test(analysis COMMAND test_analysis RANKS 1 2 3 4 TIMEOUT 600)
