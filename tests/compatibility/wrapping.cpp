// A hand-written wrapper over a stored table, with each released member of Object and each kind of shadow.
#include <atomic>
#include <proust/proust.hpp>
#include <proust/tables/map_64.hpp>
#include <stored_account.hpp>
#include <stored_map.hpp>
#include <tuple>
#include <vector>

#include "expect.hpp"

namespace {

using proust::atomically;
using proust::Txn;

struct Balance {
  explicit Balance(long initial) : cents(initial) {}
  Balance(const Balance& other) : cents(other.cents.load()) {}
  [[nodiscard]] Balance snapshot() const { return *this; }
  [[nodiscard]] long total() const { return cents; }

  std::atomic<long> cents;
};

struct Add {
  void apply(Balance& balance) const { balance.cents += amount; }
  void undo(Balance& balance) const { balance.cents -= amount; }

  long amount;
  bool superseded = false;
};

struct CombinedAdd : Add {
  void preview(Balance& snapshot) const { apply(snapshot); }
  void absorb(const CombinedAdd& later) { amount += later.amount; }
};

struct AddWithFailingUndo : Add {
  static void undo(Balance& /*balance*/) { throw Cancelled(); }
};

struct Pending {
  Pending(const Balance& balance, auto& /*arena*/) : base(balance) {}
  void remember(Add& edit) { change += edit.amount; }
  void forget(Add& edit) noexcept { change -= edit.amount; }
  [[nodiscard]] long total() const { return base.total() + change; }

  const Balance& base;
  long change = 0;
};

template <class Edit, class... Strategy>
class Account {
 public:
  void deposit(Txn& tx, unsigned amount) {
    object_.template post<"deposit">(tx, look, Unseen{}, Edit{Add{amount}}, amount);
  }
  bool withdraw(Txn& tx, unsigned amount) {
    const auto edit = [&](Seen seen) { return Edit{Add{seen.cents >= amount ? -long{amount} : 0}}; };
    return object_.template update<"withdraw">(tx, look, edit, amount).cents >= amount;
  }
  long balance(Txn& tx) const { return object_.template read<"balance">(tx, look).cents; }
  [[nodiscard]] bool poisoned() const { return object_.poisoned(); }
  [[nodiscard]] bool caused_aborts() const { return !object_.aborts_by_location().empty(); }

 private:
  struct Unseen {};
  struct Seen {
    [[nodiscard]] long funds() const { return cents; }
    long cents;
  };
  static constexpr auto look = [](const auto& view) { return Seen{view.total()}; };

  proust::Object<proust::tables::stored_account, Balance, Strategy...> object_{5};
};

template <class AnyAccount>
void cancel_a_deposit(AnyAccount& account) {
  expect(throws<Cancelled>([&] {
    atomically([&](Txn& tx) {
      account.deposit(tx, 100);
      throw Cancelled();
    });
  }));
}

template <class... Arguments>
void use_account() {
  Account<Arguments...> account;
  atomically([&](Txn& tx) {
    account.deposit(tx, 3);
    account.deposit(tx, 2);
    expect(!account.withdraw(tx, 11) && account.withdraw(tx, 4) && account.balance(tx) == 6);
  });
  cancel_a_deposit(account);
  expect(atomically([&](Txn& tx) { return account.balance(tx); }) == 6);
  expect(!account.poisoned() && !account.caused_aborts());
}

void poisoning() {
  Account<AddWithFailingUndo, proust::Optimistic, proust::Eager> account;
  cancel_a_deposit(account);
  expect(account.poisoned());
  expect(throws<proust::Poisoned>([&] { atomically([&](Txn& tx) { return account.balance(tx); }); }));
}

template <class Table>
void table_members() {
  static_assert(Table::format == 1 && Table::model == "map" && Table::guarantee == "transactional");
  static_assert(Table::locations == 64 && !Table::model_hash.empty());
  static_assert(std::tuple_size_v<std::remove_cvref_t<decltype(Table::rows)>> > 0);
  constexpr auto get = Table::methods[static_cast<std::size_t>(Table::Method::get)];
  static_assert(get.name == "get" && get.arity == 1 && !get.reads_state && get.read_only_unless_modifying);
  static_assert(Table::Mode::wr != Table::Mode::up);

  struct State {
    static int hash(int key) { return key; }
  };
  std::vector<std::size_t> observed;
  const auto visit = [&](typename Table::Mode mode, std::size_t location) {
    if (mode == Table::Mode::rd) observed.push_back(location);
  };
  Table::template footprint<Table::Method::get>(State{}, visit, -7);
  expect(observed.size() == 1 && observed[0] < 64);
}

}  // namespace

int main() {
  using namespace proust;
  return run_all({use_account<Add>, use_account<CombinedAdd, Pessimistic, Lazy>,
                  use_account<Add, Optimistic, LazyUncombined>, use_account<Add, Pessimistic, Eager>,
                  use_account<Add, Optimistic, Lazy, Pending>, poisoning, table_members<tables::stored_map>,
                  table_members<tables::map_64>});
}
