# Presents the installed package TPL_NAME to TriBITS by its headers and library files.

function(describe_installed_package package)
  find_package(Trilinos REQUIRED COMPONENTS ${package})
  find_package(LAPACK REQUIRED)
  set(files)
  foreach(library IN LISTS Trilinos_LIBRARIES)
    get_target_property(file ${library} LOCATION)
    list(APPEND files "${file}")
  endforeach()
  set(TPL_${package}_INCLUDE_DIRS ${Trilinos_INCLUDE_DIRS} CACHE PATH "")
  set(TPL_${package}_LIBRARIES ${files} ${LAPACK_LIBRARIES} CACHE FILEPATH "")
endfunction()

describe_installed_package(${TPL_NAME})
tribits_tpl_find_include_dirs_and_libraries(${TPL_NAME}
  REQUIRED_HEADERS Trilinos_version.h REQUIRED_LIBS_NAMES ${TPL_NAME})
