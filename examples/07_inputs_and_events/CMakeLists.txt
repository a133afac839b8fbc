# Builds this example alone, against an installed TimeSchur.
cmake_minimum_required(VERSION 3.23)
project(example LANGUAGES CXX)

find_package(TimeSchur REQUIRED)
add_executable(example main.cpp)
target_link_libraries(example PRIVATE TimeSchur::all_libs)
