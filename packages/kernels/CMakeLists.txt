configure_file("${TimeSchur_SOURCE_DIR}/cmake/TimeSchur_config.h.in" include/TimeSchur_config.h)

timeschur_add_library(kernels
  SOURCES
    src/grid/TimeSchur_Hierarchy.cpp
    src/grid/TimeSchur_TimeGrid.cpp
    src/steppers/TimeSchur_Collocation.cpp
    src/steppers/TimeSchur_Scheme.cpp
    src/steppers/TimeSchur_Tableaus.cpp
    src/sweeps/TimeSchur_Recurrence.cpp
    src/sweeps/TimeSchur_StartUp.cpp
  DIRECTORIES src src/grid src/simd src/steppers src/sweeps "${CMAKE_CURRENT_BINARY_DIR}/include"
  DEPENDS TimeSchur::kokkos)
