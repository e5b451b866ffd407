# An outside project uses the installed package and its CMake functions.
source "$(dirname "$0")/common.sh"
install_proust

! grep -rF -e "$source_dir" -e "$build_dir" -e "$scratch" "$prefix/share/cmake" || fail "the package has absolute paths"
diff -r "$source_dir/models" "$prefix/share/proust/models"
expect 0 '^proust-verify [0-9]+\.[0-9]+\.[0-9]+' proust-verify --version
expect 0 'Examples: proust-synth' proust-synth --help
expect 0 'Zipf' proust-synth --help-on workload

cp -r "$here/consumer" 'my project'
cd 'my project'
cmake -B build -DWITH_TABLES=ON -DWITH_OBJECTS=ON -DCMAKE_PREFIX_PATH="$prefix" -DADAPTERS="${PROUST_ADAPTERS// /;}"
cmake --build build --target all inline_workload_header
expect 0 '^left 0, paid 100' build/object
expect 0 '100% tests passed(, 0 tests failed)? out of 3' ctest --test-dir build
expect 0 '^5 locations; 2 locations, pairwise' build/tables
expect 0 'Method::peek, Mode::wr.* return 3;' cat build/proust/kept/kept.hpp
expect 1 '' grep 'row<.*Mode::up' build/proust/tuned/tuned.hpp
expect 0 'flag: sound' cat build/flag.html
expect 0 'class Bank .*Engine<8>' cat build/proust/Bank/Bank.hpp
expect 0 'are opaque.* predicted.* mutex .* generated' build/counter_bench --histories 4 --ops 1000 --runs 1

echo 'A table is made again when its own model or workload changes, and only then.'
regenerated() { cmake --build build --target tables | sed -n 's/.*Generating \([^ ]*\).*/[\1]/p' && echo end; }
expect 0 '^end' regenerated
sed -i 's/"5"/"6"/' flag.smt2
expect 0 '^\[kept.hpp\] end' regenerated
expect 0 '^6 locations' build/tables
sed -i 's/9/8/' workload.json
expect 0 '^\[tuned.hpp\] end' regenerated

echo 'An unsound table fails both its test and the build.'
sed -i 's/raise\.wr/raise.rd/; s/peek\.wr/peek.rd/' flag.smt2
expect failure 'flag_is_sound \(Failed\)' ctest --test-dir build
expect failure 'flag.smt2: error' cmake --build build --target tables

echo 'A mistake in a call is named.'
configure_with() {
  printf 'cmake_minimum_required(VERSION 3.22)\nproject(P CXX)\nfind_package(Proust REQUIRED)\n%s\n' "$1" >CMakeLists.txt
  cmake -B build
}
expect failure 'MODEL names no file: .*missing.smt2' configure_with 'proust_add_table(t MODEL missing.smt2)'
expect failure 'MODEL <file> is required' configure_with 'proust_verify(t M 4)'
expect failure 'unknown arguments: LOCATIONS;4' configure_with 'proust_add_table(t MODEL map LOCATIONS 4)'
expect failure 'no value after M' configure_with 'proust_add_table(t MODEL map M)'
expect failure 'HEADER and TABLE need .* source tree' configure_with 'proust_add_bench(b HEADER t.hpp TABLE t)'
expect failure "component 'gpu' is not available" configure_with 'find_package(Proust REQUIRED COMPONENTS gpu)'

echo 'The package serves a request for this version or an earlier one, and for no later one.'
for version in 0.1 0.1.0 0.2 0.3 '0.3.0 EXACT'; do
  expect 0 'found 0\.3\.0' configure_with "find_package(Proust $version REQUIRED)
                                           message(\"found \${Proust_VERSION}\")"
done
for version in 0.4 1.0; do
  expect failure 'compatible with requested version' configure_with "find_package(Proust $version REQUIRED)"
done
