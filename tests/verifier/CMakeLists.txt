proust_add_tools_tests(verifier_tests .)
add_dependencies(verifier_tests proust-verify)
