timeschur_add_program(test_input
  SOURCES DeckTest.cpp EncodingTest.cpp NumbersTest.cpp OverrideTest.cpp TableFileTest.cpp
    TeuchosYamlTest.cpp ValidationTest.cpp
  DEPENDS TimeSchur::input timeschur_test_main)
timeschur_add_test(input COMMAND test_input RANKS 1 3)
