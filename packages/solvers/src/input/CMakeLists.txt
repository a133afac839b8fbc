find_package(Iconv REQUIRED)

timeschur_add_library(input
  SOURCES
    TimeSchur_Deck.cpp
    TimeSchur_Encoding.cpp
    TimeSchur_Entries.cpp
    TimeSchur_ListBuilder.cpp
    TimeSchur_MatrixText.cpp
    TimeSchur_Numbers.cpp
    TimeSchur_Override.cpp
    TimeSchur_ParameterReference.cpp
    TimeSchur_Rule.cpp
    TimeSchur_SharedFile.cpp
    TimeSchur_Text.cpp
    TimeSchur_Validation.cpp
    TimeSchur_XmlDeck.cpp
    TimeSchur_YamlDeck.cpp
    TimeSchur_YamlTree.cpp
    TimeSchur_YamlWriter.cpp
    tables/TimeSchur_ColumnChoice.cpp
    tables/TimeSchur_CsvLayout.cpp
    tables/TimeSchur_CsvRecords.cpp
    tables/TimeSchur_CsvTable.cpp
    tables/TimeSchur_Dates.cpp
    tables/TimeSchur_NpyTable.cpp
    tables/TimeSchur_NumberColumn.cpp
    tables/TimeSchur_TableFile.cpp
    tables/TimeSchur_TimeColumn.cpp
  ROOTS "${TimeSchur_SOURCE_DIR}/packages/solvers/src"
  DEPENDS TimeSchur::kernels TimeSchur::trilinos)
if(NOT timeschur_hosted)
  target_link_libraries(timeschur_input PRIVATE TimeSchur::yaml)
endif()
if(NOT Iconv_IS_BUILT_IN)
  target_include_directories(timeschur_input SYSTEM PRIVATE ${Iconv_INCLUDE_DIRS})
  target_link_libraries(timeschur_input PRIVATE ${Iconv_LIBRARIES})
endif()
