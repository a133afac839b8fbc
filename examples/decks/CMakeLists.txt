# Runs every deck here and checks its result.
if(TimeSchur_ENABLE_TESTS)
  timeschur_add_driver_test(decks)
endif()
