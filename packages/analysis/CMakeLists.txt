timeschur_add_library(analysis
  SOURCES
    src/TimeSchur_PeriodicSolver.cpp
    src/TimeSchur_Response.cpp
    src/TimeSchur_ResponseModel.cpp
    src/fit/TimeSchur_Covariance.cpp
    src/fit/TimeSchur_Fit.cpp
    src/fit/TimeSchur_LeastSquares.cpp
    src/fit/TimeSchur_TrustRegion.cpp
    src/floquet/TimeSchur_Eigenvalues.cpp
    src/floquet/TimeSchur_GradedProduct.cpp
    src/floquet/TimeSchur_KrylovSchur.cpp
    src/flow/TimeSchur_Checkpoints.cpp
    src/flow/TimeSchur_CondensedFlow.cpp
    src/flow/TimeSchur_Differences.cpp
    src/flow/TimeSchur_Flow.cpp
    src/flow/TimeSchur_Jump.cpp
    src/flow/TimeSchur_Jumps.cpp
    src/flow/TimeSchur_Replay.cpp
    src/flow/TimeSchur_Saltation.cpp
    src/flow/TimeSchur_SegmentMaps.cpp
    src/flow/TimeSchur_SensitivityContext.cpp
    src/flow/TimeSchur_StepLog.cpp
    src/flow/TimeSchur_Superposition.cpp
    src/flow/TimeSchur_SwitchMoves.cpp
    src/flow/TimeSchur_TangentControl.cpp
    src/parametric/TimeSchur_ParametricEvaluator.cpp
    src/parametric/TimeSchur_ParametricFunction.cpp
    src/parametric/TimeSchur_PlainModel.cpp
    src/parametric/TimeSchur_QuadratureControl.cpp
    src/periodic/TimeSchur_CyclicSchur.cpp
    src/periodic/TimeSchur_Excursion.cpp
    src/periodic/TimeSchur_Floquet.cpp
    src/periodic/TimeSchur_OrbitSearch.cpp
    src/periodic/TimeSchur_PeriodMap.cpp
    src/periodic/TimeSchur_PeriodicFlow.cpp
    src/periodic/TimeSchur_PeriodicModel.cpp
    src/periodic/TimeSchur_PeriodicResponse.cpp
    src/periodic/TimeSchur_PeriodicSchedule.cpp
    src/periodic/TimeSchur_PeriodicSettings.cpp
    src/periodic/TimeSchur_Returns.cpp
    src/periodic/TimeSchur_Shooting.cpp
    src/periodic/TimeSchur_SlowModes.cpp
    src/periodic/TimeSchur_Stability.cpp
    src/periodic/TimeSchur_TangentSteps.cpp
    src/response/TimeSchur_ResponseFlow.cpp
    src/steps/TimeSchur_DenseLinearization.cpp
    src/steps/TimeSchur_DifferenceLinearization.cpp
    src/steps/TimeSchur_FieldLinearization.cpp
    src/steps/TimeSchur_Limits.cpp
    src/steps/TimeSchur_StepLinearization.cpp
  ROOTS src
  DEPENDS TimeSchur::spacetime)
timeschur_compile_by_folder(timeschur_analysis)
timeschur_precompile(timeschur_analysis)

# What we use of ROL and of Anasazi is in their headers.
if(NOT timeschur_hosted)
  find_path(TimeSchur_ROL_INCLUDE_DIR ROL_TypeB_LinMoreAlgorithm.hpp HINTS ${Trilinos_INCLUDE_DIRS}
    NO_DEFAULT_PATH)
  find_path(TimeSchur_ANASAZI_INCLUDE_DIR AnasaziTpetraAdapter.hpp HINTS ${Trilinos_INCLUDE_DIRS}
    NO_DEFAULT_PATH)
endif()
if(TimeSchur_ANASAZI_INCLUDE_DIR OR TimeSchur_ENABLE_Anasazi)
  set_property(SOURCE src/floquet/TimeSchur_KrylovSchur.cpp APPEND PROPERTY COMPILE_DEFINITIONS
    TIMESCHUR_HAS_ANASAZI)
endif()
if(TimeSchur_ROL_INCLUDE_DIR OR TimeSchur_ENABLE_ROL)
  target_compile_definitions(timeschur_analysis PUBLIC TIMESCHUR_HAS_ROL)
  set(timeschur_has_rol ON PARENT_SCOPE)
endif()
