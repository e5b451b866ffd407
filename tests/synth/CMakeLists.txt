proust_add_tools_tests(synth_tests .)
target_compile_definitions(synth_tests PRIVATE PROUST_CXX="${CMAKE_CXX_COMPILER}")
target_link_libraries(synth_tests PRIVATE proust_synthesis)
proust_link_first(synth_tests proust_workload proust_synthesis)
add_dependencies(synth_tests proust-verify proust-synth)

proust_mark_long(90 synth_tests.bundled_test)
proust_mark_long(10 synth_tests.finite_test synth_tests.guard_types_test synth_tests.keys_test
                 synth_tests.result_keys_test synth_tests.runtime_tables_test)
