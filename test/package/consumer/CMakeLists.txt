# A user's project. It finds an installed TimeSchur, or fetches it if REPOSITORY is given.
cmake_minimum_required(VERSION 3.23)
project(Consumer LANGUAGES CXX)

# An application's own, narrower search must not take libraries away from TimeSchur.
if(OWN_TRILINOS)
  find_package(Trilinos REQUIRED COMPONENTS Teuchos)
endif()

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(TimeSchur GIT_REPOSITORY "${REPOSITORY}" GIT_TAG main)
  FetchContent_MakeAvailable(TimeSchur)
else()
  find_package(TimeSchur 0.1 REQUIRED)
  # As a second folder of the project would.
  find_package(TimeSchur 0.1 REQUIRED)
endif()

foreach(name kernels solvers spacetime analysis all_libs)
  if(NOT TARGET TimeSchur::${name})
    message(FATAL_ERROR "There is no TimeSchur::${name}")
  endif()
endforeach()

# One program with kernels of two instruction sets, so one of them is not the library's.
add_executable(consumer Baseline.cpp Native.cpp main.cpp)
set_source_files_properties(Native.cpp PROPERTIES COMPILE_OPTIONS -march=native)
target_link_libraries(consumer PRIVATE TimeSchur::solvers)
timeschur_add_gpu_kernels(consumer HEADER Logistic.hpp MODELS Logistic<0> Logistic<1>)

if(HEADERS)
  add_library(headers OBJECT)
  target_link_libraries(headers PRIVATE TimeSchur::all_libs)
  foreach(header IN LISTS HEADERS)
    file(CONFIGURE OUTPUT ${header}.cpp CONTENT "#include <${header}>\n")
    target_sources(headers PRIVATE "${PROJECT_BINARY_DIR}/${header}.cpp")
  endforeach()
endif()
