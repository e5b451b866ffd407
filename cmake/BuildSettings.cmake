# Settings for the project's own targets. Nothing here reaches a project that only uses the runtime.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

# Assertions stay on: a broken invariant must stop a proof, not pass it.
if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2")
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
else()
  add_compile_options(-UNDEBUG)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

if((CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12)
   OR (CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 14))
  if(PROUST_BUILD_TOOLS OR PROUST_BUILD_TESTS)
    message(FATAL_ERROR "Proust needs GCC 12 or Clang 14, or later, and this is ${CMAKE_CXX_COMPILER_VERSION}.")
  endif()
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 reports overlapping copies inside std::string's operator+ that cannot happen (GCC bug 105329).
  add_compile_options(-Wno-restrict)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Later versions guess that a Term, which is a handle, refers to the temporary number that it was made from.
  add_compile_options(-Wno-dangling-reference)
endif()
if(PROUST_WERROR)
  add_compile_options(-Werror)
endif()

# These only shorten a compile. The linter would not understand them.
set(proust_quick_options "")
if(PROJECT_IS_TOP_LEVEL AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT PROUST_LINT)
  # By default GCC collects garbage from 128 MiB on, and finds little.
  list(APPEND proust_quick_options --param=ggc-min-heapsize=786432)
  if(CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
    # Without inlining, each std::move and std::forward would be compiled as a function.
    list(APPEND proust_quick_options -ffold-simple-inlines)
  endif()
endif()
add_compile_options(${proust_quick_options})

# find_package's own test of the version would refuse a later major version of some packages.
macro(proust_require_package package oldest)
  find_package(${package} REQUIRED)
  if(${package}_VERSION VERSION_LESS ${oldest})
    message(FATAL_ERROR "Proust needs ${package} ${oldest} or later, and found ${${package}_VERSION}.")
  endif()
endmacro()

function(proust_say_missing package consequence)
  message(NOTICE "Proust: ${package} was not found, so ${consequence}.")
endfunction()

# Whatever generates a source file hangs on this target, so that the linter can build just those.
add_custom_target(proust_generated)

# A static library of all the sources in the given subfolders. They are compiled several at a time, because
# the standard headers and their templates take longer than a small file's own code.
function(proust_add_library name)
  list(TRANSFORM ARGN APPEND "/*.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_library(${name} STATIC ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON)
  if(NOT PROUST_LINT)
    set_target_properties(${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 24)
  endif()
endfunction()

# The linker keeps the first copy of an inline function that it meets. This puts the copies in optimized libraries
# before those in a program's own files, which are compiled with -O0.
function(proust_link_first target)
  foreach(library IN LISTS ARGN)
    target_link_options(${target} PRIVATE "LINKER:--whole-archive,$<TARGET_FILE:${library}>,--no-whole-archive")
  endforeach()
endfunction()

# For the linter, in place of a generated header, which would need a second build of the synthesizer.
function(proust_add_stand_in name content)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/stand-ins")
  file(CONFIGURE OUTPUT "${folder}/${name}.hpp" @ONLY CONTENT "// NOLINTBEGIN\n@content@\n// NOLINTEND\n")
  add_library(${name} INTERFACE)
  target_include_directories(${name} SYSTEM INTERFACE "${folder}")
  target_link_libraries(${name} INTERFACE Proust::runtime)
endfunction()

function(proust_add_stand_in_table name definition)
  proust_add_stand_in(${name} "#include <proust/tables/map_64.hpp>\nnamespace proust::tables { ${definition} }")
endfunction()
