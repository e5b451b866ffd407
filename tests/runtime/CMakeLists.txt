function(proust_add_runtime_tests name)
  add_executable(${name} ${ARGN})
  target_include_directories(${name} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE proust_test_main)
  target_compile_options(${name} PRIVATE -O0)
  # The files share Catch2's header, the runtime's, and many instantiations.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

file(GLOB behaviour CONFIGURE_DEPENDS core/*_test.cpp objects/*_test.cpp adapters/*_test.cpp testing/*_test.cpp
     wrap/*_test.cpp)
proust_add_runtime_tests(runtime_tests ${behaviour} stress/growth_test.cpp stress/reclaiming_test.cpp
                         stress/stress_test.cpp
                         support/allocations.cpp)
target_link_libraries(runtime_tests PRIVATE proust_subjects)
if(CMAKE_CROSSCOMPILING_EMULATOR)  # qemu-user 7.2 fails an assertion of its own when a fork's child starts a thread.
  set(not_emulated "~the child of a fork*")
endif()
add_test(NAME runtime.behaviour COMMAND runtime_tests ${not_emulated})
find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME runtime.layers
         COMMAND "${Python3_EXECUTABLE}" -B ${CMAKE_CURRENT_SOURCE_DIR}/layers.py ${PROJECT_SOURCE_DIR}/runtime/include/proust)

if(TARGET Proust::tbb)
  add_executable(runtime_isolated_tasks core/isolated_tasks.cpp)
  target_compile_definitions(runtime_isolated_tasks PRIVATE PROUST_ISOLATE_TBB_TASKS)
  target_link_libraries(runtime_isolated_tasks PRIVATE Proust::tbb)
  add_test(NAME runtime.isolated_tasks COMMAND runtime_isolated_tasks)
endif()

# The same runtime, compiled with the hooks of the deterministic scheduler.
proust_add_runtime_tests(runtime_opacity_tests
  opacity/automaton.cpp opacity/automaton_subject.cpp opacity/opacity_test.cpp opacity/progress_test.cpp
  opacity/repeats_test.cpp opacity/sizing_test.cpp opacity/snapshot_test.cpp opacity/waking_test.cpp)
if(PROUST_LINT)
  target_link_libraries(runtime_opacity_tests PRIVATE proust_scheduler)
else()
  set_source_files_properties(opacity/automaton.cpp PROPERTIES COMPILE_OPTIONS -O1)
  proust_add_subjects(proust_scheduled_subjects)
  target_link_libraries(proust_scheduled_subjects PUBLIC proust_scheduler)
  target_link_libraries(runtime_opacity_tests PRIVATE proust_scheduled_subjects)
endif()
foreach(group bundled random controls progress)
  add_test(NAME runtime.opacity.${group} COMMAND runtime_opacity_tests "[${group}]")
endforeach()

function(proust_sanitize target sanitizers)
  target_link_libraries(${target} PRIVATE proust_history proust_adapters)
  if(CMAKE_CROSSCOMPILING_EMULATOR)  # Under qemu-user the sanitizers cannot lay out their memory or stop threads.
    return()
  endif()
  target_compile_options(${target} PRIVATE -fsanitize=${sanitizers} -fno-sanitize-recover=all)
  if(sanitizers MATCHES address AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT PROUST_LINT)
    # A call for each check compiles faster than the same check inline.
    target_compile_options(${target} PRIVATE --param=asan-instrumentation-with-call-threshold=0)
  endif()
  if(sanitizers MATCHES undefined AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    target_compile_options(${target} PRIVATE "-fsanitize-ignorelist=${CMAKE_CURRENT_SOURCE_DIR}/sanitizer_exceptions.txt")
  endif()
  target_link_options(${target} PRIVATE -fsanitize=${sanitizers})
endfunction()

file(GLOB lifetimes CONFIGURE_DEPENDS lifetimes/*.cpp)
proust_add_runtime_tests(runtime_lifetime_tests ${lifetimes})
proust_sanitize(runtime_lifetime_tests address,undefined)
add_test(NAME runtime.lifetimes COMMAND runtime_lifetime_tests)

function(proust_add_sanitized_stress name sanitizers)
  proust_add_runtime_tests(runtime_${name}_tests objects/lanes_test.cpp stress/few_variants.cpp
                           stress/growth_test.cpp stress/logging_test.cpp stress/reclaiming_test.cpp
                           stress/snapshot_test.cpp stress/stress_test.cpp ${ARGN})
  proust_sanitize(runtime_${name}_tests ${sanitizers})
  add_test(NAME runtime.stress.${name} COMMAND runtime_${name}_tests)
endfunction()

if(NOT PROUST_LINT AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  proust_add_sanitized_stress(tsan thread)
  proust_add_sanitized_stress(asan address,undefined core/atomically_test.cpp)
  set_tests_properties(runtime.stress.tsan PROPERTIES ENVIRONMENT TSAN_OPTIONS=halt_on_error=1)
endif()

add_library(runtime_misfits OBJECT wrap/misfits.cpp)
target_compile_options(runtime_misfits PRIVATE -O0)
target_link_libraries(runtime_misfits PRIVATE proust_history)
if(PROUST_LINT)
  target_sources(runtime_misfits PRIVATE stress/few_variants.cpp)
endif()

function(proust_expect_compile_error case message)
  string(TOLOWER ${case} name)
  add_test(NAME runtime.compile_error.${name}
           COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only -D${case} -I${PROJECT_SOURCE_DIR}/runtime
                   -I${PROJECT_SOURCE_DIR}/runtime/include ${CMAKE_CURRENT_SOURCE_DIR}/wrap/misfits.cpp)
  set_tests_properties(runtime.compile_error.${name} PROPERTIES PASS_REGULAR_EXPRESSION "error: [^\n]*proust: ${message}")
endfunction()

proust_expect_compile_error(PAIRWISE "the table is only proved `pairwise`")
proust_expect_compile_error(NOT_A_TABLE "this is not a table")
proust_expect_compile_error(OTHER_FORMAT "the table's format does not match")
proust_expect_compile_error(OTHER_MODEL "a Map needs a table of the map model")
proust_expect_compile_error(NO_SUCH_METHOD "the table has no method of this name")
proust_expect_compile_error(OTHER_ARITY "the table's method takes another number of arguments")
proust_expect_compile_error(NO_OBSERVER "the table uses an observer")
proust_expect_compile_error(NO_INVERSE "an eager object needs an inverse")
proust_expect_compile_error(NO_SHADOW "a lazy object needs a shadow copy")

add_subdirectory(compile_errors)
add_subdirectory(plugins)

if(PROUST_BUILD_BENCH)
  add_subdirectory(bench)
  add_subdirectory(orders)
  if(PROUST_BUILD_TOOLS AND TARGET proust_seen_accesses)
    add_subdirectory(sharing)
  endif()
endif()

get_property(tests DIRECTORY PROPERTY TESTS)
set_tests_properties(${tests} PROPERTIES TIMEOUT 600)
