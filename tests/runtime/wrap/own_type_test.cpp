// A type of one's own under a table of one's own.
#include <atomic>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"
#include "wrap/account_table.hpp"

namespace proust::testing {
namespace {

// Thread-safe, and unaware of transactions.
struct Balance {
  explicit Balance(long initial) : cents(initial) {}
  Balance(const Balance& other) : cents(other.cents.load()) {}
  [[nodiscard]] Balance snapshot() const { return *this; }

  std::atomic<long> cents;
};

template <class Locking, class Updates>
class Account {
 public:
  void deposit(Txn& tx, unsigned amount) {
    object_.template update<"deposit">(tx, look, [&](Seen /*seen*/) { return Add{amount}; }, amount);
  }

  bool withdraw(Txn& tx, unsigned amount) {
    const auto edit = [&](Seen seen) { return Add{seen.cents >= amount ? -long{amount} : 0}; };
    return object_.template update<"withdraw">(tx, look, edit, amount).cents >= amount;
  }

  long balance(Txn& tx) const { return object_.template read<"balance">(tx, look).cents; }

 private:
  struct Seen {
    [[nodiscard]] long funds() const { return cents; }
    long cents;
  };

  struct Add {
    void apply(Balance& balance) const { balance.cents += amount; }
    void undo(Balance& balance) const { balance.cents -= amount; }
    long amount;
  };

  static Seen look(const Balance& balance) { return {balance.cents.load()}; }

  Object<tables::account_table, Balance, Locking, Updates> object_{0};
};

}  // namespace

TEMPLATE_TEST_CASE("a type of one's own gets its table's concurrency and full isolation", "",
                   (Account<Optimistic, Lazy>), (Account<Optimistic, Eager>), (Account<Pessimistic, Lazy>),
                   (Account<Pessimistic, Eager>)) {
  TestType account;
  const Body deposit = [&](Txn& tx) { account.deposit(tx, 50); };
  CHECK(aborts_when_overlapping(deposit, deposit) == 0);

  std::atomic<int> granted = 0;
  const Body withdraw = [&](Txn& tx) {
    if (account.withdraw(tx, 70)) tx.on_commit([&] { ++granted; });
  };
  CHECK(aborts_when_overlapping(withdraw, withdraw) > 0);
  CHECK(granted == 1);

  const Body failing = [&](Txn& tx) {
    account.deposit(tx, 5);
    CHECK(account.balance(tx) == 35);
    throw Oops{};
  };
  CHECK_THROWS_AS(atomically(failing), Oops);
  CHECK(atomically([&](Txn& tx) { return account.balance(tx); }) == 30);
}

}  // namespace proust::testing
