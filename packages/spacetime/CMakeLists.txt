timeschur_add_library(spacetime
  SOURCES
    src/TimeSchur_SpaceTimeComm.cpp
    src/TimeSchur_SpaceTimeOperators.cpp
    src/TimeSchur_SpaceTimeSolver.cpp
    src/model/TimeSchur_CheckJacobian.cpp
    src/model/TimeSchur_LinearModel.cpp
    src/model/TimeSchur_LocalEntries.cpp
    src/model/TimeSchur_RowSizes.cpp
    src/model/TimeSchur_SerialInverse.cpp
    src/model/TimeSchur_SpatialModel.cpp
    src/model/TimeSchur_SpatialSolvers.cpp
    src/schur/TimeSchur_CoarseCycle.cpp
    src/schur/TimeSchur_CutSystems.cpp
    src/schur/TimeSchur_FieldMaps.cpp
    src/schur/TimeSchur_Krylov.cpp
    src/schur/TimeSchur_Preconditioner.cpp
    src/schur/TimeSchur_ReducedMaps.cpp
    src/schur/TimeSchur_ReducedSolve.cpp
    src/schur/TimeSchur_Tangents.cpp
    src/stepping/TimeSchur_FieldPropagator.cpp
    src/stepping/TimeSchur_FieldSetup.cpp
    src/stepping/TimeSchur_FieldStepper.cpp
    src/stepping/TimeSchur_StepRule.cpp
    src/stepping/TimeSchur_StepTangent.cpp
  DIRECTORIES src src/model src/schur src/stepping
  DEPENDS TimeSchur::solvers)
timeschur_includes_validators(src/model/TimeSchur_SpatialSolvers.cpp)
