# Gives our lists, from what a TriBITS project knows, the names that a stand-alone build defines.

set(TimeSchur_ENABLE_DRIVER ON)
set(TimeSchur_ENABLE_BENCHMARKS OFF)
set(TimeSchur_KERNELS_ONLY OFF)

set(MPIEXEC_EXECUTABLE ${MPI_EXEC})
set(MPIEXEC_NUMPROC_FLAG ${MPI_EXEC_NUMPROCS_FLAG})
set(MPIEXEC_PREFLAGS ${MPI_EXEC_PRE_NUMPROCS_FLAGS} ${MPI_EXEC_POST_NUMPROCS_FLAGS})

list(TRANSFORM TimeSchur_LIB_ENABLED_DEPENDENCIES APPEND "::all_libs" OUTPUT_VARIABLE upstream)
add_library(TimeSchur::trilinos INTERFACE IMPORTED)
target_link_libraries(TimeSchur::trilinos INTERFACE ${upstream})

# TriBITS puts every library that it finds into TimeSchur::all_libs, unless it is marked.
function(timeschur_hide_private_libraries)
  tribits_get_all_build_targets_including_in_subdirs("${TimeSchur_SOURCE_DIR}"
    "STATIC_LIBRARY;SHARED_LIBRARY" libraries)
  foreach(library IN LISTS libraries)
    if(NOT TimeSchur::${library} IN_LIST TimeSchur_LIBRARIES)
      tribits_set_lib_is_testonly(${library})
    endif()
  endforeach()
endfunction()
