find_package(Iconv REQUIRED)

timeschur_add_library(input
  SOURCES
    src/TimeSchur_Deck.cpp
    src/decks/TimeSchur_Override.cpp
    src/decks/TimeSchur_XmlDeck.cpp
    src/decks/TimeSchur_YamlDeck.cpp
    src/decks/TimeSchur_YamlTree.cpp
    src/decks/TimeSchur_YamlWriter.cpp
    src/lists/TimeSchur_Entries.cpp
    src/lists/TimeSchur_ListBuilder.cpp
    src/lists/TimeSchur_ParameterReference.cpp
    src/lists/TimeSchur_Rule.cpp
    src/lists/TimeSchur_Validation.cpp
    src/matrices/TimeSchur_MatrixFile.cpp
    src/tables/TimeSchur_ColumnChoice.cpp
    src/tables/TimeSchur_CsvLayout.cpp
    src/tables/TimeSchur_CsvRecords.cpp
    src/tables/TimeSchur_CsvTable.cpp
    src/tables/TimeSchur_Dates.cpp
    src/tables/TimeSchur_NpyTable.cpp
    src/tables/TimeSchur_NumberColumn.cpp
    src/tables/TimeSchur_SharedClock.cpp
    src/tables/TimeSchur_TableFile.cpp
    src/tables/TimeSchur_TimeColumn.cpp
    src/text/TimeSchur_Encoding.cpp
    src/text/TimeSchur_MatrixText.cpp
    src/text/TimeSchur_Numbers.cpp
    src/text/TimeSchur_SharedFile.cpp
    src/text/TimeSchur_Text.cpp
  ROOTS src
  DEPENDS TimeSchur::kernels TimeSchur::trilinos)
timeschur_compile_by_folder(timeschur_input)
if(NOT timeschur_hosted)
  target_link_libraries(timeschur_input PRIVATE TimeSchur::formats)
endif()
if(NOT Iconv_IS_BUILT_IN)
  target_include_directories(timeschur_input SYSTEM PRIVATE ${Iconv_INCLUDE_DIRS})
  target_link_libraries(timeschur_input PRIVATE ${Iconv_LIBRARIES})
endif()
