// Two threads empty one account of a generated bank into another.
#include <cstdio>
#include <thread>

#include "Bank.hpp"

int main() try {
  proust::objects::Bank bank;
  proust::atomically([&](proust::Txn& tx) { bank.deposit(tx, 1, 100); });
  const auto pay_all = [&] {
    while (proust::atomically(
        [&](proust::Txn& tx) { return bank.withdraw(tx, 1, 1) && bank.deposit(tx, 2, 1); })) {
    }
  };
  std::thread other(pay_all);
  pay_all();
  other.join();
  const auto balance = [&](long account) {
    return proust::atomically([&](proust::Txn& tx) { return bank.balance(tx, account); });
  };
  std::printf("left %ld, paid %ld\n", balance(1), balance(2));
} catch (...) {
  return 2;
}
