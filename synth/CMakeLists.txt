proust_add_library(proust_predicates predicates)
target_link_libraries(proust_predicates PUBLIC proust_verifier)

proust_add_library(proust_conditions conditions)
set_target_properties(proust_conditions PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(proust_conditions PUBLIC proust_predicates)

proust_add_library(proust_synthesis translate space search emit/table emit/cpp emit/smt2 pipeline)
target_link_libraries(proust_synthesis PUBLIC proust_predicates proust_workload PRIVATE proust_cadical)

# The object, the wrapper, their test programs and the --report page. Nothing in them is hot.
proust_add_library(proust_scaffold emit/wrapper emit/program emit/object emit/test emit/bench html)
set_target_properties(proust_scaffold PROPERTIES UNITY_BUILD ON)
target_compile_options(proust_scaffold PRIVATE -O0)
target_link_libraries(proust_scaffold PUBLIC proust_synthesis proust_html)

add_executable(proust-synth cli/synth_main.cpp cli/table_command.cpp cli/conditions_command.cpp cli/progress_line.cpp
                            cli/scaffold_command.cpp cli/emitters.cpp cli/class_output.cpp)
set_target_properties(proust-synth PROPERTIES UNITY_BUILD ON)
target_link_libraries(proust-synth PRIVATE proust_scaffold proust_conditions proust_cli)
proust_link_first(proust-synth proust_smt proust_verifier proust_workload proust_synthesis)
