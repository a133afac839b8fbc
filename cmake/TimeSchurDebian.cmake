# The Debian package, for a build against Debian's Trilinos.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME timeschur)
set(CPACK_PACKAGE_CONTACT "The TimeSchur developers" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Parallel-in-time solvers for ODEs and PDEs")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "The timeschur program, and the libraries, headers and examples of the Trilinos package.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_STRIP_FILES ON)

# dpkg-shlibdeps finds what the program loads. The list is what find_package(TimeSchur) looks for.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
  trilinos-all-dev libopenmpi-dev openmpi-bin libblas-dev liblapack-dev libxsimd-dev libyaml-dev
  libpugixml-dev zlib1g-dev)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "cmake, g++")

include(CPack)
