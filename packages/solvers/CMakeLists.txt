add_subdirectory(src/input)

timeschur_add_library(solvers
  SOURCES
    src/TimeSchur_Solver.cpp
    src/TimeSchur_Trajectory.cpp
    src/linear/TimeSchur_AssembledSystem.cpp
    src/linear/TimeSchur_Coarsening.cpp
    src/linear/TimeSchur_Level.cpp
    src/linear/TimeSchur_RankScan.cpp
    src/marching/TimeSchur_March.cpp
    src/marching/TimeSchur_Predictor.cpp
    src/marching/TimeSchur_SequentialStepping.cpp
    src/marching/TimeSchur_WindowSolve.cpp
    src/nonlinear/TimeSchur_Assessment.cpp
    src/nonlinear/TimeSchur_ElementMaps.cpp
    src/nonlinear/TimeSchur_ExtrapolatedMaps.cpp
    src/nonlinear/TimeSchur_LevelProblem.cpp
    src/nonlinear/TimeSchur_NoxGroup.cpp
    src/nonlinear/TimeSchur_NoxSetup.cpp
    src/nonlinear/TimeSchur_NoxVector.cpp
    src/nonlinear/TimeSchur_OuterIteration.cpp
    src/operators/TimeSchur_Operators.cpp
    src/operators/TimeSchur_SpaceTimeMatrix.cpp
    src/operators/TimeSchur_TpetraBridge.cpp
    src/setup/TimeSchur_Communicator.cpp
    src/setup/TimeSchur_HierarchySection.cpp
    src/setup/TimeSchur_Integrator.cpp
    src/setup/TimeSchur_NonlinearSection.cpp
    src/setup/TimeSchur_Planner.cpp
    src/setup/TimeSchur_Settings.cpp
    src/setup/TimeSchur_StepperSection.cpp
    src/setup/TimeSchur_TimeSection.cpp
  DIRECTORIES src src/linear src/marching src/nonlinear src/operators src/setup
  DEPENDS TimeSchur::kernels TimeSchur::input TimeSchur::trilinos)
