# GPU kernels beside a Trilinos that has none. The installed package reads this file too.

include(ExternalProject)

set(TimeSchur_GPU_KOKKOS "" CACHE PATH
  "The prefix of a static, position-independent Kokkos 4 with CUDA, for the GPU's kernels")

# timeschur_add_gpu_kernels(<target> HEADER <file> MODELS <type>...)
# Lets a program or shared library solve the functors of HEADER on a GPU. Their kernels go into
# lib<target>_gpu.so beside it, with the Kokkos of TimeSchur_GPU_KOKKOS. Without that this does
# nothing; nor need it with a Trilinos that has CUDA.
function(timeschur_add_gpu_kernels target)
  if(NOT TimeSchur_GPU_KOKKOS OR Kokkos_DEVICES MATCHES "CUDA")
    return()
  endif()
  timeschur_load_gpu_module(${target} source ${ARGN}
    SPACE TimeSchur::Details::CudaSpace SPACE_HEADER engine/TimeSchur_CudaSpace.hpp)

  # A project of its own, as the two Kokkoses have targets of one name.
  get_property(includes TARGET ${target} PROPERTY INCLUDE_DIRECTORIES)
  get_property(definitions TARGET ${target} PROPERTY COMPILE_DEFINITIONS)
  get_property(kernels GLOBAL PROPERTY timeschur_kernel_headers)
  get_property(sacado GLOBAL PROPERTY timeschur_trilinos_headers)
  set(binary "${CMAKE_CURRENT_BINARY_DIR}/${target}_gpu/build")
  ExternalProject_Add(${target}_gpu
    SOURCE_DIR "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/gpu"
    BINARY_DIR "${binary}"
    CMAKE_CACHE_ARGS
      "-DCMAKE_CXX_COMPILER:FILEPATH=${CMAKE_CXX_COMPILER}"
      "-DKokkos_ROOT:PATH=${TimeSchur_GPU_KOKKOS}"
      "-DTimeSchur_XSIMD_INCLUDE_DIR:PATH=${TimeSchur_XSIMD_INCLUDE_DIR}"
      "-DCMAKE_INCLUDE_PATH:STRING=${sacado}"
      "-DSOURCE:FILEPATH=${source}"
      "-DINCLUDES:STRING=${kernels};${includes}"
      "-DDEFINITIONS:STRING=${definitions}"
    BUILD_ALWAYS ON
    INSTALL_COMMAND "${CMAKE_COMMAND}" -E make_directory "$<TARGET_FILE_DIR:${target}>"
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${binary}/libgpu.so"
            "$<TARGET_FILE_DIR:${target}>/lib${target}_gpu.so")
  add_dependencies(${target} ${target}_gpu)
endfunction()

# timeschur_load_gpu_module(<target> <source variable> HEADER <file> MODELS <type>...
#                           SPACE <type> SPACE_HEADER <file>)
# The two sides of a module's boundary: has <target> load lib<target>_gpu.so when it needs a GPU,
# and writes the source of that module.
function(timeschur_load_gpu_module target source)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "HEADER;SPACE;SPACE_HEADER" "MODELS")
  if(NOT arg_HEADER OR NOT arg_MODELS OR arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "Call timeschur_add_gpu_kernels(<target> HEADER <file> MODELS <type>...)")
  endif()
  cmake_path(ABSOLUTE_PATH arg_HEADER)
  list(JOIN arg_MODELS ", " models)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}_gpu")
  foreach(side Loader Module)
    configure_file("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/gpu/${side}.cpp.in" "${folder}/${side}.cpp" @ONLY)
  endforeach()
  target_sources(${target} PRIVATE "${folder}/Loader.cpp")
  set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES ${CMAKE_DL_LIBS})
  set(${source} "${folder}/Module.cpp" PARENT_SCOPE)
endfunction()
