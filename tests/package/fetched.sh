# An outside project fetches Proust from a git URL. It is built with Clang; installed.sh has the default compiler.
source "$(dirname "$0")/common.sh"
needs git clang++

# The sources as they are now, committed or not.
mkdir upstream
cp -r "$source_dir"/{CMakeLists.txt,LICENSE,cmake,models,runtime,synth,verifier} upstream
git -C upstream init -q -b main
git -C upstream add .
git -C upstream -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -q -m Snapshot

configure() { cmake -S "$here/consumer" -B build -DPROUST_URL="file://$scratch/upstream" "$@"; }
configure -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DPROUST_WERROR=ON
cmake --build build
expect 0 '100% tests passed(, 0 tests failed)? out of 1' ctest --test-dir build

echo 'By default no solver is looked for, nothing of Proust is compiled or installed, and no flag leaks.'
expect 1 '' grep -iE '^[a-z_]*(z3|gmp|catch2|cli11|fmt)[a-z0-9_]*:' build/CMakeCache.txt
expect 1 '' grep '"file": .*proust-src' build/compile_commands.json
flags=$(grep '"command": .*no_flags_of_its_own' build/compile_commands.json)
expect 1 '' grep -E ' -[WOU]' <<<"$flags"
cmake --install build --prefix installed
[[ ! -e installed ]] || fail "the consumer installs Proust's files"

echo 'The CMake functions use programs that are given, or else build their own on request.'
expect failure 'needs proust-synth' configure -DWITH_TABLES=ON -DCMAKE_FIND_USE_SYSTEM_ENVIRONMENT_PATH=OFF \
  -DCMAKE_FIND_USE_CMAKE_SYSTEM_PATH=OFF -DCMAKE_FIND_USE_CMAKE_ENVIRONMENT_PATH=OFF
configure -U 'CMAKE_FIND_USE_*' -DPROUST_BUILD_TOOLS=ON
expect 0 'proust-build/bin/proust-verify' cat build/CTestTestfile.cmake
configure -DPROUST_BUILD_TOOLS=OFF -DWITH_OBJECTS=ON -DPROUST_SYNTH_PROGRAM="$build_dir/bin/proust-synth" \
  -DPROUST_VERIFY_PROGRAM="$build_dir/bin/proust-verify"
cmake --build build --target tables object counter_bench
expect 0 '^left 0, paid 100' build/object
expect 0 'are opaque' build/counter_bench validate --histories 2
expect 0 '^5 locations; 2 locations, pairwise' build/tables
expect 0 '100% tests passed(, 0 tests failed)? out of 3' ctest --test-dir build
