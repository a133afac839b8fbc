# Finds Trilinos, MPI, xsimd and the libraries that read files, and presents them as
# TimeSchur::kokkos, TimeSchur::trilinos and TimeSchur::formats. The installed package reads this
# file too.

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
# Debian's xsimd target links xtl, which its package does not install. The headers are enough.
find_path(TimeSchur_XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED HINTS ${timeschur_xsimd_hint})

# Kokkos comes with Tpetra. It is no component where Trilinos was built on an external one.
set(timeschur_trilinos_packages Teuchos Sacado Tpetra Belos NOX Thyra Stratimikos Amesos2 Ifpack2)
# Trilinos 13 ignores a second search, though the enclosing project's may have asked for less.
set(Trilinos_CONFIG_INCLUDED FALSE)
find_package(Trilinos REQUIRED COMPONENTS ${timeschur_trilinos_packages}
  HINTS ${timeschur_trilinos_hint})

# Teuchos's YAML reader types scalars as it reads them; libyaml hands over their text.
find_path(TimeSchur_YAML_INCLUDE_DIR yaml.h REQUIRED)
find_library(TimeSchur_YAML_LIBRARY yaml REQUIRED)
find_package(pugixml 1.11 REQUIRED)
find_package(ZLIB REQUIRED)
add_library(TimeSchur::formats INTERFACE IMPORTED)
target_include_directories(TimeSchur::formats INTERFACE ${TimeSchur_YAML_INCLUDE_DIR})
target_link_libraries(TimeSchur::formats INTERFACE ${TimeSchur_YAML_LIBRARY}
  pugixml::pugixml ZLIB::ZLIB)

set_property(GLOBAL PROPERTY timeschur_trilinos_headers ${Trilinos_INCLUDE_DIRS})

add_library(TimeSchur::kokkos INTERFACE IMPORTED)
add_library(TimeSchur::trilinos INTERFACE IMPORTED)
target_include_directories(TimeSchur::kokkos INTERFACE ${TimeSchur_XSIMD_INCLUDE_DIR})
target_link_libraries(TimeSchur::trilinos INTERFACE TimeSchur::kokkos MPI::MPI_CXX)

if(Trilinos_VERSION VERSION_GREATER_EQUAL 17)
  target_compile_features(TimeSchur::kokkos INTERFACE cxx_std_20)
endif()

if(TARGET Tpetra::all_libs)
  if(TARGET Kokkos::all_libs)
    target_link_libraries(TimeSchur::kokkos INTERFACE Kokkos::all_libs Sacado::all_libs)
  else()
    target_link_libraries(TimeSchur::kokkos INTERFACE Kokkos::kokkos Sacado::all_libs)
  endif()
  list(TRANSFORM timeschur_trilinos_packages APPEND "::all_libs")
  target_link_libraries(TimeSchur::trilinos INTERFACE ${timeschur_trilinos_packages})
else()
  # Before version 14 Trilinos describes itself in variables.
  target_include_directories(TimeSchur::kokkos INTERFACE ${Trilinos_INCLUDE_DIRS})
  target_link_directories(TimeSchur::kokkos INTERFACE ${Trilinos_LIBRARY_DIRS})
  find_package(LAPACK REQUIRED)
  if(Trilinos_BUILD_SHARED_LIBS)
    # Shared libraries know what they need. Debian's targets also name third-party libraries that
    # its packages do not install, so link the files and not the targets.
    foreach(libraries Sacado_LIBRARIES Trilinos_LIBRARIES)
      set(files)
      foreach(library IN LISTS ${libraries})
        get_target_property(file ${library} LOCATION)
        list(APPEND files "${file}")
      endforeach()
      set(${libraries} ${files})
    endforeach()
  endif()
  # Sacado's headers include Teuchos's, and those MPI's.
  target_link_libraries(TimeSchur::kokkos INTERFACE ${Sacado_LIBRARIES} MPI::MPI_CXX)
  target_link_libraries(TimeSchur::trilinos INTERFACE ${Trilinos_LIBRARIES} LAPACK::LAPACK)
endif()
