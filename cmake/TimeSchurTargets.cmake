# The helpers through which every library, program and test is declared, so that a stand-alone
# build and a TriBITS build share their source lists.

# timeschur_add_library(<name> SOURCES <file>... ROOTS <dir>... DEPENDS <target>...)
# Makes TimeSchur::<name>, whose headers are included by their path from one of the ROOTS. Only the
# libraries under packages/ are installed.
function(timeschur_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;ROOTS;DEPENDS")
  set(target timeschur_${name})
  set(includes)
  set(roots)
  foreach(root IN LISTS arg_ROOTS)
    cmake_path(ABSOLUTE_PATH root NORMALIZE)
    list(APPEND includes "$<BUILD_INTERFACE:${root}>")
    list(APPEND roots "${root}")
  endforeach()

  set(packages "${TimeSchur_SOURCE_DIR}/packages")
  cmake_path(IS_PREFIX packages "${CMAKE_CURRENT_SOURCE_DIR}" NORMALIZE is_public)
  if(NOT is_public)
    add_library(${target} STATIC ${arg_SOURCES})
    target_link_libraries(${target} PUBLIC ${arg_DEPENDS})
  elseif(timeschur_hosted)
    # TriBITS links the upstream packages and our earlier libraries by itself. The host's prefix
    # goes on the file alone, as our other lists name the target.
    set(prefix "${${PROJECT_NAME}_LIBRARY_NAME_PREFIX}")
    set(${PROJECT_NAME}_LIBRARY_NAME_PREFIX "")
    tribits_add_library(${target} SOURCES ${arg_SOURCES} )
    set_target_properties(${target} PROPERTIES OUTPUT_NAME ${prefix}${target})
    timeschur_install_headers("${${PROJECT_NAME}_INSTALL_INCLUDE_DIR}" ${roots})
  else()
    add_library(${target} ${arg_SOURCES})
    target_link_libraries(${target} PUBLIC ${arg_DEPENDS})
    set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} VERSION ${TimeSchur_VERSION}
      SOVERSION ${TimeSchur_VERSION_MAJOR}.${TimeSchur_VERSION_MINOR})
    set_property(GLOBAL APPEND PROPERTY timeschur_libraries ${target})
    set_property(GLOBAL APPEND PROPERTY timeschur_header_roots ${roots})
  endif()
  add_library(TimeSchur::${name} ALIAS ${target})
  target_include_directories(${target} PUBLIC ${includes})
  target_compile_features(${target} PUBLIC cxx_std_17)
endfunction()

# timeschur_compile_by_folder(<target> [APART <source>...])
# Compiles the sources of each folder as one unit, so that the headers they share are parsed, and
# their templates instantiated, once. Sources that take long by themselves stay APART.
function(timeschur_compile_by_folder target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "APART")
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    if(NOT source IN_LIST arg_APART)
      cmake_path(GET source PARENT_PATH folder)
      string(MAKE_C_IDENTIFIER "in/${folder}" group)
      set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${group})
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()

