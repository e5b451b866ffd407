// Four clerks sell kits of two different items, and never half a kit.
#include <cstdint>
#include <iostream>
#include <thread>
#include <vector>

#include "stock_tx.hpp"

int main() try {
  constexpr std::int64_t items = 8;
  constexpr std::int64_t each = 500;
  constexpr std::int64_t orders_per_clerk = 1000;
  struct OutOfStock {};

  stock_tx::Wrapper<> stock;
  proust::Counter kits;
  proust::atomically([&](proust::Txn& tx) {
    for (std::int64_t i = 0; i < items * each; ++i) stock.restock(tx, i % items);
  });

  const auto sell = [&](std::int64_t first, std::int64_t second) {
    try {
      proust::atomically([&](proust::Txn& tx) {
        if (!stock.take(tx, first) || !stock.take(tx, second)) throw OutOfStock{};
        kits.incr(tx);
      });
    } catch (const OutOfStock&) {
      return;  // The exception has put the first item back.
    }
  };
  std::vector<std::thread> clerks;
  for (std::int64_t clerk = 1; clerk <= 4; ++clerk) {
    clerks.emplace_back([&sell, clerk] {
      for (std::int64_t order = 0; order < orders_per_clerk; ++order)
        sell(order % items, (order + clerk) % items);
    });
  }
  for (std::thread& clerk : clerks) clerk.join();

  const std::int64_t accounted_for = proust::atomically([&](proust::Txn& tx) {
    std::int64_t total = 2 * kits.value(tx);
    for (std::int64_t item = 0; item < items; ++item) total += stock.available(tx, item);
    return total;
  });
  std::cout << accounted_for << " of " << items * each << " items are in a kit or on a shelf\n";
  return accounted_for == items * each ? 0 : 1;
} catch (...) {
  std::cerr << "the shop could not run\n";
  return 1;
}
