add_library(proust_caches STATIC caches.cpp)
target_compile_options(proust_caches PRIVATE -O2)
target_link_libraries(proust_caches PUBLIC proust_history)

# The flag is refused beside another sanitizer, and under the real one its functions are taken.
include(CheckCXXCompilerFlag)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
check_cxx_compiler_flag(-fsanitize=thread PROUST_HAS_ACCESS_CALLS)
if(PROUST_HAS_ACCESS_CALLS AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
  set(proust_sees_accesses ON PARENT_SCOPE)
  target_sources(proust_caches PRIVATE accesses.cpp)
endif()

# Has every access in the target's code go to Caches::report.
function(proust_report_accesses target)
  target_compile_options(${target} PRIVATE -fsanitize=thread
                         "$<$<CXX_COMPILER_ID:GNU>:-Wno-tsan;--param=tsan-instrument-func-entry-exit=0>")
  target_link_libraries(${target} PRIVATE proust_caches)
endfunction()
