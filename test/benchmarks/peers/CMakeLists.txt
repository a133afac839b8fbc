# Adds a client to timeschur_benchmark for each peer that is asked for. Nothing else needs them.

option(TimeSchur_ENABLE_ODEINT "Benchmark against Boost.odeint" OFF)
set(TimeSchur_SUNDIALS_DIR "" CACHE PATH "Benchmark against the SUNDIALS 6 under this prefix")
set(TimeSchur_XBRAID_DIR "" CACHE PATH "Benchmark against the XBraid in this directory")

if(TimeSchur_ENABLE_ODEINT)
  find_path(TimeSchur_ODEINT_INCLUDE_DIR boost/numeric/odeint.hpp REQUIRED)
  target_sources(timeschur_benchmark PRIVATE Odeint.cpp)
  target_include_directories(timeschur_benchmark SYSTEM PRIVATE ${TimeSchur_ODEINT_INCLUDE_DIR})
  target_compile_definitions(timeschur_benchmark PRIVATE TIMESCHUR_HAS_ODEINT)
endif()

# These are not cached, so that changing a directory takes effect.
if(TimeSchur_SUNDIALS_DIR)
  find_path(sundials_headers cvode/cvode.h REQUIRED NO_CACHE
    HINTS ${TimeSchur_SUNDIALS_DIR} PATH_SUFFIXES include)
  # CVODES has all of CVODE.
  foreach(part cvodes arkode)
    find_library(${part}_library sundials_${part} REQUIRED NO_CACHE
      HINTS ${TimeSchur_SUNDIALS_DIR} PATH_SUFFIXES lib lib64)
    target_link_libraries(timeschur_benchmark PRIVATE ${${part}_library})
  endforeach()
  target_sources(timeschur_benchmark PRIVATE CvodesAdjoint.cpp SparseCvode.cpp Sundials.cpp)
  find_library(sunklu_library sundials_sunlinsolklu NO_CACHE
    HINTS ${TimeSchur_SUNDIALS_DIR} PATH_SUFFIXES lib lib64)
  find_path(klu_headers klu.h NO_CACHE PATH_SUFFIXES suitesparse)
  if(sunklu_library AND klu_headers)
    target_link_libraries(timeschur_benchmark PRIVATE ${sunklu_library})
    target_include_directories(timeschur_benchmark SYSTEM PRIVATE ${klu_headers})
    set_property(SOURCE SparseCvode.cpp TARGET_DIRECTORY timeschur_benchmark
      PROPERTY COMPILE_DEFINITIONS TIMESCHUR_HAS_SUNDIALS_KLU)
  endif()
  target_include_directories(timeschur_benchmark SYSTEM PRIVATE ${sundials_headers})
  target_compile_definitions(timeschur_benchmark PRIVATE TIMESCHUR_HAS_SUNDIALS)
endif()

if(TimeSchur_XBRAID_DIR)
  find_path(xbraid_headers braid.h REQUIRED NO_CACHE
    HINTS ${TimeSchur_XBRAID_DIR} PATH_SUFFIXES include braid)
  find_library(xbraid_library braid REQUIRED NO_CACHE
    HINTS ${TimeSchur_XBRAID_DIR} PATH_SUFFIXES lib braid)
  target_sources(timeschur_benchmark PRIVATE  PlateByXBraid.cpp XBraid.cpp)
  target_include_directories(timeschur_benchmark SYSTEM PRIVATE ${xbraid_headers})
  target_link_libraries(timeschur_benchmark PRIVATE ${xbraid_library})
  target_compile_definitions(timeschur_benchmark PRIVATE TIMESCHUR_HAS_XBRAID)
endif()
