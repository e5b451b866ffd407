# proust-frontend, which translates a C++ class into a model. Only `clang/` includes Clang's headers.

# Clang's own CMake package would ask for every LLVM program, so the few files are found here.
file(GLOB clang_prefixes /usr/lib/llvm-19 /usr/lib/llvm-2[0-9])
list(SORT clang_prefixes)
find_path(PROUST_CLANG_INCLUDE_DIR clang/Tooling/Tooling.h HINTS ${clang_prefixes} PATH_SUFFIXES include)
if(PROUST_CLANG_INCLUDE_DIR)
  cmake_path(GET PROUST_CLANG_INCLUDE_DIR PARENT_PATH clang_prefix)
  find_library(PROUST_CLANG_LIBRARY clang-cpp HINTS "${clang_prefix}/lib" "${clang_prefix}/lib64")
  find_library(PROUST_LLVM_LIBRARY LLVM HINTS "${clang_prefix}/lib" "${clang_prefix}/lib64")
  file(GLOB clang_resources "${clang_prefix}/lib*/clang/*/include/stddef.h")
endif()
if(NOT PROUST_CLANG_LIBRARY OR NOT PROUST_LLVM_LIBRARY OR NOT clang_resources)
  message(FATAL_ERROR "PROUST_BUILD_FRONTEND needs Clang 19 or later as a library. On Debian, install "
                      "libclang-cpp19-dev, libclang-19-dev and llvm-19-dev; elsewhere set CMAKE_PREFIX_PATH.")
endif()
list(GET clang_resources 0 clang_resources)
string(REGEX REPLACE "/include/stddef.h$" "" clang_resources "${clang_resources}")

find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

# Nothing here is hot, so a quick build matters more.
add_compile_options(-O0)

proust_add_library(proust_clang clang)
target_include_directories(proust_clang SYSTEM PRIVATE "${PROUST_CLANG_INCLUDE_DIR}")
target_compile_definitions(proust_clang PRIVATE PROUST_CLANG_RESOURCES="${clang_resources}")
target_link_libraries(proust_clang PUBLIC proust_smt PRIVATE "${PROUST_CLANG_LIBRARY}" "${PROUST_LLVM_LIBRARY}")

proust_add_library(proust_translator graph lower steps emit)
target_link_libraries(proust_translator PUBLIC proust_smt PRIVATE proust_synthesis)

# The tests link this with a `main` that plants faults.
add_library(proust_frontend STATIC program/program.cpp)
target_compile_definitions(proust_frontend PRIVATE PROUST_VERSION="${PROJECT_VERSION}")
target_link_libraries(proust_frontend PUBLIC proust_clang proust_translator PRIVATE nlohmann_json::nlohmann_json)

add_executable(proust-frontend program/main.cpp)
target_link_libraries(proust-frontend PRIVATE proust_frontend)
