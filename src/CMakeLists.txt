find_package(nlohmann_json REQUIRED)

timeschur_add_program(timeschur
  SOURCES
    TimeSchur_Driver.cpp
    TimeSchur_Outcome.cpp
    TimeSchur_Team.cpp
    input/TimeSchur_CommandLine.cpp
    input/TimeSchur_Input.cpp
    main.cpp
    output/TimeSchur_ConvergenceTable.cpp
    output/TimeSchur_Csv.cpp
    output/TimeSchur_OutputFile.cpp
    output/TimeSchur_Report.cpp
    output/TimeSchur_RowSelection.cpp
    output/TimeSchur_Summary.cpp
    output/TimeSchur_TrajectoryWriter.cpp
    problems/TimeSchur_CompiledModel.cpp
    problems/TimeSchur_LotkaVolterra.cpp
    problems/TimeSchur_Problem.cpp
  DEPENDS TimeSchur::solvers nlohmann_json::nlohmann_json)
target_include_directories(timeschur PRIVATE . input output problems)
