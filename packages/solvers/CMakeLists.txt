add_subdirectory(src/input)
