# An outside project. It fetches Proust from PROUST_URL if that is set, and finds the installed package if not.
cmake_minimum_required(VERSION 3.22)
project(Consumer LANGUAGES CXX)

if(PROUST_URL)
  include(FetchContent)
  FetchContent_Declare(Proust GIT_REPOSITORY "${PROUST_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(Proust)
else()
  find_package(Proust 0.1 REQUIRED COMPONENTS ${ADAPTERS})
endif()

enable_testing()
# The compiler would hide the warnings of a system header.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)
add_executable(runtime_only runtime_only.cpp)
target_compile_options(runtime_only PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror)
target_link_libraries(runtime_only PRIVATE Proust::runtime)
add_test(NAME runtime_only COMMAND runtime_only)

add_library(no_flags_of_its_own OBJECT EXCLUDE_FROM_ALL runtime_only.cpp)
target_link_libraries(no_flags_of_its_own PRIVATE Proust::runtime)

if(WITH_TABLES)
  proust_add_table(kept MODEL flag.smt2 KEEP_TABLE)
  proust_add_table(tuned MODEL counter M 2 GUARANTEE pairwise MODES rw WORKLOAD workload.json)
  proust_add_table(inline_workload MODEL counter WORKLOAD [[{"mix": {"incr": 9,
                                                                     "decr": 1}}]])
  add_executable(tables tables.cpp)
  target_link_libraries(tables PRIVATE kept tuned)
  proust_verify(flag_is_sound MODEL flag.smt2 REPORT flag.html)
  proust_verify(threshold_is_pairwise MODEL counter-threshold GUARANTEE pairwise)
endif()

if(WITH_OBJECTS)
  proust_add_object(Bank MODEL bank M 8)
  add_executable(object object.cpp)
  target_link_libraries(object PRIVATE Bank)
  proust_add_bench(counter_bench MODEL counter WORKLOAD incr=9,decr=1)
  target_compile_options(counter_bench PRIVATE -O0)
endif()
