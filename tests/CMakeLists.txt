find_package(Catch2 2.13 REQUIRED)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests/bin")

add_library(proust_test_main STATIC support/catch_main.cpp)
target_link_libraries(proust_test_main PUBLIC Catch2::Catch2)
target_compile_options(proust_test_main PRIVATE -O0)

add_subdirectory(runtime)
