# Warns a project that would compile its models' kernels without optimization by an oversight. The
# installed package reads this file too.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND NOT CMAKE_CXX_FLAGS MATCHES "-O")
  message(WARNING "This project has no build type, so TimeSchur's kernels are compiled without "
    "optimization, and solving in parallel is then slower than stepping. "
    "Configure with -DCMAKE_BUILD_TYPE=Release.")
endif()
