timeschur_add_library(spacetime
  SOURCES
    src/TimeSchur_SpaceTimeComm.cpp
    src/TimeSchur_SpaceTimeOperators.cpp
    src/TimeSchur_SpaceTimeSolver.cpp
    src/function/TimeSchur_ArraySteps.cpp
    src/function/TimeSchur_LongSteps.cpp
    src/function/TimeSchur_ProjectedStep.cpp
    src/function/TimeSchur_StepFunctionMaps.cpp
    src/function/TimeSchur_StepFunctionModel.cpp
    src/function/TimeSchur_StepFunctionSetup.cpp
    src/function/TimeSchur_StepFunctionTangents.cpp
    src/function/TimeSchur_StepPrediction.cpp
    src/function/TimeSchur_UserSteps.cpp
    src/thyra/TimeSchur_CheckJacobian.cpp
    src/thyra/TimeSchur_ImposedValues.cpp
    src/thyra/TimeSchur_LinearModel.cpp
    src/thyra/TimeSchur_LocalEntries.cpp
    src/thyra/TimeSchur_MatrixFree.cpp
    src/thyra/TimeSchur_ModelCalls.cpp
    src/thyra/TimeSchur_SpatialSolvers.cpp
    src/thyra/TimeSchur_ThyraModel.cpp
    src/thyra/TimeSchur_ThyraOperators.cpp
    src/thyra/TimeSchur_ThyraSetup.cpp
    src/thyra/TimeSchur_WholeMatrix.cpp
  ROOTS src
  DEPENDS TimeSchur::solvers)
timeschur_includes_validators(src/thyra/TimeSchur_SpatialSolvers.cpp)
timeschur_precompile(timeschur_spacetime THYRA)