# timeschur_precompile(<target> [THYRA])
# Parsing the headers of Kokkos and Teuchos, and with THYRA those of Thyra and Tpetra, is most of the
# work in a typical file. A host project and a device compiler keep their own ways. xsimd stays
# out: a precompiled header loses the pragmas that silence GCC 12 on its own AVX-512 intrinsics.
function(timeschur_precompile target)
  if(timeschur_hosted OR NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU" OR Kokkos_DEVICES MATCHES "CUDA|HIP")
    return()
  endif()
  target_precompile_headers(${target} PRIVATE <Kokkos_Core.hpp> <Sacado_Traits.hpp>
    <Teuchos_DefaultMpiComm.hpp> <Teuchos_ParameterList.hpp> <functional> <optional>)
  if("THYRA" IN_LIST ARGN)
    target_precompile_headers(${target} PRIVATE <Thyra_ModelEvaluator.hpp> <Tpetra_CrsMatrix.hpp>
      <Tpetra_Vector.hpp>)
  endif()
endfunction()

# timeschur_install_headers(<destination> <root>...)
# Installs the headers below each root, in their folders.
function(timeschur_install_headers destination)
  list(REMOVE_DUPLICATES ARGN)
  foreach(root IN LISTS ARGN)
    install(DIRECTORY "${root}/" DESTINATION "${destination}"
      FILES_MATCHING PATTERN "*.hpp" PATTERN "*.h")
  endforeach()
endfunction()

# timeschur_add_program(<name> SOURCES <file>... DEPENDS <target>...)
# Builds bin/<name>.
function(timeschur_add_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;DEPENDS")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_DEPENDS})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${TimeSchur_BINARY_DIR}/bin")
  if(TimeSchur_ENABLE_SANITIZERS)
    target_sources(${name} PRIVATE "${TimeSchur_SOURCE_DIR}/test/package/KeepModulesLoaded.cpp")
  endif()
endfunction()

# timeschur_add_test(<name> COMMAND <program> <argument>... [RANKS <count>...] [TIMEOUT <seconds>]
#                    [RUN_SERIAL])
# With RANKS, one test of a timeschur_add_program for each count, started by mpiexec; without, the
# command runs as it is.
function(timeschur_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "RUN_SERIAL" "TIMEOUT" "COMMAND;RANKS")
  if(NOT TimeSchur_ENABLE_TESTS)
    return()
  endif()
  if(NOT arg_TIMEOUT)
    set(arg_TIMEOUT 300)
  endif()
  list(POP_FRONT arg_COMMAND program)
  set(file ${program})
  if(TARGET ${program})
    set(file $<TARGET_FILE:${program}>)
  endif()

  set(tests)
  foreach(ranks IN LISTS arg_RANKS)
    if(timeschur_hosted)
      # TriBITS leaves out a test that wants more ranks than the host allows.
      list(JOIN arg_COMMAND " " arguments)
      if(arguments)
        set(arguments ARGS "${arguments}")
      endif()
      tribits_add_test(${program} NOEXEPREFIX NOEXESUFFIX DIRECTORY "${TimeSchur_BINARY_DIR}/bin"
        NAME ${name} ${arguments} COMM mpi NUM_MPI_PROCS ${ranks} ADDED_TESTS_NAMES_OUT test)
    else()
      set(test TimeSchur_${name}_MPI_${ranks})
      add_test(NAME ${test}
        COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
                ${file} ${MPIEXEC_POSTFLAGS} ${arg_COMMAND})
      set_tests_properties(${test} PROPERTIES PROCESSORS ${ranks})
    endif()
    list(APPEND tests ${test})
  endforeach()
  if(NOT arg_RANKS)
    set(tests TimeSchur_${name})
    add_test(NAME ${tests} COMMAND ${file} ${arg_COMMAND})
  endif()

  # Open MPI otherwise refuses containers (root) and more ranks than cores. From version 5 on, its
  # launcher reads the PRTE_ names.
  set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_hwloc_base_binding_policy=none
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none)
  if(TimeSchur_ENABLE_SANITIZERS)
    math(EXPR arg_TIMEOUT "10 * ${arg_TIMEOUT}")
    list(APPEND environment UBSAN_OPTIONS=print_stacktrace=1
      "LSAN_OPTIONS=print_suppressions=0:suppressions='${TimeSchur_SOURCE_DIR}/cmake/leaks.supp'")
  endif()
  set_property(TEST ${tests} PROPERTY TIMEOUT ${arg_TIMEOUT})
  if(arg_RUN_SERIAL)
    set_property(TEST ${tests} PROPERTY RUN_SERIAL ON)
  endif()
  set_property(TEST ${tests} PROPERTY LABELS TimeSchur)
  set_property(TEST ${tests} APPEND PROPERTY ENVIRONMENT ${environment})
  # Jobs of Open MPI 4 share a scratch folder, and one that ends may remove it as another starts.
  foreach(test IN LISTS tests)
    set_property(TEST ${test} APPEND PROPERTY ENVIRONMENT
      "OMPI_MCA_orte_tmpdir_base=${TimeSchur_BINARY_DIR}/mpi-scratch/${test}")
  endforeach()
endfunction()

# timeschur_includes_validators(<source>...)
# Names the sources that include Teuchos's standard parameter validators, which in Trilinos 13 are
# not valid C++20.
function(timeschur_includes_validators)
  set_property(SOURCE ${ARGN} PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
  if(Trilinos_VERSION MATCHES "^13\\." AND CMAKE_CXX_STANDARD GREATER_EQUAL 20)
    set_property(SOURCE ${ARGN} APPEND PROPERTY COMPILE_OPTIONS ${CMAKE_CXX17_STANDARD_COMPILE_OPTION})
    set_property(SOURCE ${ARGN} PROPERTY SKIP_PRECOMPILE_HEADERS ON)
  endif()
endfunction()
