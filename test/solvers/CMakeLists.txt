timeschur_add_program(test_solvers
  SOURCES
    AgreementTest.cpp ErrorControlTest.cpp IterationTest.cpp
    NoxKeysTest.cpp OperatorTest.cpp OutputTest.cpp ParameterTest.cpp PlanningTest.cpp
    RobustnessTest.cpp ScheduleTest.cpp SimplifiedNewtonTest.cpp
    SteepModelTest.cpp TempusListTest.cpp WorkTest.cpp
  DEPENDS TimeSchur::spacetime timeschur_test_main timeschur_test_models)
timeschur_precompile(test_solvers)
timeschur_add_test(solvers COMMAND test_solvers RANKS 1 2 3 4)
