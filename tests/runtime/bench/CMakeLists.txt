find_package(nlohmann_json 3 REQUIRED)

proust_add_runtime_tests(bench_tests measure_test.cpp)
target_link_libraries(bench_tests PRIVATE proust_bench proust_caches nlohmann_json::nlohmann_json)
add_test(NAME bench.measure COMMAND bench_tests)

# Expects an exit status, and output that matches a pattern.
function(proust_expect_bench name status pattern program)
  add_test(NAME bench.${name}
           COMMAND sh -c [[status=$1 pattern=$2; shift 2; out=$("$@" 2>&1); got=$?; echo "$out"; echo "exit $got";
                           [ $got = $status ] && echo "$out" | grep -q -e "$pattern"]]
                   sh ${status} "${pattern}" $<TARGET_FILE:${program}> ${ARGN})
  set_tests_properties(bench.${name} PROPERTIES TIMEOUT 600)
endfunction()

set(brief --ops 2000 --runs 1 --threads 2 --ops-per-txn 2)
proust_expect_bench(validate 0 "^no violation" proust-bench validate --seconds 3)
proust_expect_bench(json 0 "\"median_ms\"" proust-bench map ${brief} --json --report report.html)
proust_expect_bench(simulate 0 "^SIMULATED" proust-bench simulate --threads 2,8 --M 16 --pairs 100 --keys 64)
proust_expect_bench(simulate.others 0 "^counter  *proust" proust-bench simulate --object counter,pqueue --threads 2)
proust_expect_bench(pipeline 0 "as a pipeline, 1 micro" proust-bench pqueue ${brief} --pipeline --work 1)
proust_expect_bench(ordered 0 "10% scans of 20" proust-bench ordered ${brief} --updates 0.5 --scans 0.1)
proust_expect_bench(queue 0 "^stm-slots " proust-bench queue ${brief} --capacity 8)
if(TARGET Proust::tbb)
  proust_expect_bench(queue.tbb 0 "^bare-tbb " proust-bench queue ${brief} --capacity 8)
endif()
proust_expect_bench(queue.odd 2 "an even number" proust-bench queue --threads 3)
proust_expect_bench(queue.tight 2 "at least twice" proust-bench queue ${brief} --capacity 3)
proust_expect_bench(idle 0 "^pqueue  *8 " proust-bench idle --consumers 2,8 --jobs 5)
proust_expect_bench(unknown_impl 2 "there is no .mutx." proust-bench map ${brief} --impl mutx)
proust_expect_bench(unknown_object 2 "or among ref counter set" proust-bench scaling --object reff)
proust_expect_bench(bad_number 2 "is not a number from 1" proust-bench map --threads=-1)
proust_expect_bench(bad_mix 2 "more than 1" proust-bench map ${brief} --updates 1 --sizes 0.5)
proust_expect_bench(bad_report 2 "cannot write" proust-bench map ${brief} --report no/such/folder.html)
proust_expect_bench(report_is_folder 2 "not a regular file" proust-bench map ${brief} --report .)
proust_expect_bench(report.bad_file 2 "cannot write" proust-bench report no/such/folder.html)
proust_expect_bench(version 0 "^proust-bench ${PROJECT_VERSION}" proust-bench --version)

proust_add_bench(careless-bench HEADER careless_counter.hpp TABLE CarelessCounter)
proust_expect_bench(own_table.validate 1 "^custom.*VIOLATION" careless-bench validate --seconds 20)
proust_expect_bench(own_table.measure 0 "^custom " careless-bench counter ${brief} --impl custom,proust)
proust_expect_bench(own_table.report 1 "^wrote careless.html" careless-bench report careless.html --seconds 20)
