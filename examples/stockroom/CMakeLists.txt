cmake_minimum_required(VERSION 3.22)
project(Stockroom LANGUAGES CXX)
find_package(Proust 0.1 REQUIRED)

proust_add_table(stock_table MODEL stock.smt2 M 64)

add_executable(shop shop.cpp)
target_link_libraries(shop PRIVATE stock_table)

enable_testing()
proust_test_wrapper(stock_test MODEL stock.smt2 WRAPPER stock_tx.hpp LIBRARIES stock_table)
