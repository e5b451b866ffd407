find_package(Threads REQUIRED)

add_library(proust_runtime INTERFACE)
add_library(Proust::runtime ALIAS proust_runtime)
target_include_directories(proust_runtime INTERFACE "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>")
target_compile_features(proust_runtime INTERFACE cxx_std_20)
target_link_libraries(proust_runtime INTERFACE Threads::Threads)
