set(sources Application.cpp ApplicationTest.cpp Chain.cpp FieldNewtonTest.cpp
  FieldOperatorTest.cpp FieldScheduleTest.cpp FieldSolveTest.cpp FieldWorkTest.cpp
  LargeFunctorTest.cpp ReducedModelTest.cpp Rod.cpp SparseSolveTest.cpp StepFunctionTest.cpp)
set(libraries TimeSchur::spacetime timeschur_test_main timeschur_test_models)
timeschur_includes_validators(ApplicationTest.cpp)

# Later releases of Trilinos have dropped Rythmos.
find_library(TimeSchur_RYTHMOS_LIBRARY NAMES trilinos_rythmos rythmos HINTS ${Trilinos_LIBRARY_DIRS})
if(TimeSchur_RYTHMOS_LIBRARY AND Trilinos_FOUND)
  list(APPEND sources RythmosTest.cpp)
  timeschur_includes_validators(RythmosTest.cpp)
  list(APPEND libraries ${TimeSchur_RYTHMOS_LIBRARY})
endif()

timeschur_add_program(test_spacetime SOURCES ${sources} DEPENDS ${libraries})
timeschur_precompile(test_spacetime THYRA)
timeschur_add_test(spacetime COMMAND test_spacetime RANKS 1 3 4 TIMEOUT 600)
