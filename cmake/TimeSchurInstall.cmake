# TimeSchur::all_libs and TimeSchur::solvers, and the installation of a stand-alone build.

get_property(timeschur_libraries GLOBAL PROPERTY timeschur_libraries)
get_property(timeschur_header_roots GLOBAL PROPERTY timeschur_header_roots)

add_library(timeschur_all_libs INTERFACE)
add_library(TimeSchur::all_libs ALIAS timeschur_all_libs)
target_link_libraries(timeschur_all_libs INTERFACE ${timeschur_libraries})
set_target_properties(timeschur_all_libs PROPERTIES EXPORT_NAME all_libs)

# That build exists to try the kernels on other back ends, and has no public interface.
if(TimeSchur_KERNELS_ONLY)
  return()
endif()

# A Solver takes functors of any size, and the large ones are solved in spacetime.
add_library(timeschur_solvers INTERFACE)
add_library(TimeSchur::solvers ALIAS timeschur_solvers)
target_link_libraries(timeschur_solvers INTERFACE timeschur_spacetime)
set_target_properties(timeschur_solvers PROPERTIES EXPORT_NAME solvers)

# Our own libraries are found relative to the file, so that the installation can be moved.
set_target_properties(${timeschur_libraries} PROPERTIES
  INSTALL_RPATH "$ORIGIN" INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS ${timeschur_libraries} timeschur_all_libs timeschur_solvers EXPORT TimeSchurTargets
  INCLUDES DESTINATION "${timeschur_include_destination}")
timeschur_install_headers("${timeschur_include_destination}" ${timeschur_header_roots})

if(TimeSchur_ENABLE_DRIVER)
  set_target_properties(timeschur PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH libraries "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
    set_target_properties(timeschur PROPERTIES INSTALL_RPATH "$ORIGIN/${libraries}")
  endif()
  install(TARGETS timeschur)
  if(TARGET timeschur_gpu)
    install(FILES "$<TARGET_FILE_DIR:timeschur>/libtimeschur_gpu.so" TYPE BIN)
  endif()
endif()

install(DIRECTORY examples DESTINATION "${CMAKE_INSTALL_DATADIR}/timeschur"
  REGEX "/examples/(decks/)?CMakeLists.txt$" EXCLUDE)
install(DIRECTORY docs/ DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/timeschur")
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/timeschur" RENAME copyright)

include(CMakePackageConfigHelpers)
set(destination "${CMAKE_INSTALL_LIBDIR}/cmake/TimeSchur")
file(RELATIVE_PATH headers "${CMAKE_INSTALL_FULL_LIBDIR}/cmake/TimeSchur"
  "${CMAKE_INSTALL_FULL_INCLUDEDIR}/timeschur")
configure_file(cmake/TimeSchurConfig.cmake.in package/TimeSchurConfig.cmake @ONLY)
write_basic_package_version_file(package/TimeSchurConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT TimeSchurTargets NAMESPACE TimeSchur:: FILE TimeSchurExports.cmake
  DESTINATION "${destination}")
install(DIRECTORY cmake/gpu DESTINATION "${destination}")
install(FILES cmake/TimeSchurBuildType.cmake cmake/TimeSchurDependencies.cmake
  cmake/TimeSchurGpu.cmake cmake/TimeSchurKokkosAlone.cmake cmake/Sacado_config.h.in
  "${PROJECT_BINARY_DIR}/package/TimeSchurConfig.cmake"
  "${PROJECT_BINARY_DIR}/package/TimeSchurConfigVersion.cmake"
  DESTINATION "${destination}")

# A package for other machines must not use this one's instruction set.
if(PROJECT_IS_TOP_LEVEL AND NOT TimeSchur_ENABLE_NATIVE)
  include(TimeSchurDebian)
endif()
