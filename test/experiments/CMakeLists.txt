find_package(nlohmann_json REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

timeschur_add_program(timeschur_experiments
  SOURCES
    runner/CoarseSpaces.cpp
    runner/CountedLotkaVolterra.cpp
    runner/ElementPolynomial.cpp
    runner/PaperMeasure.cpp
    runner/Sine.cpp
    runner/SubdomainIterates.cpp
    runner/WatchedSolve.cpp
    runner/main.cpp
  DEPENDS TimeSchur::solvers nlohmann_json::nlohmann_json)
target_include_directories(timeschur_experiments PRIVATE ../benchmarks/models)

timeschur_add_test(experiments_answers
  COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py --quick
          --build ${PROJECT_BINARY_DIR} --mpiexec ${MPIEXEC_EXECUTABLE})
