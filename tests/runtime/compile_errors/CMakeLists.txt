# Each line `#if defined(CASE)  // error: TEXT` (or #elif) in this folder is a test. With CASE defined, the file must
# give one error, a short one, that starts with `proust: TEXT`.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})

set(case_line "^#(el)?if defined\\(([A-Z0-9_]+)\\) +// error: (.+)$")
foreach(source IN LISTS sources)
  file(STRINGS "${source}" lines REGEX "${case_line}")
  foreach(line IN LISTS lines)
    string(REGEX MATCH "${case_line}" line "${line}")
    string(TOLOWER ${CMAKE_MATCH_2} name)
    add_test(NAME runtime.compile_error.${name}
             COMMAND ${CMAKE_COMMAND} -DCOMPILER=${CMAKE_CXX_COMPILER} -DINCLUDE=${PROJECT_SOURCE_DIR}/runtime/include
                     -DSOURCES=${source} -DFLAG=-D${CMAKE_MATCH_2} "-DTEXT=${CMAKE_MATCH_3}"
                     -P ${CMAKE_CURRENT_SOURCE_DIR}/expect_one_error.cmake)
  endforeach()
endforeach()
