find_package(nlohmann_json REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# Apart from the program, so that choosing other peers does not recompile the kernels.
add_library(timeschur_benchmark_models
  models/Hires.cpp
  models/Kepler.cpp
  models/QuarterCar.cpp
  models/ReactionDiffusion.cpp
  models/Reactor.cpp
  models/Rectifier.cpp
  models/Resonator.cpp
  models/Neuron.cpp
  models/Duffing.cpp
  models/LotkaVolterra.cpp
  models/Ring.cpp
  models/RingOfFour.cpp
  models/Rotation.cpp
  models/VanDerPol.cpp)
target_include_directories(timeschur_benchmark_models PUBLIC models)
target_link_libraries(timeschur_benchmark_models PUBLIC TimeSchur::kernels)

timeschur_add_program(timeschur_benchmark
  SOURCES
    runner/Amesos2Loop.cpp
    runner/BareSweep.cpp
    runner/FieldByTimeSchur.cpp
    runner/FieldProblems.cpp
    runner/GradientByTimeSchur.cpp
    runner/MessageClock.cpp
    runner/PeriodicByTimeSchur.cpp
    runner/PlainLoop.cpp
    runner/PlateByTimeSchur.cpp
    runner/SampleLoop.cpp
    runner/TimeSchurSolver.cpp
    runner/Timing.cpp
    runner/main.cpp
  DEPENDS timeschur_benchmark_models TimeSchur::analysis nlohmann_json::nlohmann_json)
target_include_directories(timeschur_benchmark PRIVATE runner)
timeschur_add_gpu_kernels(timeschur_benchmark HEADER models/GpuModels.hpp
  MODELS TimeSchur::Benchmarks::Duffing TimeSchur::Benchmarks::LotkaVolterra
         TimeSchur::Benchmarks::Neuron TimeSchur::Benchmarks::Rectifier)
add_subdirectory(peers)

timeschur_add_test(benchmarks_answers
  COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py --quick
          --build ${PROJECT_BINARY_DIR} --mpiexec ${MPIEXEC_EXECUTABLE})

# They share a model and the reporting, and are built with the benchmarks.
add_subdirectory(../experiments experiments)
