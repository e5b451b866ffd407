set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

if(PROUST_LINT)
  proust_add_stand_in(Bank [[
    #include <proust/generated/engine.hpp>
    namespace proust::objects {
    struct Bank {
      bool deposit(Txn&, long, long);
      bool withdraw(Txn&, long, long);
      long balance(Txn&, long) const;
    };
    }]])
  proust_add_stand_in_table(stock_table [[
    struct stock_table : map_64 {
      static constexpr std::array<MethodInfo, 3> methods{{{"restock", 1}, {"take", 1}, {"available", 1}}};
      static constexpr int rows = 0;  // not those of the map
      template <Method>
      static void footprint(const auto& s, auto&& visit, auto item) { visit(Mode::wr, s.shelf(item) > 0); }
    };]])
  # The stockroom is a project of its own, which the tutorial's test builds from the installed package.
  add_executable(shop stockroom/shop.cpp)
  target_link_libraries(shop PRIVATE stock_table)
else()
  proust_add_object(Bank MODEL bank M 1024)
endif()

add_compile_options(-O0)  # Here they are only tests, which take far longer to compile than to run.

add_executable(bank bank/bank.cpp)
target_link_libraries(bank PRIVATE Bank)
add_test(NAME examples.bank COMMAND bank)

add_executable(scheduler scheduler/main.cpp)
target_link_libraries(scheduler PRIVATE Proust::runtime)
add_test(NAME examples.scheduler COMMAND scheduler)

add_executable(checkpoint checkpoint/checkpoint.cpp)
target_link_libraries(checkpoint PRIVATE Proust::runtime)
add_test(NAME examples.checkpoint COMMAND checkpoint warehouse.txt)
