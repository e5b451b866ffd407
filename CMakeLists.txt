cmake_minimum_required(VERSION 3.22)
project(Proust VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Verified conflict abstractions for transactions over concurrent containers")

option(PROUST_BUILD_TOOLS "Build proust-verify and proust-synth (needs Z3)" ${PROJECT_IS_TOP_LEVEL})
option(PROUST_BUILD_TESTS "Build the tests and the examples" ${PROJECT_IS_TOP_LEVEL})
option(PROUST_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/BuildSettings.cmake)

add_subdirectory(runtime)
if(PROUST_BUILD_TOOLS)
  add_subdirectory(verifier)
  add_subdirectory(synth)
endif()
if(PROUST_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  if(PROUST_BUILD_TOOLS)
    add_subdirectory(examples)
  endif()
endif()
