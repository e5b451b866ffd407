find_package(Threads REQUIRED)

add_library(proust_runtime INTERFACE)
add_library(Proust::runtime ALIAS proust_runtime)
target_include_directories(proust_runtime INTERFACE "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>")
target_compile_features(proust_runtime INTERFACE cxx_std_20)
target_link_libraries(proust_runtime INTERFACE Threads::Threads ${CMAKE_DL_LIBS})

# The adapters, where their libraries are installed.
find_package(TBB QUIET)
if(TBB_FOUND)
  add_library(proust_tbb INTERFACE)
  add_library(Proust::tbb ALIAS proust_tbb)
  target_link_libraries(proust_tbb INTERFACE Proust::runtime TBB::tbb)
endif()

find_path(PROUST_CUCKOO_INCLUDE_DIR libcuckoo/cuckoohash_map.hh)
if(PROUST_CUCKOO_INCLUDE_DIR)
  add_library(proust_cuckoo INTERFACE)
  add_library(Proust::cuckoo ALIAS proust_cuckoo)
  target_include_directories(proust_cuckoo SYSTEM INTERFACE "${PROUST_CUCKOO_INCLUDE_DIR}")
  target_link_libraries(proust_cuckoo INTERFACE Proust::runtime)
endif()

option(PROUST_BUILD_BENCH "Build proust-bench (needs oneTBB, libcuckoo, CLI11 and nlohmann-json)"
       ${PROJECT_IS_TOP_LEVEL})
if(PROUST_BUILD_BENCH OR PROUST_BUILD_TESTS)
  if(NOT TARGET Proust::tbb OR NOT TARGET Proust::cuckoo)
    message(FATAL_ERROR "The tests and proust-bench need oneTBB and libcuckoo (libtbb-dev, libcuckoo-dev). "
                        "Install them, or set PROUST_BUILD_TESTS and PROUST_BUILD_BENCH to OFF.")
  endif()
  add_subdirectory(testing)
endif()
if(PROUST_BUILD_BENCH)
  add_subdirectory(bench)
endif()
