# Adds a client to timeschur_benchmark for each peer that is asked for. Nothing else needs them.

option(TimeSchur_ENABLE_ODEINT "Benchmark against Boost.odeint" OFF)
option(TimeSchur_ENABLE_SUNDIALS "Benchmark against CVODE and ARKODE of SUNDIALS 6" OFF)
set(TimeSchur_XBRAID_DIR "" CACHE PATH "Benchmark against the XBraid in this directory")

if(TimeSchur_ENABLE_ODEINT)
  find_path(TimeSchur_ODEINT_INCLUDE_DIR boost/numeric/odeint.hpp REQUIRED)
  target_sources(timeschur_benchmark PRIVATE Odeint.cpp)
  target_include_directories(timeschur_benchmark SYSTEM PRIVATE ${TimeSchur_ODEINT_INCLUDE_DIR})
  target_compile_definitions(timeschur_benchmark PRIVATE TIMESCHUR_HAS_ODEINT)
endif()

if(TimeSchur_ENABLE_SUNDIALS)
  find_path(TimeSchur_SUNDIALS_INCLUDE_DIR cvode/cvode.h REQUIRED)
  foreach(part cvode arkode)
    find_library(TimeSchur_SUNDIALS_${part} sundials_${part} REQUIRED)
    target_link_libraries(timeschur_benchmark PRIVATE ${TimeSchur_SUNDIALS_${part}})
  endforeach()
  target_sources(timeschur_benchmark PRIVATE Sundials.cpp)
  target_include_directories(timeschur_benchmark SYSTEM PRIVATE ${TimeSchur_SUNDIALS_INCLUDE_DIR})
  target_compile_definitions(timeschur_benchmark PRIVATE TIMESCHUR_HAS_SUNDIALS)
endif()

if(TimeSchur_XBRAID_DIR)
  find_path(TimeSchur_XBRAID_INCLUDE_DIR braid.h REQUIRED
    HINTS ${TimeSchur_XBRAID_DIR} PATH_SUFFIXES include braid)
  find_library(TimeSchur_XBRAID_LIBRARY braid REQUIRED
    HINTS ${TimeSchur_XBRAID_DIR} PATH_SUFFIXES lib braid)
  target_sources(timeschur_benchmark PRIVATE XBraid.cpp)
  target_include_directories(timeschur_benchmark SYSTEM PRIVATE ${TimeSchur_XBRAID_INCLUDE_DIR})
  target_link_libraries(timeschur_benchmark PRIVATE ${TimeSchur_XBRAID_LIBRARY})
  target_compile_definitions(timeschur_benchmark PRIVATE TIMESCHUR_HAS_XBRAID)
endif()
