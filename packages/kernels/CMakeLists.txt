configure_file("${TimeSchur_SOURCE_DIR}/cmake/TimeSchur_config.h.in" include/TimeSchur_config.h)

timeschur_add_library(kernels
  SOURCES
    src/TimeSchur_Table.cpp
    src/engine/TimeSchur_Host.cpp
    src/grid/TimeSchur_Hierarchy.cpp
    src/grid/TimeSchur_Samples.cpp
    src/grid/TimeSchur_TimeGrid.cpp
    src/sparse/TimeSchur_Colouring.cpp
    src/sparse/TimeSchur_LargeFunctor.cpp
    src/sparse/TimeSchur_SparseMatrix.cpp
    src/steppers/TimeSchur_Collocation.cpp
    src/steppers/TimeSchur_DormandPrince8.cpp
    src/steppers/TimeSchur_Scheme.cpp
    src/steppers/TimeSchur_Tableaus.cpp
    src/sweeps/TimeSchur_Gpu.cpp
    src/sweeps/TimeSchur_Recurrence.cpp
    src/sweeps/TimeSchur_StartUp.cpp
    src/tables/TimeSchur_Spline.cpp
    src/tables/TimeSchur_TableBounds.cpp
  ROOTS src "${CMAKE_CURRENT_BINARY_DIR}/include"
  DEPENDS TimeSchur::kokkos)
timeschur_compile_by_folder(timeschur_kernels)

# Loops over packs, a model's own too, must be unrolled for their values to stay in registers.
target_compile_options(timeschur_kernels INTERFACE
  $<$<COMPILE_LANG_AND_ID:CXX,GNU>:--param=max-completely-peeled-insns=2000>)

# For timeschur_add_gpu_kernels().
set_property(GLOBAL PROPERTY timeschur_kernel_headers "${CMAKE_CURRENT_SOURCE_DIR}/src")
