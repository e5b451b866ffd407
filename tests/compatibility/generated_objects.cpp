// Objects that a release generated, on today's runtime.
#include <cstdint>
#include <limits>
#include <proust/proust.hpp>
#include <stdexcept>
#include <thread>

#include "Awkward.hpp"
#include "Bank.hpp"
#include "expect.hpp"

namespace {

using proust::atomically;
using proust::Txn;
using proust::objects::Awkward;
using proust::objects::Bank;

constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();

void transfers_keep_the_total() {
  Bank bank;
  proust::Map<int, int> moves{{0, 0}};
  atomically([&](Txn& tx) { bank.deposit(tx, 1, 1000); });
  const auto pay = [&](std::int64_t to) {
    for (int i = 0; i < 600; ++i) {
      atomically([&](Txn& tx) {
        if (bank.transfer(tx, 1, to, 1)) moves.put(tx, 0, *moves.get(tx, 0) + 1);
      });
    }
  };
  {
    const std::jthread first(pay, 2);
    const std::jthread second(pay, 3);
  }
  atomically([&](Txn& tx) {
    expect(bank.balance(tx, 1) == 0 && bank.balance(tx, 2) + bank.balance(tx, 3) == 1000);
    expect(moves.get(tx, 0) == 1000);
  });
}

void failures_change_nothing() {
  Bank bank;
  atomically([&](Txn& tx) {
    bank.deposit(tx, 1, most);
    expect(throws<std::overflow_error>([&] { bank.deposit(tx, 1, 1); }));
    expect(throws<Cancelled>([&] {
      atomically([&](Txn& part) {
        bank.withdraw(part, 1, 5);
        throw Cancelled();
      });
    }));
  });
  expect(atomically([&](Txn& tx) { return bank.balance(tx, 1); }) == most);
}

void the_sequential_class_agrees() {
  Bank::Sequential bank;
  expect(bank.deposit(1, 5) && !bank.withdraw(1, 6) && bank.transfer(1, 2, 3) && bank.balance(2) == 3);
}

void constants_strings_and_datatypes() {
  expect(throws<std::invalid_argument>([] { const Awkward refused(0); }));
  Awkward object(5);
  atomically([&](Txn& tx) {
    expect(object.delete_(tx, 3) && !object.delete_(tx, 3));
    expect(object.error(tx, 7, 1) == 7 && object.error(tx, 7, 7) == 1);
    expect(object.pave(tx, 9, 2, 1) == 5 && object.pave(tx, 9, 2, 0) == 1);
    expect(object.model(tx, Awkward::no_way{15}) ==
           Awkward::ModelResult{"*/ ?\?/ \"\n", Awkward::no_way{15}});
    expect(throws<std::overflow_error>([&] { object.cube(tx, most); }));
  });
}

void a_conflict_log_names_methods_and_keys() {
  Bank bank;
  atomically([&](Txn& tx) { bank.deposit(tx, 1, 100), bank.deposit(tx, 9, 100); });
  const auto conflict_with = [&](auto winner) {
    const proust::ConflictLog log;
    atomically([&](Txn& tx) {
      bank.deposit(tx, 3, bank.balance(tx, 1));
      if (tx.attempt() == 1) proust::independently(winner);
    });
    const auto rows = log.rows();
    expect(rows.size() == 1 && rows[0].guessed == 0);
    return rows[0].place + ": " + rows[0].loser.call + ", " + rows[0].winner.call;
  };
  expect(conflict_with([&](Txn& tx) { bank.transfer(tx, 1, 2, 1); }) == "key 1: balance, transfer");
  // Account 9 has the same location.
  expect(conflict_with([&](Txn& tx) { bank.withdraw(tx, 9, 1), bank.deposit(tx, 1, 1); }) ==
         "key 1: balance, deposit");
}

void a_snapshot_sees_one_moment() {
  Bank bank;
  atomically([&](Txn& tx) { bank.deposit(tx, 1, 5); });
  proust::snapshot([&](Txn& tx) {
    proust::independently([&](Txn& other) { bank.transfer(other, 1, 2, 5); });
    expect(bank.balance(tx, 1) == 5 && bank.balance(tx, 2) == 0);
    expect(throws<proust::UsageError>([&] { bank.deposit(tx, 1, 1); }));
  });
}

}  // namespace

int main() {
  return run_all({transfers_keep_the_total, failures_change_nothing, the_sequential_class_agrees,
                  constants_strings_and_datatypes, a_conflict_log_names_methods_and_keys,
                  a_snapshot_sees_one_moment});
}
