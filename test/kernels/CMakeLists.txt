timeschur_add_program(test_kernels
  SOURCES AlgebraTest.cpp GridTest.cpp StepperTest.cpp main.cpp
  DEPENDS timeschur_test_models GTest::gtest)
timeschur_add_test(kernels COMMAND test_kernels)
