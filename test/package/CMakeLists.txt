# These build other projects, which would lack a host's or the sanitizers' flags.
if(timeschur_hosted OR TimeSchur_ENABLE_SANITIZERS)
  return()
endif()

option(TimeSchur_ENABLE_LONG_TESTS "Add the packaging tests that compile for minutes" OFF)
set(TimeSchur_TEST_TRIBITS_DIR "" CACHE PATH "Test inside a project of the TriBITS in this folder")
set(TimeSchur_TEST_KOKKOS_DIR "" CACHE PATH "Test the kernels on the Kokkos under this prefix")

find_package(Python3 REQUIRED COMPONENTS Interpreter)

function(timeschur_add_package_test subject timeout)
  timeschur_add_test(package_${subject} TIMEOUT ${timeout}
    COMMAND ${CMAKE_COMMAND} -E env TIMESCHUR_BUILD_DIR=${CMAKE_BINARY_DIR}
            ${Python3_EXECUTABLE} -B -m unittest discover -v -s ${CMAKE_CURRENT_SOURCE_DIR}
            -p test_${subject}.py)
endfunction()

timeschur_add_package_test(configuring 300)
timeschur_add_package_test(includes 60)
timeschur_add_package_test(suite 60)
timeschur_add_package_test(tidy 60)
timeschur_add_package_test(installed 1800)
timeschur_add_package_test(fetched 1800)
# It reads Ninja's record of what each source includes.
if(PROJECT_IS_TOP_LEVEL AND CMAKE_GENERATOR STREQUAL "Ninja" AND Trilinos_VERSION MATCHES "^13\\.")
  timeschur_add_package_test(cxx20 300)
endif()
if(TimeSchur_ENABLE_LONG_TESTS)
  timeschur_add_package_test(debian 3600)
endif()
if(TimeSchur_TEST_TRIBITS_DIR)
  timeschur_add_package_test(tribits 3600)
endif()
if(TimeSchur_TEST_KOKKOS_DIR)
  timeschur_add_package_test(kokkos 1800)
endif()
