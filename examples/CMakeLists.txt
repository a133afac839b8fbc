add_subdirectory(decks)
