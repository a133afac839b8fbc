# The options, compiler settings and dependencies of a build outside TriBITS.

include(CMakeDependentOption)
include(GNUInstallDirs)

option(TimeSchur_KERNELS_ONLY "Build packages/kernels alone, on a Kokkos without Trilinos" OFF)
option(TimeSchur_ENABLE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(TimeSchur_ENABLE_NATIVE "Use every instruction set of the building machine" OFF)
option(TimeSchur_ENABLE_SANITIZERS "Check addresses and undefined behaviour at run time" OFF)
option(TimeSchur_ENABLE_WERROR "Treat compiler warnings as errors" OFF)
cmake_dependent_option(TimeSchur_ENABLE_DRIVER "Build the timeschur program"
  ${PROJECT_IS_TOP_LEVEL} "NOT TimeSchur_KERNELS_ONLY" OFF)
cmake_dependent_option(TimeSchur_ENABLE_EXAMPLES "Build the examples"
  ${PROJECT_IS_TOP_LEVEL} "NOT TimeSchur_KERNELS_ONLY" OFF)
cmake_dependent_option(TimeSchur_ENABLE_BENCHMARKS "Build the benchmarks"
  OFF "NOT TimeSchur_KERNELS_ONLY" OFF)
if(TimeSchur_ENABLE_TESTS AND NOT TimeSchur_KERNELS_ONLY)
  # The tests run it.
  set(TimeSchur_ENABLE_DRIVER ON)
endif()

set(timeschur_include_destination "${CMAKE_INSTALL_INCLUDEDIR}/timeschur")

include(TimeSchurCompiler)
if(TimeSchur_KERNELS_ONLY)
  include(TimeSchurKokkosAlone)
else()
  include(TimeSchurDependencies)
endif()
include(TimeSchurCompilerCache)
include(TimeSchurBuildType)
