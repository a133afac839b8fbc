# Compiles through ccache if there is one. Include it after Kokkos has been found.

# kokkos_launch_compiler swaps in nvcc only if the compiler is the first word of the command.
get_property(timeschur_launcher GLOBAL PROPERTY RULE_LAUNCH_COMPILE)
if(DEFINED CMAKE_CXX_COMPILER_LAUNCHER OR timeschur_launcher OR Kokkos_ENABLE_CUDA
   OR Kokkos_DEVICES MATCHES "CUDA")
  return()
endif()

find_program(TimeSchur_CCACHE ccache)
if(TimeSchur_CCACHE)
  # Without that setting it passes over files with precompiled headers.
  set(CMAKE_CXX_COMPILER_LAUNCHER
    "${CMAKE_COMMAND}" -E env CCACHE_SLOPPINESS=pch_defines,time_macros "${TimeSchur_CCACHE}")
endif()
