add_executable(proust-bench-snapshots beside_a_scan.cpp)
target_compile_options(proust-bench-snapshots PRIVATE -O2)
target_link_libraries(proust-bench-snapshots PRIVATE Proust::runtime)
