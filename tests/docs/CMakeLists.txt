# pages.py says how each kind of block in the manual is checked.
if(PROUST_LINT)
  return()
endif()
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

file(GLOB_RECURSE pages CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/docs/*.md")
add_custom_command(OUTPUT readme.cpp readme.txt manual.cpp manual.txt
  COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/snippets.py" "${PROJECT_SOURCE_DIR}" .
  DEPENDS snippets.py pages.py "${PROJECT_SOURCE_DIR}/README.md" ${pages}
  VERBATIM)
add_custom_target(docs_snippets DEPENDS readme.cpp manual.cpp)

foreach(name readme manual)
  add_executable(docs_${name} ${name}.cpp)
  add_dependencies(docs_${name} docs_snippets)
  target_compile_options(docs_${name} PRIVATE -O0)
  target_link_libraries(docs_${name} PRIVATE Proust::runtime)
  add_test(NAME docs.${name} COMMAND bash -o pipefail -c [["$@" | diff "$0" -]] ${name}.txt
                                     ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:docs_${name}>)
  set_tests_properties(docs.${name} PROPERTIES TIMEOUT 60)
endforeach()
target_link_libraries(docs_manual PRIVATE proust_adapters)

set(programs "")
foreach(program proust-verify proust-synth proust-bench)
  if(TARGET ${program})
    list(APPEND programs $<TARGET_FILE:${program}>)
  endif()
endforeach()
add_test(NAME docs.pages
         COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/check_pages.py" "${PROJECT_SOURCE_DIR}" ${programs})
