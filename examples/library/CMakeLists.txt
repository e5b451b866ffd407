# A project of its own, for an installed Proust that has the front end.
cmake_minimum_required(VERSION 3.22)
project(LibraryExample CXX)
find_package(Proust REQUIRED)
enable_testing()

proust_add_object(Library MODEL library.hpp HEADER library_tx.hpp TEST library_test)

add_executable(library main.cpp)
target_link_libraries(library PRIVATE Library)
