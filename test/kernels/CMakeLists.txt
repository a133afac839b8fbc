timeschur_add_program(test_kernels
  SOURCES
    AlgebraTest.cpp BurstTest.cpp CompareTest.cpp GridTest.cpp MethodChoiceTest.cpp NewtonTest.cpp
    PackTest.cpp
    StepControllerTest.cpp StepperTest.cpp TableTest.cpp main.cpp
  DEPENDS timeschur_test_models GTest::gtest)
timeschur_add_test(kernels COMMAND test_kernels)

if(TimeSchur_KERNELS_ONLY)
  timeschur_add_program(sweep_on_threads SOURCES ../package/Threads.cpp DEPENDS timeschur_test_models)
  target_include_directories(sweep_on_threads PRIVATE .)
endif()
