# Each example fails unless it agrees with its sequential twin.
foreach(folder 01_first_ode 02_own_belos_solve 03_own_nox_solve 04_heat_2d 05_model_evaluator
    06_step_function 07_inputs_and_events)
  timeschur_add_program(example_${folder} SOURCES ${folder}/main.cpp DEPENDS TimeSchur::spacetime)
  timeschur_add_test(example_${folder} COMMAND example_${folder} RANKS 2)
endforeach()
timeschur_add_test(example_04_heat_2d_in_space COMMAND example_04_heat_2d 2 RANKS 4)
timeschur_add_test(example_05_model_evaluator_in_space COMMAND example_05_model_evaluator 2 RANKS 2 4)

# These fail unless they agree with differences, and with the exact control.
timeschur_add_program(example_08_gradient SOURCES 08_gradient/main.cpp DEPENDS TimeSchur::analysis)
timeschur_add_test(example_08_gradient COMMAND example_08_gradient RANKS 2)
if(timeschur_has_rol)
  timeschur_add_program(example_09_heat_control SOURCES 09_heat_control/main.cpp
    DEPENDS TimeSchur::analysis)
  timeschur_add_test(example_09_heat_control COMMAND example_09_heat_control RANKS 2)
  timeschur_add_test(example_09_heat_control_in_space COMMAND example_09_heat_control 2 RANKS 2)
endif()

# It fails unless a plain solve comes back to the state that it finds.
timeschur_add_program(example_10_periodic_plate SOURCES 10_periodic_plate/main.cpp
  DEPENDS TimeSchur::analysis)
timeschur_add_test(example_10_periodic_plate COMMAND example_10_periodic_plate RANKS 2)

add_subdirectory(decks)
