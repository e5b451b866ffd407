# proust-sharing is a program of its own, since it needs the ordinary runtime with every access reported.
add_executable(proust-sharing main.cpp containers.cpp)
target_compile_options(proust-sharing PRIVATE -Og -fno-inline)
target_link_options(proust-sharing PRIVATE LINKER:--wrap=pthread_mutex_lock)
proust_report_accesses(proust-sharing)
if(NOT PROUST_LINT)  # which has no generated headers
  proust_add_object(SharedBank MODEL bank M 1024)
  proust_add_object(SharedCounter MODEL counter)
  proust_add_object(SharedShop MODEL shop.smt2)
  target_sources(proust-sharing PRIVATE generated_objects.cpp)
  target_link_libraries(proust-sharing PRIVATE SharedBank SharedCounter SharedShop)
endif()
