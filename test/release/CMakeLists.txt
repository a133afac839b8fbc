# What releases 0.1.0 and 0.2.0 promised to keep. If a test here fails, mend the product, not the test.

timeschur_add_program(test_release
  SOURCES InterfaceTest.cpp AnalysisTest.cpp
  DEPENDS TimeSchur::all_libs timeschur_test_main)
target_compile_definitions(test_release PRIVATE RELEASE_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
timeschur_add_test(release_library COMMAND test_release RANKS 1 3)

# Inside TriBITS the host owns the options, and only TimeSchur::all_libs is promised.
set(build_facts)
if(NOT timeschur_hosted)
  set(targets TimeSchur::solvers TimeSchur::spacetime TimeSchur::analysis TimeSchur::all_libs)
  list(TRANSFORM targets REPLACE ".+" "$<TARGET_NAME_IF_EXISTS:\\0>")
  list(JOIN targets "|" targets)
  set(build_facts TIMESCHUR_TARGETS=${targets} TIMESCHUR_CACHE=${CMAKE_BINARY_DIR}/CMakeCache.txt)

  # A program of its own, to show that this target is enough for a large functor.
  timeschur_add_program(test_release_solvers
    SOURCES SolversTest.cpp
    DEPENDS TimeSchur::solvers timeschur_test_main)
  target_compile_definitions(test_release_solvers
    PRIVATE RELEASE_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
  timeschur_add_test(release_solvers COMMAND test_release_solvers RANKS 1 3)
endif()
if(NOT timeschur_has_rol)
  list(APPEND build_facts TIMESCHUR_LACKS_ROL=1)
endif()

find_package(Python3 REQUIRED QUIET COMPONENTS Interpreter)
string(JOIN "|" launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} {ranks} ${MPIEXEC_PREFLAGS})
timeschur_add_test(release_driver
  COMMAND ${CMAKE_COMMAND} -E env TIMESCHUR=$<TARGET_FILE:timeschur> TIMESCHUR_LAUNCHER=${launcher}
          PYTHONPATH=${TimeSchur_SOURCE_DIR}/test/driver ${build_facts}
          ${Python3_EXECUTABLE} -B -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR})
