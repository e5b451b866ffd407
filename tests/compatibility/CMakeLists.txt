# What release 0.1.0 documents and what it wrote must keep working. These tests use nothing else, so they pass against
# that release too. stored/ holds its output byte for byte: never edit or regenerate it.

function(proust_add_compatibility_test name)
  add_executable(compatibility_${name} ${ARGN})
  target_include_directories(compatibility_${name} SYSTEM PRIVATE stored/tables)
  target_compile_options(compatibility_${name} PRIVATE -O0)
  target_link_libraries(compatibility_${name} PRIVATE Proust::runtime)
  add_test(NAME compatibility.${name} COMMAND compatibility_${name})
endfunction()

proust_add_compatibility_test(transactions transactions.cpp)
proust_add_compatibility_test(objects objects.cpp)
proust_add_compatibility_test(late_declarations late_declarations.cpp)
proust_add_compatibility_test(wrapping wrapping.cpp)
target_link_libraries(compatibility_objects PRIVATE Proust::tbb Proust::cuckoo)
proust_add_compatibility_test(tasks tasks.cpp)
target_link_libraries(compatibility_tasks PRIVATE Proust::tbb)
if(NOT PROUST_LINT)
  proust_add_compatibility_test(generated stored/stockroom/stock_test.cpp)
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
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
endif()
foreach(group IN LISTS groups)
  string(TOLOWER ${group} name)
  add_test(NAME compatibility.programs.${name}
           COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/programs.py" ${group})
  set_tests_properties(compatibility.programs.${name} PROPERTIES ENVIRONMENT
    "PROUST_BIN=${PROJECT_BINARY_DIR}/bin;PROUST_SOURCE=${PROJECT_SOURCE_DIR};CXX=${CMAKE_CXX_COMPILER}")
endforeach()

get_property(tests DIRECTORY PROPERTY TESTS)
set_tests_properties(${tests} PROPERTIES TIMEOUT 600)
