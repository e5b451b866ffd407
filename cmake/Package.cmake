# `cpack` in the build folder makes a Debian package of all that Install.cmake installs.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME proust)
set(CPACK_PACKAGE_CONTACT "The Proust authors")
set(CPACK_PACKAGE_DESCRIPTION
    "proust-verify proves a conflict table against an SMT model of an object,
proust-synth synthesizes one, and a header-only C++20 runtime uses the table
to run the object in transactions.")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_STRIP_FILES ON)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/\\.git(/|$)" "^${PROJECT_SOURCE_DIR}/build[^/]*/")
set(CPACK_VERBATIM_VARIABLES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cvc5, cmake (>= ${CMAKE_MINIMUM_REQUIRED_VERSION}), g++, libtbb-dev, libcuckoo-dev")
# dpkg-shlibdeps reads the dependencies off the programs.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ${has_programs})
if(PROUST_CLANG_INCLUDE_DIR MATCHES "^/usr/lib/llvm-([0-9]+)/" AND TARGET proust-frontend)
  # The front end reads Clang's own headers each time it runs.
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libclang-common-${CMAKE_MATCH_1}-dev, g++")
endif()
if(NOT has_programs)
  set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE all)
endif()

include(CPack)
