# The helpers through which every library, program and test is declared.

# timeschur_add_library(<name> SOURCES <file>... DIRECTORIES <dir>... DEPENDS <target>...)
# Makes TimeSchur::<name>; DIRECTORIES hold its headers.
function(timeschur_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;DIRECTORIES;DEPENDS")
  add_library(timeschur_${name} ${arg_SOURCES})
  add_library(TimeSchur::${name} ALIAS timeschur_${name})
  target_include_directories(timeschur_${name} PUBLIC ${arg_DIRECTORIES})
  target_link_libraries(timeschur_${name} PUBLIC ${arg_DEPENDS})
  target_compile_features(timeschur_${name} PUBLIC cxx_std_17)
endfunction()

# timeschur_add_program(<name> SOURCES <file>... DEPENDS <target>...)
# Builds bin/<name>.
function(timeschur_add_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;DEPENDS")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_DEPENDS})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
endfunction()

# timeschur_add_test(<name> COMMAND <program> <argument>... [RANKS <count>...] [TIMEOUT <seconds>])
# With RANKS, one test for each count, started by mpiexec; without, the command runs as it is.
function(timeschur_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "TIMEOUT" "COMMAND;RANKS")
  if(NOT TimeSchur_ENABLE_TESTS)
    return()
  endif()
  if(NOT arg_TIMEOUT)
    set(arg_TIMEOUT 300)
  endif()
  list(POP_FRONT arg_COMMAND program)
  if(TARGET ${program})
    set(program $<TARGET_FILE:${program}>)
  endif()

  set(tests)
  foreach(ranks IN LISTS arg_RANKS)
    set(test TimeSchur_${name}_MPI_${ranks})
    add_test(NAME ${test}
      COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
              ${program} ${MPIEXEC_POSTFLAGS} ${arg_COMMAND})
    set_tests_properties(${test} PROPERTIES PROCESSORS ${ranks})
    list(APPEND tests ${test})
  endforeach()
  if(NOT arg_RANKS)
    set(tests TimeSchur_${name})
    add_test(NAME ${tests} COMMAND ${program} ${arg_COMMAND})
  endif()

  # Open MPI otherwise refuses containers (root) and more ranks than cores.
  set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none)
  set_tests_properties(${tests} PROPERTIES
    TIMEOUT ${arg_TIMEOUT} LABELS TimeSchur ENVIRONMENT "${environment}")
endfunction()
