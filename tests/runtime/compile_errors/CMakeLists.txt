function(proust_expect_one_error name sources flag text)
  add_test(NAME runtime.compile_error.${name}
           COMMAND ${CMAKE_COMMAND} -DCOMPILER=${CMAKE_CXX_COMPILER} -DINCLUDE=${PROJECT_SOURCE_DIR}/runtime/include
                   -DSOURCES=${sources} -DFLAG=${flag} "-DTEXT=${text}"
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/expect_one_error.cmake)
endfunction()

set(every_header "${PROJECT_SOURCE_DIR}/runtime/include/*.hpp")
proust_expect_one_error(cxx17 "${every_header}" -std=c++17 "the runtime needs C++20")
proust_expect_one_error(no_exceptions "${every_header}" -fno-exceptions "the runtime aborts transactions with exceptions")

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
    proust_expect_one_error(${name} "${source}" -D${CMAKE_MATCH_2} "${CMAKE_MATCH_3}")
  endforeach()
endforeach()
