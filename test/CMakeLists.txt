find_package(GTest REQUIRED)

# The tests are small, so compiling them takes far longer than running them. The driver and the
# examples have the kernels at full optimization.
add_compile_options($<$<CONFIG:Release>:-O1>)

add_library(timeschur_test_models STATIC
  support/models/Functions.cpp support/models/Line.cpp support/models/Pendulum.cpp
  support/models/Ring.cpp)
target_include_directories(timeschur_test_models PUBLIC support)
target_link_libraries(timeschur_test_models PUBLIC TimeSchur::kernels)

add_subdirectory(kernels)
if(TimeSchur_KERNELS_ONLY)
  return()
endif()

add_library(timeschur_test_main OBJECT support/main.cpp)
target_include_directories(timeschur_test_main PUBLIC support)
target_link_libraries(timeschur_test_main PUBLIC GTest::gtest TimeSchur::trilinos)

add_subdirectory(package)
add_subdirectory(input)
add_subdirectory(expressions)
add_subdirectory(solvers)
add_subdirectory(gpu)
add_subdirectory(spacetime)
add_subdirectory(analysis)
add_subdirectory(driver)
add_subdirectory(release)
