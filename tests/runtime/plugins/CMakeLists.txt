if(PROUST_LINT)
  add_library(runtime_plugin_sources OBJECT host.cpp plugin.cpp)
  target_link_libraries(runtime_plugin_sources PRIVATE Proust::runtime)
  return()
endif()

# The build's compiler and one of the other family, from the same folder if it is there. Each builds the hosts in turn,
# and the other one some of the plugins.
if(CMAKE_CROSSCOMPILING)
  return()
endif()
set(other_name clang++)
if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  set(other_name g++)
endif()
cmake_path(GET CMAKE_CXX_COMPILER PARENT_PATH compiler_folder)
find_program(PROUST_OTHER_COMPILER ${other_name} HINTS "${compiler_folder}")

function(proust_add_plugin_test name compiler other)
  add_test(NAME runtime.plugins.${name}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run.sh ${PROJECT_SOURCE_DIR}/runtime/include ${name} ${compiler} ${other})
  set_tests_properties(runtime.plugins.${name} PROPERTIES TIMEOUT 600)
endfunction()

if(PROUST_OTHER_COMPILER)
  proust_add_plugin_test(own_host "${CMAKE_CXX_COMPILER}" "${PROUST_OTHER_COMPILER}")
  proust_add_plugin_test(other_host "${PROUST_OTHER_COMPILER}" "${CMAKE_CXX_COMPILER}")
else()
  proust_say_missing(${other_name} "plugins are tested with one compiler")
  proust_add_plugin_test(own_host "${CMAKE_CXX_COMPILER}" "${CMAKE_CXX_COMPILER}")
endif()
