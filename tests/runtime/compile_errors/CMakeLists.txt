function(proust_expect_one_error name sources flag text most_bytes)
  add_test(NAME runtime.compile_error.${name}
           COMMAND ${CMAKE_COMMAND} -DCOMPILER=${CMAKE_CXX_COMPILER} -DINCLUDE=${PROJECT_SOURCE_DIR}/runtime/include
                   -DSOURCES=${sources} -DFLAG=${flag} "-DTEXT=${text}" -DMOST_BYTES=${most_bytes} ${ARGN}
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/expect_one_error.cmake)
endfunction()

set(every_header "${PROJECT_SOURCE_DIR}/runtime/include/*.hpp")
proust_expect_one_error(cxx17 "${every_header}" -std=c++17 "proust: the runtime needs C++20" 4000)
proust_expect_one_error(no_exceptions "${every_header}" -fno-exceptions
                        "proust: the runtime aborts transactions with exceptions" 4000)

# Each line `#if defined(CASE)  // error: TEXT` (or #elif) in this folder is a test. With CASE defined, the file must
# give one error, a short one, that starts with `proust: TEXT`. With `// compiler: TEXT` the one error is the
# compiler's own, which lists its candidates. Clang goes on to reject that function's callers, so only its first counts.
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  set(after_own_error -DSTOP=-Wfatal-errors)
endif()
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})

set(case_line "^#(el)?if defined\\(([A-Z0-9_]+)\\) +// (error|compiler): (.+)$")
foreach(source IN LISTS sources)
  file(STRINGS "${source}" lines REGEX "${case_line}")
  foreach(line IN LISTS lines)
    string(REGEX MATCH "${case_line}" line "${line}")
    string(TOLOWER ${CMAKE_MATCH_2} name)
    if(CMAKE_MATCH_3 STREQUAL error)
      proust_expect_one_error(${name} "${source}" -D${CMAKE_MATCH_2} "proust: ${CMAKE_MATCH_4}" 4000)
    else()
      proust_expect_one_error(${name} "${source}" -D${CMAKE_MATCH_2} "${CMAKE_MATCH_4}" 12000 ${after_own_error})
    endif()
  endforeach()
endforeach()
