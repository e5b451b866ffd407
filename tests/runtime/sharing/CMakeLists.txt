# proust-sharing is a benchmark and a test. It is a program of its own, since it needs the ordinary runtime with every access reported.
add_executable(proust-sharing main.cpp containers.cpp)
target_compile_options(proust-sharing PRIVATE -Og -fno-inline)
target_link_options(proust-sharing PRIVATE LINKER:--wrap=pthread_mutex_lock)
target_link_libraries(proust-sharing PRIVATE proust_seen_accesses)
set_target_properties(proust-sharing PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
if(NOT PROUST_LINT)  # which has no generated headers
  proust_add_object(SharedBank MODEL bank M 1024)
  proust_add_object(SharedCounter MODEL counter)
  proust_add_object(SharedShop MODEL shop.smt2)
  target_sources(proust-sharing PRIVATE generated_objects.cpp)
  target_link_libraries(proust-sharing PRIVATE SharedBank SharedCounter SharedShop)

  # Before its owner may free what a removed key points to, the removal must look at every thread's line.
  set(borrowed_keys "Set<Undeclared>: insert and remove")
  proust_expect_bench(sharing 0 "^control: a mutex  *1.00 .*over" proust-sharing --except ${borrowed_keys})
  proust_expect_bench(sharing.borrowed_keys 1 "^Set<Undeclared>.*over" proust-sharing ${borrowed_keys})
  proust_mark_long(20 bench.sharing)
  proust_expect_bench(sharing.unknown 2 "name contains .Mop" proust-sharing Mop)
endif()
