# The module of timeschur_add_gpu_kernels(), which gives SOURCE, INCLUDES and DEFINITIONS.
cmake_minimum_required(VERSION 3.23)
set(CMAKE_BUILD_TYPE Release CACHE STRING "The kernels need optimization")
set(CMAKE_CXX_EXTENSIONS OFF)
project(TimeSchurGpuModule LANGUAGES CXX)

include(../TimeSchurKokkosAlone.cmake)
get_target_property(kind Kokkos::kokkoscore TYPE)
if(NOT Kokkos_DEVICES MATCHES "CUDA" OR NOT kind STREQUAL "STATIC_LIBRARY")
  message(FATAL_ERROR "TimeSchur_GPU_KOKKOS must be the prefix of a Kokkos that was configured with "
    "Kokkos_ENABLE_CUDA=ON, BUILD_SHARED_LIBS=OFF and CMAKE_POSITION_INDEPENDENT_CODE=ON, "
    "but ${Kokkos_DIR} has a ${kind} for ${Kokkos_DEVICES}.")
endif()

add_library(gpu MODULE "${SOURCE}")
target_include_directories(gpu PRIVATE ${INCLUDES})
target_compile_definitions(gpu PRIVATE ${DEFINITIONS})
target_link_libraries(gpu PRIVATE TimeSchur::kokkos)
target_link_options(gpu PRIVATE LINKER:--no-undefined
  "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
