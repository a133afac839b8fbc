# Teuchos's YAML reader types scalars as it reads them; libyaml hands over their text.
find_path(TimeSchur_YAML_INCLUDE_DIR yaml.h REQUIRED)
find_library(TimeSchur_YAML_LIBRARY yaml REQUIRED)
find_package(Iconv REQUIRED)

timeschur_add_library(input
  SOURCES
    TimeSchur_Deck.cpp
    TimeSchur_Encoding.cpp
    TimeSchur_Entries.cpp
    TimeSchur_ListBuilder.cpp
    TimeSchur_Numbers.cpp
    TimeSchur_Override.cpp
    TimeSchur_ParameterReference.cpp
    TimeSchur_Rule.cpp
    TimeSchur_Text.cpp
    TimeSchur_Validation.cpp
    TimeSchur_XmlDeck.cpp
    TimeSchur_YamlDeck.cpp
    TimeSchur_YamlTree.cpp
    TimeSchur_YamlWriter.cpp
  DIRECTORIES ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS TimeSchur::trilinos)
target_include_directories(timeschur_input SYSTEM PRIVATE ${TimeSchur_YAML_INCLUDE_DIR})
target_link_libraries(timeschur_input PRIVATE ${TimeSchur_YAML_LIBRARY} Iconv::Iconv)
