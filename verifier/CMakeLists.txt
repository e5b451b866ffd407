include("${PROJECT_SOURCE_DIR}/cmake/ToolLibraries.cmake")

include("${PROJECT_SOURCE_DIR}/cmake/EmbedFiles.cmake")
proust_embed_files("${PROJECT_SOURCE_DIR}/models" smt2 "${CMAKE_CURRENT_BINARY_DIR}/generated/bundled_models.inc")
proust_embed_files("${CMAKE_CURRENT_SOURCE_DIR}/cli/help" txt "${CMAKE_CURRENT_BINARY_DIR}/generated/help_topics.inc")

# SMT-LIB, evaluation and solvers: knows nothing of models or tables.
proust_add_library(proust_smt base smt/term smt/parse smt/eval smt/solver)
target_include_directories(proust_smt PUBLIC "${PROJECT_SOURCE_DIR}")
target_link_libraries(proust_smt PUBLIC fmt::fmt Threads::Threads PRIVATE proust_z3 proust_gmp Iconv::Iconv)

# Turns Servois specifications into model text. It runs once, on small files, so a quick build matters more.
proust_add_library(proust_servois servois)
target_compile_options(proust_servois PRIVATE -O0)
target_link_libraries(proust_servois PUBLIC proust_smt PRIVATE $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)

proust_add_library(proust_verifier model check audit schedule run report)
target_include_directories(proust_verifier PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")
target_link_libraries(proust_verifier PUBLIC proust_smt proust_servois nlohmann_json::nlohmann_json)

# Samples a workload, and measures false conflicts on it.
proust_add_library(proust_workload workload)
target_link_libraries(proust_workload PUBLIC proust_verifier)

# The --report page. It is written once a run, so a quick build matters more.
proust_add_library(proust_html html)
set_target_properties(proust_html PROPERTIES UNITY_BUILD ON)
target_compile_options(proust_html PRIVATE -O0)
target_link_libraries(proust_html PUBLIC proust_workload)

# The command-line libraries are large and never hot, so optimizing them would only slow the build.
add_library(proust_cli STATIC cli/common.cpp cli/watchdog.cpp classes/import.cpp)
set_target_properties(proust_cli PROPERTIES UNITY_BUILD ON)
target_compile_definitions(proust_cli PRIVATE PROUST_VERSION="${PROJECT_VERSION}")
target_include_directories(proust_cli PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")
target_compile_options(proust_cli PUBLIC -O0)
target_link_libraries(proust_cli PUBLIC proust_html CLI11::CLI11)

add_executable(proust-verify cli/verify_main.cpp)
target_link_libraries(proust-verify PRIVATE proust_cli proust_workload)
proust_link_first(proust-verify proust_smt proust_verifier proust_workload)

# The tests drive the same entry point with seeded inputs. fuzz/reader_fuzz.hpp tells how to run libFuzzer on it.
add_library(proust_fuzz OBJECT fuzz/reader_fuzz.cpp)
target_link_libraries(proust_fuzz PUBLIC proust_verifier)
if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  add_executable(proust-fuzz)
  target_link_libraries(proust-fuzz PRIVATE proust_fuzz -fsanitize=fuzzer)
endif()
