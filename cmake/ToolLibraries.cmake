# Finds the libraries of proust-verify and proust-synth. docs/install.md lists the oldest version of each.

proust_require_package(fmt 9)
proust_require_package(CLI11 2.1)
proust_require_package(nlohmann_json 3.11)
proust_require_package(yaml-cpp 0.7)
find_package(Iconv REQUIRED)
find_package(Threads REQUIRED)

# Makes the target proust_<library> for a library that has no CMake package. `oldest` is tested by the preprocessor,
# as `condition` on the macros of `header`.
include(CheckCXXSourceCompiles)
function(proust_require_library library oldest header condition)
  string(TOUPPER "PROUST_${library}" prefix)
  find_library(${prefix}_LIBRARY ${library})
  find_path(${prefix}_INCLUDE_DIR ${header})
  if(NOT ${prefix}_LIBRARY OR NOT ${prefix}_INCLUDE_DIR)
    message(FATAL_ERROR "Proust's tools need the library ${library} ${oldest} or later, with its header ${header}. "
                        "Install lib${library}-dev or its like, as `./dev build` does, or set PROUST_BUILD_TOOLS=OFF.")
  endif()
  set(CMAKE_REQUIRED_INCLUDES "${${prefix}_INCLUDE_DIR}")
  check_cxx_source_compiles("#include <${header}>\n#if !(${condition})\n#error\n#endif\nint main() {}" ${prefix}_IS_RECENT)
  if(NOT ${prefix}_IS_RECENT)
    unset(${prefix}_IS_RECENT CACHE)
    message(FATAL_ERROR "Proust needs ${library} ${oldest} or later; the one in ${${prefix}_INCLUDE_DIR} is older.")
  endif()
  add_library(proust_${library} INTERFACE)
  target_include_directories(proust_${library} SYSTEM INTERFACE "${${prefix}_INCLUDE_DIR}")
  target_link_libraries(proust_${library} INTERFACE "${${prefix}_LIBRARY}")
endfunction()

proust_require_library(z3 4.8.12 z3_version.h "Z3_MAJOR_VERSION * 10000 + Z3_MINOR_VERSION * 100 + Z3_BUILD_NUMBER >= 40812")
proust_require_library(gmp 6 gmp.h "__GNU_MP_VERSION >= 6")
proust_require_library(cadical 1.5.3 cadical.hpp 1) # That version's header has no macro to tell it by.

find_program(PROUST_CVC5_PROGRAM cvc5)
if(NOT PROUST_CVC5_PROGRAM)
  proust_say_missing(cvc5 "the tools and their tests use Z3 alone until it is on PATH")
endif()
