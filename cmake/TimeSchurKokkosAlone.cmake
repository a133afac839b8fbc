# Presents a Kokkos without Trilinos, xsimd and Sacado's headers as TimeSchur::kokkos.

find_package(Kokkos 4 REQUIRED)
find_path(TimeSchur_XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
find_path(TimeSchur_SACADO_INCLUDE_DIR Sacado_Fad_SFad.hpp REQUIRED PATH_SUFFIXES trilinos)

# SFad needs no library. Its headers are copied because an installed Sacado lies among the headers
# of another Kokkos, and beside a Sacado_config.h that asks for Teuchos and MPI.
set(sacado "${PROJECT_BINARY_DIR}/sacado")
file(GLOB headers "${TimeSchur_SACADO_INCLUDE_DIR}/Sacado*")
list(FILTER headers EXCLUDE REGEX "/Sacado_config.h$")
file(COPY ${headers} DESTINATION "${sacado}")
configure_file("${CMAKE_CURRENT_LIST_DIR}/Sacado_config.h.in" "${sacado}/Sacado_config.h" COPYONLY)

add_library(TimeSchur::kokkos INTERFACE IMPORTED)
target_include_directories(TimeSchur::kokkos INTERFACE "${sacado}" ${TimeSchur_XSIMD_INCLUDE_DIR})
target_link_libraries(TimeSchur::kokkos INTERFACE Kokkos::kokkos)
