include(CheckCXXCompilerFlag)
include(CheckCXXSourceRuns)
proust_require_package(CLI11 2.1)
proust_require_package(nlohmann_json 3.11)

# What is timed is always optimized, and is linked first so that its copies of inline functions are the ones kept.
add_library(proust_bench_timed STATIC
  contenders/bare_containers.cpp contenders/locked_baselines.cpp contenders/proust_adapters.cpp
  contenders/proust_maps.cpp contenders/proust_others.cpp contenders/stm_baselines.cpp
  contenders/fifo_queues.cpp contenders/idle_consumers.cpp contenders/ordered_maps.cpp
  contenders/long_transactions.cpp measure/machine.cpp measure/timing.cpp measure/workload.cpp
  orders/kits/on_mutex.cpp orders/kits/on_proust.cpp orders/kits/on_stm.cpp)
target_compile_options(proust_bench_timed PRIVATE -O2)
target_link_libraries(proust_bench_timed PUBLIC proust_history proust_adapters)

set(between_runs orders/workload/audit.cpp orders/workload/generator.cpp)
if(NOT PROUST_LINT)  # options for single files would split the linter's one unit
  set_source_files_properties(${between_runs} PROPERTIES COMPILE_OPTIONS -O1)
endif()
add_library(proust_bench STATIC
  commands/compare.cpp commands/program.cpp commands/scaling.cpp commands/simulate.cpp commands/validate.cpp
  commands/idle.cpp commands/orders.cpp commands/report.cpp report/charts.cpp report/file.cpp report/tables.cpp
  ${between_runs})
set_target_properties(proust_bench PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(proust_bench PRIVATE -O0)
target_compile_definitions(proust_bench PRIVATE PROUST_VERSION="${PROJECT_VERSION}")
target_link_libraries(proust_bench PUBLIC proust_bench_timed proust_subjects
                                   PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

add_library(proust_caches STATIC caches/caches.cpp)
target_compile_options(proust_caches PRIVATE -O2)
target_link_libraries(proust_caches PUBLIC proust_history)

# The flag is refused beside another sanitizer, and under the real one its functions are taken.
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
check_cxx_compiler_flag(-fsanitize=thread PROUST_HAS_ACCESS_CALLS)
unset(CMAKE_TRY_COMPILE_TARGET_TYPE)
if(PROUST_HAS_ACCESS_CALLS AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
  target_sources(proust_caches PRIVATE caches/accesses.cpp)
  # Every access in the code of what links this goes to Caches::report.
  add_library(proust_seen_accesses INTERFACE)
  target_compile_options(proust_seen_accesses INTERFACE -fsanitize=thread)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT PROUST_LINT)
    # With those calls in between, GCC loses track of which optionals are set.
    target_compile_options(proust_seen_accesses INTERFACE -Wno-tsan -Wno-maybe-uninitialized
                                                          --param=tsan-instrument-func-entry-exit=0)
  endif()
  target_link_libraries(proust_seen_accesses INTERFACE proust_caches)
else()
  proust_say_missing("a free -fsanitize=thread" "proust-bench simulates no caches")
endif()

# An instrumented build of the runtime, which the private link keeps from the timed code. It is optimized because
# its accesses count as time.
proust_add_scheduler(proust_bench_scheduler bench/simulate/hooks.hpp)
target_sources(proust_bench_scheduler PRIVATE simulate/cores.cpp)
target_link_libraries(proust_bench_scheduler PRIVATE proust_caches)
add_library(proust_bench_simulation STATIC simulate/contenders.cpp simulate/simulation.cpp)
set_target_properties(proust_bench_simulation PROPERTIES UNITY_BUILD ON)
target_compile_options(proust_bench_simulation PRIVATE -O1)
target_link_libraries(proust_bench_simulation PRIVATE proust_bench_scheduler $<TARGET_NAME_IF_EXISTS:proust_seen_accesses>)
target_link_libraries(proust_bench PRIVATE proust_bench_simulation)

# The probe dirties the heap, because GCC 16.2's libitm crashes unless new memory is zero.
if(NOT CMAKE_CROSSCOMPILING)
  set(CMAKE_REQUIRED_FLAGS -fgnu-tm)
  check_cxx_source_runs("#include <malloc.h>\nint n; int main() { mallopt(M_PERTURB, 1); __transaction_atomic { ++n; } }"
                        PROUST_HAS_GNU_TM)
  unset(CMAKE_REQUIRED_FLAGS)
endif()
if(NOT PROUST_HAS_GNU_TM)
  proust_say_missing("a working -fgnu-tm" "proust-bench has no gnu-tm")
elseif(NOT PROUST_LINT)  # clang-tidy cannot parse it
  target_sources(proust_bench_timed PRIVATE contenders/gnu_tm.cpp)
  set_source_files_properties(contenders/gnu_tm.cpp PROPERTIES COMPILE_OPTIONS -fgnu-tm)
  target_compile_definitions(proust_bench PRIVATE PROUST_HAS_GNU_TM)
  target_link_libraries(proust_bench_timed PRIVATE itm)
endif()

add_executable(proust-bench-snapshots snapshots/beside_a_scan.cpp)
target_compile_options(proust-bench-snapshots PRIVATE -O2)
target_link_libraries(proust-bench-snapshots PRIVATE Proust::runtime)

# instructions/count.py compiles these itself, against any version of the headers.
if(PROUST_LINT)
  foreach(program map_calls order_book)
    add_library(proust_${program} OBJECT instructions/${program}.cpp)
    target_link_libraries(proust_${program} PRIVATE Proust::runtime)
  endforeach()
endif()

add_executable(proust-bench main.cpp)
target_link_libraries(proust-bench PRIVATE proust_bench)
proust_link_first(proust-bench proust_bench_timed)

# For proust_add_bench(<name> HEADER <file> TABLE <type>): builds proust-bench around a table of your own.
function(_proust_add_bundled_bench name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "HEADER;TABLE" "")
  if(NOT arg_HEADER OR NOT arg_TABLE OR arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "usage: proust_add_bench(<name> HEADER <file> TABLE <type>)")
  endif()
  cmake_path(ABSOLUTE_PATH arg_HEADER)
  file(CONFIGURE OUTPUT ${name}_main.cpp CONTENT [[
#include "bench/custom.hpp"
#include "@arg_HEADER@"

int main(int argc, char** argv) {
  return proust::bench::run_program(argc, argv, proust::bench::extension_for<@arg_TABLE@>);
}
]] @ONLY)
  add_executable(${name} "${CMAKE_CURRENT_BINARY_DIR}/${name}_main.cpp" "${arg_HEADER}")
  target_compile_options(${name} PRIVATE -O2)
  target_link_libraries(${name} PRIVATE proust_bench)
  proust_link_first(${name} proust_bench_timed)
endfunction()
