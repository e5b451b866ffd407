proust_require_package(Catch2 2.13)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests/bin")

# For the compilers that tests start.
list(JOIN proust_quick_options " " quick_flags)

# For the scripts: the adapters whose libraries are installed.
set(adapters "")
foreach(adapter tbb cuckoo)
  if(TARGET Proust::${adapter})
    string(STRIP "${adapters} ${adapter}" adapters)
  endif()
endforeach()

add_library(proust_catch STATIC support/catch_runner.cpp)
target_link_libraries(proust_catch PUBLIC Catch2::Catch2)
target_include_directories(proust_catch PUBLIC "${PROJECT_SOURCE_DIR}")
target_compile_definitions(proust_catch PUBLIC PROUST_CATCH_VERSION=${Catch2_VERSION_MAJOR})
target_compile_options(proust_catch PRIVATE -O0)
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 22)
  target_compile_options(proust_catch PUBLIC -Wno-c2y-extensions)  # Catch2's macros use __COUNTER__.
endif()

add_library(proust_test_main STATIC support/catch_main.cpp)
target_link_libraries(proust_test_main PUBLIC proust_catch)

# CTest starts these first, so that no core waits for one of them at the end. `seconds` only sets their order.
function(proust_mark_long seconds)
  set_tests_properties(${ARGN} PROPERTIES COST ${seconds})
endfunction()

add_subdirectory(compatibility)
add_subdirectory(runtime)
add_subdirectory(docs)

if(PROUST_BUILD_TOOLS)
  add_library(proust_tools_test_main STATIC support/tools_main.cpp support/tools.cpp support/compiling.cpp)
  target_compile_definitions(proust_tools_test_main PRIVATE PROUST_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                            PROUST_BIN_DIR="${PROJECT_BINARY_DIR}/bin"
                                                            PROUST_TEST_CXX="${CMAKE_CXX_COMPILER}"
                                                            PROUST_TEST_CXX_FLAGS="${quick_flags}")
  target_compile_options(proust_tools_test_main PUBLIC -O0)
  target_link_libraries(proust_tools_test_main PUBLIC proust_catch proust_verifier)

  # Version 3 does this by itself.
  if(Catch2_VERSION VERSION_LESS 3)
    set(fail_if_no_test --warn NoTests)
  endif()

  # One test program from all the sources in `folder`, with one CTest test for each file.
  function(proust_add_tools_tests name folder)
    file(GLOB sources CONFIGURE_DEPENDS "${folder}/*.cpp")
    add_executable(${name} ${sources})
    target_link_libraries(${name} PRIVATE proust_tools_test_main)
    # Catch2's header dominates the time to compile a test file.
    set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    proust_link_first(${name} proust_smt proust_verifier)
    list(FILTER sources INCLUDE REGEX "_test\\.cpp$")
    foreach(source IN LISTS sources)
      cmake_path(GET source STEM file)
      add_test(NAME ${name}.${file} COMMAND ${name} --filenames-as-tags ${fail_if_no_test} "[#${file}]")
    endforeach()
  endfunction()

  add_subdirectory(verifier)
  add_subdirectory(servois)
  add_subdirectory(package)
  add_subdirectory(synth)
  add_subdirectory(objects)
  if(PROUST_BUILD_FRONTEND)
    add_subdirectory(frontend)
  endif()
endif()
