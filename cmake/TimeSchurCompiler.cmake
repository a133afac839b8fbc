# Language level, warnings and instruction set for everything built here.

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
if(TimeSchur_ENABLE_SANITIZERS)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # These take the address of every temporary, and an optimized kernel then takes many times
  # as long to compile.
  set(address_checks -fno-sanitize=null,alignment,pointer-overflow,object-size,vptr
                     -fno-sanitize-address-use-after-scope)
  add_compile_options("$<$<NOT:$<CONFIG:Debug>>:${address_checks}>")
  add_link_options(-fsanitize=address,undefined)
endif()
