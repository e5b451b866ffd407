proust_add_tools_tests(object_tests .)
target_link_libraries(object_tests PRIVATE proust_scaffold)
add_dependencies(object_tests proust-synth)
proust_mark_long(20 object_tests.validation_test object_tests.state_test)

# Only generated code includes these headers, and the linter has none.
if(PROUST_LINT)
  file(CONFIGURE OUTPUT headers.cpp CONTENT
       "#include <proust/conformance/bench.hpp>\n#include <proust/conformance/object_test.hpp>\n#include <proust/generated/engine.hpp>\n")
  add_library(object_headers OBJECT "${CMAKE_CURRENT_BINARY_DIR}/headers.cpp")
  target_link_libraries(object_headers PRIVATE Proust::runtime)
endif()
