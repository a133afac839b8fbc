tribits_tpl_find_include_dirs_and_libraries(ICU
  REQUIRED_HEADERS unicode/ucsdet.h REQUIRED_LIBS_NAMES icui18n icuuc icudata)
