if(PROUST_LINT)
  add_library(runtime_plugin_sources OBJECT host.cpp plugin.cpp)
  target_link_libraries(runtime_plugin_sources PRIVATE Proust::runtime)
  return()
endif()

# Each compiler builds the hosts in turn, and the other one some of the plugins.
set(compilers g++ clang++)
set(others clang++ g++)
foreach(compiler other IN ZIP_LISTS compilers others)
  string(REPLACE ++ xx name ${compiler})
  add_test(NAME runtime.plugins.${name}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run.sh ${PROJECT_SOURCE_DIR}/runtime/include ${name} ${compiler} ${other})
  set_tests_properties(runtime.plugins.${name} PROPERTIES TIMEOUT 600)
endforeach()
