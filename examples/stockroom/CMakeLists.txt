cmake_minimum_required(VERSION 3.22)
project(Stockroom LANGUAGES CXX)
find_package(Proust 0.3 REQUIRED)

proust_add_table(stock_table MODEL stock.smt2 M 64)

add_executable(shop shop.cpp)
target_link_libraries(shop PRIVATE stock_table)

enable_testing()
proust_test_wrapper(stock_test MODEL stock.smt2 WRAPPER stock_tx.hpp LIBRARIES stock_table)

# Built on request. It validates and times the wrapper, and an object that is generated from the model alone.
proust_add_bench(stock_bench MODEL stock.smt2 M 64 WRAPPER stock_tx.hpp LIBRARIES stock_table)
set_target_properties(stock_bench PROPERTIES EXCLUDE_FROM_ALL ON)
