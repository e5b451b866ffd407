# The harness that the tests and proust-bench share: histories and their checker, the deterministic scheduler, and
# every bundled object behind one interface.

add_library(proust_history STATIC history/checker.cpp history/history.cpp history/specification.cpp)
target_include_directories(proust_history PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}/..")
target_link_libraries(proust_history PUBLIC Proust::runtime)

# One build of the catalog and the experiment. Sanitizers and the scheduler each need their own.
function(proust_add_subjects name)
  set(sources catalog.cpp experiment.cpp)
  list(TRANSFORM sources PREPEND "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/subjects/")
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC proust_history)
  # Dozens of instantiations: optimizing them would take longer than it saves.
  target_compile_options(${name} PRIVATE -Og -fno-inline)
  # Each unit compiles the runtime's core again.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON)
endfunction()

proust_add_subjects(proust_subjects)
target_link_libraries(proust_subjects PUBLIC proust_adapters)

# A build of the runtime under the deterministic scheduler, with these hooks.
function(proust_add_scheduler name hooks)
  add_library(${name} STATIC "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/schedule/scheduler.cpp")
  target_compile_definitions(${name} PUBLIC "PROUST_HOOKS_HEADER=\"${hooks}\"")
  target_compile_options(${name} PRIVATE -U_FORTIFY_SOURCE)  # which forbids a longjmp to another stack
  target_link_libraries(${name} PUBLIC proust_history)
endfunction()

if(PROUST_BUILD_TESTS)
  proust_add_scheduler(proust_scheduler testing/sabotage/rules.hpp)
endif()
