# Read by TriBITS.
tribits_package_define_dependencies(
  LIB_REQUIRED_PACKAGES Kokkos Teuchos Sacado Tpetra Thyra Belos Amesos2 Ifpack2 Stratimikos NOX
  LIB_OPTIONAL_PACKAGES Anasazi ROL
  LIB_REQUIRED_TPLS MPI xsimd libyaml pugixml Zlib)
