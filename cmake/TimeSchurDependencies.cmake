# Finds Trilinos, MPI and xsimd, and presents Trilinos as TimeSchur::kokkos and TimeSchur::trilinos.

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(xsimd REQUIRED)

set(timeschur_trilinos_packages Teuchos Kokkos Sacado Tpetra Belos NOX)
find_package(Trilinos REQUIRED COMPONENTS ${timeschur_trilinos_packages})

add_library(TimeSchur::kokkos INTERFACE IMPORTED)
add_library(TimeSchur::trilinos INTERFACE IMPORTED)
target_link_libraries(TimeSchur::trilinos INTERFACE TimeSchur::kokkos MPI::MPI_CXX)

if(TARGET Tpetra::all_libs)
  target_link_libraries(TimeSchur::kokkos INTERFACE Kokkos::all_libs Sacado::all_libs)
  list(TRANSFORM timeschur_trilinos_packages APPEND "::all_libs")
  target_link_libraries(TimeSchur::trilinos INTERFACE ${timeschur_trilinos_packages})
else()
  # Before version 14 Trilinos describes itself in variables.
  target_include_directories(TimeSchur::kokkos INTERFACE ${Trilinos_INCLUDE_DIRS})
  target_link_directories(TimeSchur::kokkos INTERFACE ${Trilinos_LIBRARY_DIRS})
  target_link_libraries(TimeSchur::kokkos INTERFACE ${Sacado_LIBRARIES} ${Kokkos_LIBRARIES})
  find_package(LAPACK REQUIRED)
  target_link_libraries(TimeSchur::trilinos INTERFACE ${Trilinos_LIBRARIES} LAPACK::LAPACK)
endif()
