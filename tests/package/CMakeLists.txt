proust_add_tools_tests(package_tests .)
add_dependencies(package_tests proust-verify proust-synth)
proust_mark_long(30 package_tests.scaffold_test)

if(PROUST_LINT)
  add_executable(package_consumer consumer/runtime_only.cpp)
  add_executable(package_tables consumer/tables.cpp)
  target_link_libraries(package_consumer PRIVATE Proust::runtime)
  add_executable(package_object consumer/object.cpp)
  target_link_libraries(package_object PRIVATE Bank)
  foreach(table kept tuned)
    proust_add_stand_in_table(${table} "using ${table} = map_64;")
    target_link_libraries(package_tables PRIVATE ${table})
  endforeach()
endif()

# Each works as a user would, outside the checkout, with the programs of this build.
if(PROUST_INSTALL AND PROJECT_IS_TOP_LEVEL)
  foreach(script installed fetched deb tutorial)
    add_test(NAME package.${script}
             COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/${script}.sh" "${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}")
    set_tests_properties(package.${script} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600
                                                      ENVIRONMENT "CXX=${CMAKE_CXX_COMPILER};PROUST_ADAPTERS=${adapters}")
    proust_mark_long(20 package.${script})
  endforeach()
endif()
