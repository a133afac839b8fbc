# Builds this example alone, against an installed TimeSchur.
cmake_minimum_required(VERSION 3.23)
set(CMAKE_BUILD_TYPE Release CACHE STRING "The kernels need optimization")
project(example LANGUAGES CXX)

find_package(TimeSchur REQUIRED)
add_executable(example main.cpp)
target_link_libraries(example PRIVATE TimeSchur::all_libs)
