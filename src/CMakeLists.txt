find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)

add_subdirectory(expressions)

timeschur_add_program(timeschur
  SOURCES
    TimeSchur_Driver.cpp
    TimeSchur_Interruption.cpp
    TimeSchur_Outcome.cpp
    TimeSchur_Run.cpp
    TimeSchur_Team.cpp
    analysis/TimeSchur_DeckFit.cpp
    analysis/TimeSchur_DeckFunction.cpp
    analysis/TimeSchur_DeckPeriodic.cpp
    analysis/TimeSchur_DeckResponse.cpp
    analysis/TimeSchur_Measurements.cpp
    analysis/TimeSchur_ProblemFamily.cpp
    request/TimeSchur_AnalysisKeys.cpp
    request/TimeSchur_CommandLine.cpp
    request/TimeSchur_Constants.cpp
    request/TimeSchur_Input.cpp
    request/TimeSchur_TempusOutput.cpp
    main.cpp
    output/TimeSchur_ConvergenceTable.cpp
    output/TimeSchur_Csv.cpp
    output/TimeSchur_Npy.cpp
    output/TimeSchur_OutputFile.cpp
    output/TimeSchur_Outputs.cpp
    output/TimeSchur_ProgressLine.cpp
    output/TimeSchur_Report.cpp
    output/TimeSchur_RowSelection.cpp
    output/TimeSchur_Summary.cpp
    output/TimeSchur_TrajectoryFile.cpp
    output/TimeSchur_TrajectoryWriter.cpp
    output/plot/TimeSchur_Axis.cpp
    output/plot/TimeSchur_Plot.cpp
    output/plot/TimeSchur_Svg.cpp
    problems/TimeSchur_CompiledModel.cpp
    problems/TimeSchur_EventsAndOutputs.cpp
    problems/TimeSchur_Formulas.cpp
    problems/TimeSchur_Inputs.cpp
    problems/TimeSchur_LotkaVolterra.cpp
    problems/TimeSchur_Problem.cpp
    problems/equations/TimeSchur_EquationSystem.cpp
    problems/equations/TimeSchur_Equations.cpp
    problems/equations/TimeSchur_KernelsAnySize.cpp
    problems/equations/TimeSchur_KernelsSize1.cpp
    problems/equations/TimeSchur_KernelsSize2.cpp
    problems/equations/TimeSchur_KernelsSize3.cpp
    problems/equations/TimeSchur_SparseTapes.cpp
    problems/equations/TimeSchur_TypedConditions.cpp
    problems/sparse/TimeSchur_MatrixMarket.cpp
  DEPENDS TimeSchur::expressions TimeSchur::analysis nlohmann_json::nlohmann_json Threads::Threads)

timeschur_compile_by_folder(timeschur APART
  problems/equations/TimeSchur_KernelsAnySize.cpp problems/equations/TimeSchur_KernelsSize1.cpp
  problems/equations/TimeSchur_KernelsSize2.cpp problems/equations/TimeSchur_KernelsSize3.cpp
  problems/TimeSchur_LotkaVolterra.cpp)
timeschur_precompile(timeschur)
timeschur_add_gpu_kernels(timeschur HEADER problems/TimeSchur_LotkaVolterra.hpp
  MODELS TimeSchur::Driver::LotkaVolterra)
