# timeschur_add_driver_test(<subject>) runs test_<subject>.py of this folder.
function(timeschur_add_driver_test subject)
  find_package(Python3 REQUIRED QUIET COMPONENTS Interpreter)
  string(JOIN "|" launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} {ranks} ${MPIEXEC_PREFLAGS})
  timeschur_add_test(driver_${subject}
    COMMAND ${CMAKE_COMMAND} -E env TIMESCHUR=$<TARGET_FILE:timeschur> TIMESCHUR_LAUNCHER=${launcher}
            ${Python3_EXECUTABLE} -B -m unittest discover -s ${CMAKE_CURRENT_FUNCTION_LIST_DIR}
            -p test_${subject}.py)
endfunction()

foreach(subject command_line equations files manual plot results signals sparse trajectory)
  timeschur_add_driver_test(${subject})
endforeach()
