# What a release documents and what it wrote must keep working. stored/ holds that output byte for byte: never edit or
# regenerate it. stored/objects/ is from commit 5e8a754, and the rest from commit c8ee2c9.

function(proust_add_compatibility_test name source)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" ARGUMENTS)
  add_executable(compatibility_${name} ${source})
  target_include_directories(compatibility_${name} SYSTEM PRIVATE stored/tables stored/objects)
  target_compile_options(compatibility_${name} PRIVATE -O0)
  target_link_libraries(compatibility_${name} PRIVATE Proust::runtime)
  add_test(NAME compatibility.${name} COMMAND compatibility_${name} ${arg_ARGUMENTS})
endfunction()

proust_add_compatibility_test(transactions transactions.cpp)
proust_add_compatibility_test(objects objects.cpp)
proust_add_compatibility_test(late_declarations late_declarations.cpp)
proust_add_compatibility_test(wrapping wrapping.cpp)
proust_add_compatibility_test(odd_arguments odd_arguments.cpp)
target_link_libraries(compatibility_objects PRIVATE proust_adapters)
if(TARGET Proust::tbb)
  proust_add_compatibility_test(tasks tasks.cpp)
  target_link_libraries(compatibility_tasks PRIVATE Proust::tbb)
endif()
proust_add_compatibility_test(generated_objects generated_objects.cpp)
if(NOT PROUST_LINT)
  proust_add_compatibility_test(generated stored/stockroom/stock_test.cpp)
  proust_add_compatibility_test(threaded_test stored/objects/stock_test.cpp)
  foreach(model bank stock)
    proust_add_compatibility_test(${model}_bench stored/objects/${model}_bench.cpp
                                  ARGUMENTS --histories 4 --ops 200 --runs 1)
  endforeach()
endif()

# One CTest test for each class in programs.py.
set(groups "")
if(PROUST_BUILD_TOOLS)
  list(APPEND groups Verify Synth Stored Functions)
endif()
if(PROUST_BUILD_BENCH)
  list(APPEND groups Bench)
endif()
if(groups)
  find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)
endif()
foreach(group IN LISTS groups)
  string(TOLOWER ${group} name)
  add_test(NAME compatibility.programs.${name}
           COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/programs.py" ${group})
  set_tests_properties(compatibility.programs.${name} PROPERTIES ENVIRONMENT
    "PROUST_BIN=${PROJECT_BINARY_DIR}/bin;PROUST_SOURCE=${PROJECT_SOURCE_DIR};PROUST_ADAPTERS=${adapters};CXX=${CMAKE_CXX_COMPILER}")
endforeach()

get_property(tests DIRECTORY PROPERTY TESTS)
set_tests_properties(${tests} PROPERTIES TIMEOUT 600)
