# timeschur_add_driver_test(<subject> [RUN_SERIAL]) runs test_<subject>.py of this folder.
function(timeschur_add_driver_test subject)
  find_package(Python3 REQUIRED QUIET COMPONENTS Interpreter)
  string(JOIN "|" launcher ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} {ranks} ${MPIEXEC_PREFLAGS})
  timeschur_add_test(driver_${subject} ${ARGN}
    COMMAND ${CMAKE_COMMAND} -E env TIMESCHUR=$<TARGET_FILE:timeschur> TIMESCHUR_LAUNCHER=${launcher}
            ${Python3_EXECUTABLE} -B -m unittest discover -s ${CMAKE_CURRENT_FUNCTION_LIST_DIR}
            -p test_${subject}.py)
endfunction()

foreach(subject command_line conditions derivative_control equations events failures files
                gradients inputs large_equations long_runs manual orbits periodic plot requests
                results scales sparse sparse_accuracy switches systems tables tempus tolerances
                trajectory)
  timeschur_add_driver_test(${subject})
endforeach()
if(timeschur_has_rol)
  timeschur_add_driver_test(fits)
endif()
# The driver has half a second to save its rows, which another test's disk traffic could use up.
timeschur_add_driver_test(signals RUN_SERIAL)
