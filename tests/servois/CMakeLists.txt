proust_add_tools_tests(servois_tests .)
target_link_libraries(servois_tests PRIVATE proust_conditions)
add_dependencies(servois_tests proust-verify proust-synth)
