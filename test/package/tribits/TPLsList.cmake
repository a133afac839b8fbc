set(upstream)
foreach(package Kokkos Teuchos Sacado Tpetra Thyra Belos Amesos2 Ifpack2 Stratimikos NOX
                Anasazi ROL)
  list(APPEND upstream ${package} InstalledPackage.cmake PT)
endforeach()
tribits_repository_define_tpls(MPI "${Host_TRIBITS_DIR}/core/std_tpls/" PT Zlib FindTPLZlib.cmake PT
  ${upstream})
