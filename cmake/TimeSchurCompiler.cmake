# Language level, warnings, instruction set and compiler cache for everything built here.

set(CMAKE_CXX_EXTENSIONS OFF)
if(NOT CMAKE_CXX_STANDARD)
  set(CMAKE_CXX_STANDARD 17)
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

add_compile_options(-Wall -Wextra)
if(TimeSchur_ENABLE_WERROR)
  add_compile_options(-Werror)
endif()
if(TimeSchur_ENABLE_NATIVE)
  add_compile_options(-march=native)
endif()

find_program(TimeSchur_CCACHE ccache)
if(TimeSchur_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER "${TimeSchur_CCACHE}")
endif()
