find_package(Python3 REQUIRED COMPONENTS Interpreter)

string(JOIN "|" launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} {ranks} ${MPIEXEC_PREFLAGS})
foreach(subject command_line files results trajectory)
  timeschur_add_test(driver_${subject}
    COMMAND ${CMAKE_COMMAND} -E env TIMESCHUR=$<TARGET_FILE:timeschur> TIMESCHUR_LAUNCHER=${launcher}
            ${Python3_EXECUTABLE} -B -m unittest discover -s ${CMAKE_CURRENT_SOURCE_DIR}
            -p test_${subject}.py)
endforeach()
