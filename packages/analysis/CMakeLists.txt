timeschur_add_library(analysis
  SOURCES
    src/TimeSchur_Response.cpp
    src/TimeSchur_ResponseModel.cpp
    src/fit/TimeSchur_Covariance.cpp
    src/fit/TimeSchur_Fit.cpp
    src/fit/TimeSchur_LeastSquares.cpp
    src/fit/TimeSchur_TrustRegion.cpp
    src/flow/TimeSchur_Checkpoints.cpp
    src/flow/TimeSchur_CondensedFlow.cpp
    src/flow/TimeSchur_Differences.cpp
    src/flow/TimeSchur_Flow.cpp
    src/flow/TimeSchur_Itinerary.cpp
    src/flow/TimeSchur_Jumps.cpp
    src/flow/TimeSchur_Replay.cpp
    src/flow/TimeSchur_Resolution.cpp
    src/flow/TimeSchur_SegmentMaps.cpp
    src/flow/TimeSchur_SwitchMoves.cpp
    src/flow/TimeSchur_Track.cpp
    src/parametric/TimeSchur_ParametricEvaluator.cpp
    src/parametric/TimeSchur_ParametricFunction.cpp
    src/parametric/TimeSchur_QuadratureControl.cpp
    src/response/TimeSchur_ResponseFlow.cpp
    src/steps/TimeSchur_DenseLinearization.cpp
    src/steps/TimeSchur_FieldLinearization.cpp
    src/steps/TimeSchur_StepLinearization.cpp
  ROOTS src
  DEPENDS TimeSchur::spacetime)
timeschur_precompile(timeschur_analysis)
timeschur_includes_validators(src/fit/TimeSchur_TrustRegion.cpp)

# What we use of ROL is in its headers.
if(NOT timeschur_hosted)
  find_path(TimeSchur_ROL_INCLUDE_DIR ROL_TypeB_LinMoreAlgorithm.hpp HINTS ${Trilinos_INCLUDE_DIRS}
    NO_DEFAULT_PATH)
endif()
if(TimeSchur_ROL_INCLUDE_DIR OR TimeSchur_ENABLE_ROL)
  target_compile_definitions(timeschur_analysis PUBLIC TIMESCHUR_HAS_ROL)
  set(timeschur_has_rol ON PARENT_SCOPE)
endif()
