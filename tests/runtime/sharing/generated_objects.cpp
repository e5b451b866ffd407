#include <tuple>

#include "SharedBank.hpp"
#include "SharedCounter.hpp"
#include "SharedShop.hpp"
#include "workloads.hpp"

namespace proust::bench::sharing {
namespace {

using Bank = objects::SharedBank;
using Shop = objects::SharedShop;
using Total = objects::SharedCounter;

long own_cell(long thread, long round) { return 31 * thread + round % 8; }

template <class Object>
std::shared_ptr<Object> fresh() {
  return std::make_shared<Object>();
}

std::shared_ptr<Shop> stocked_shop() {
  auto shop = fresh<Shop>();
  for (long key = 0; key < 1024; ++key) {
    atomically([&](Txn& tx) {
      shop->rename(tx, text_of(key), text_of(key));
      shop->write(tx, key, 1);
      shop->sell(tx, key, 1);
    });
  }
  return shop;
}

}  // namespace

void add_generated_objects(Workloads& all) {
  const auto add = [&all](const std::string& name, auto make, auto body) {
    all.push_back(workload("generated " + name, make, body));
  };
  add("bank: look up one balance", fresh<Bank>,
      [](Bank& bank, Txn& tx, long, long) { std::ignore = bank.balance(tx, 0); });
  add("bank: deposit to own accounts", fresh<Bank>,
      [](Bank& bank, Txn& tx, long thread, long round) { bank.deposit(tx, own_cell(thread, round), 5); });
  add("counter: add", fresh<Total>, [](Total& total, Txn& tx, long, long) { total.incr(tx); });
  add("shop: look up one string", stocked_shop,
      [](Shop& shop, Txn& tx, long, long) { std::ignore = shop.name(tx, text_of(8)); });
  add("shop: look up one row", stocked_shop,
      [](Shop& shop, Txn& tx, long, long) { std::ignore = shop.row(tx, 8); });
  add("shop: look up the total", stocked_shop,
      [](Shop& shop, Txn& tx, long, long) { std::ignore = shop.revenue(tx); });
  add("shop: overwrite own strings", stocked_shop, [](Shop& shop, Txn& tx, long thread, long round) {
    shop.rename(tx, text_of(own_cell(thread, round)), text_of(round));
  });
  add("shop: insert and remove own rows", stocked_shop, [](Shop& shop, Txn& tx, long thread, long round) {
    shop.write(tx, own_cell(thread, round), round / 8 % 2);
  });
  add("shop: add to own keys and the total", stocked_shop,
      [](Shop& shop, Txn& tx, long thread, long round) { shop.sell(tx, own_cell(thread, round), 5); });
}

}  // namespace proust::bench::sharing
