# A TriBITS project that stands in for Trilinos. It has no packages of its own, and presents those
# of an installed Trilinos 13 as external ones. Put TimeSchur in this folder as an extra repository.
cmake_minimum_required(VERSION 3.23)
include("${CMAKE_CURRENT_SOURCE_DIR}/ProjectName.cmake")
project(${PROJECT_NAME} NONE)

set(Host_TRIBITS_DIR "" CACHE PATH "The folder that holds TriBITS.cmake")
if(NOT EXISTS "${Host_TRIBITS_DIR}/TriBITS.cmake")
  message(FATAL_ERROR "Set Host_TRIBITS_DIR to the folder that holds TriBITS.cmake")
endif()

# As in Trilinos.
set(Host_ENABLE_Fortran_DEFAULT OFF)
set(Host_ENABLE_INSTALL_CMAKE_CONFIG_FILES_DEFAULT ON)
set(CMAKE_CXX_STANDARD 17 CACHE STRING "The C++ standard")
set(TPL_ENABLE_MPI ON CACHE BOOL "TimeSchur needs MPI")

include("${Host_TRIBITS_DIR}/TriBITS.cmake")
tribits_project()
