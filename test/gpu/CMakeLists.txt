timeschur_add_program(test_gpu SOURCES GpuTest.cpp
  DEPENDS TimeSchur::spacetime timeschur_test_main timeschur_test_models)
timeschur_add_test(gpu COMMAND test_gpu RANKS 1 3 TIMEOUT 600)
set(models HEADER Models.hpp MODELS TimeSchur::Testing::Driven TimeSchur::Testing::Chain)

if(TimeSchur_GPU_KOKKOS OR Kokkos_DEVICES MATCHES "CUDA")
  timeschur_add_gpu_kernels(test_gpu ${models})
  return()
endif()

# Without a GPU, the module has memory that the host cannot touch.
timeschur_load_gpu_module(test_gpu source ${models}
  SPACE TimeSchur::Testing::GuardedSpace SPACE_HEADER GuardedSpace.hpp)
add_library(test_gpu_gpu MODULE "${source}")
target_include_directories(test_gpu_gpu PRIVATE .
  $<TARGET_PROPERTY:TimeSchur::kernels,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(test_gpu_gpu PRIVATE $<IF:$<BOOL:${timeschur_hosted}>,TimeSchur::trilinos,TimeSchur::kokkos>)
target_link_options(test_gpu_gpu PRIVATE LINKER:--no-undefined
  "LINKER:--version-script=${TimeSchur_SOURCE_DIR}/cmake/gpu/exports.map")
set_target_properties(test_gpu_gpu PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${TimeSchur_BINARY_DIR}/bin")
add_dependencies(test_gpu test_gpu_gpu)
target_compile_definitions(test_gpu PRIVATE TIMESCHUR_GUARDED_GPU)

find_program(TimeSchur_NVCC nvcc HINTS /usr/local/cuda/bin)
if(TimeSchur_NVCC AND NOT timeschur_hosted)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  timeschur_add_test(gpu_nvcc TIMEOUT 900
    COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/compile_kernels.py ${TimeSchur_NVCC}
            ${CMAKE_CXX_COMPILER} ${Trilinos_INCLUDE_DIRS})
endif()
