set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

if(PROUST_LINT)
  # Tables with the right methods will do for the linter, and they need no second build of the synthesizer.
  file(CONFIGURE OUTPUT stand-ins/bank_table.hpp CONTENT [[
// NOLINTBEGIN
#include <proust/tables/map_64.hpp>
namespace proust::tables { using bank_table = map_64; }
// NOLINTEND
]])
  file(CONFIGURE OUTPUT stand-ins/stock_table.hpp CONTENT [[
// NOLINTBEGIN
#include <proust/tables/map_64.hpp>
namespace proust::tables {
struct stock_table : map_64 {
  static constexpr std::array<MethodInfo, 3> methods{{{"restock", 1, true, true}, {"take", 1, true, true},
                                                      {"available", 1, true, true}}};
  template <Method> static void footprint(const auto& s, auto&& visit, auto item) { visit(Mode::wr, s.shelf(item) > 0); }
};
}
// NOLINTEND
]])
  add_library(bank_table INTERFACE)
  target_include_directories(bank_table INTERFACE "${CMAKE_CURRENT_BINARY_DIR}/stand-ins")
  target_link_libraries(bank_table INTERFACE Proust::runtime)
  # The stockroom is a project of its own, which the tutorial's test builds from the installed package.
  add_executable(shop stockroom/shop.cpp)
  target_link_libraries(shop PRIVATE bank_table)
else()
  proust_add_table(bank_table MODEL map M 64)
endif()

add_executable(bank bank/bank.cpp)
target_link_libraries(bank PRIVATE bank_table)
add_test(NAME examples.bank COMMAND bank)
