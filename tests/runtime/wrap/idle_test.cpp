#include <atomic>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// One key of a map, whose put knows when it changes nothing.
template <class Updates>
class Setting {
 public:
  void put(Txn& tx, int value) {
    const auto look = [&](const Dial& dial) { return Seen{{dial.value == value}, dial.value}; };
    object_.template update<"put">(
        tx, look, [&](Seen seen) { return ++edits, Turn{seen.value, value}; }, 0, 0);
  }

  int get(Txn& tx) const {
    return object_.template read<"get">(tx, [](const Dial& dial) { return Seen{{}, dial.value}; }, 0).value;
  }

  std::atomic<int> edits = 0;

 private:
  struct Dial {
    Dial() = default;
    Dial(const Dial& other) : value(other.value.load()) {}
    [[nodiscard]] Dial snapshot() const { return *this; }

    std::atomic<int> value = 0;
  };

  struct Seen : MayBeIdle {
    [[nodiscard]] static bool has(int /*key*/) { return true; }
    [[nodiscard]] static int hash(int /*key*/) { return 0; }

    int value;
  };

  struct Turn {
    void apply(Dial& dial) const { dial.value = to; }
    void undo(Dial& dial) const { dial.value = from; }

    int from, to;
  };

  Object<tables::map_1025, Dial, Optimistic, Updates> object_;
};

}  // namespace

TEMPLATE_TEST_CASE("an idle call disturbs no one, and is disturbed by a change", "", Lazy, Eager) {
  Setting<TestType> setting;
  const Body get = [&](Txn& tx) { setting.get(tx); };
  const auto put = [&](int value) { return [&, value](Txn& tx) { setting.put(tx, value); }; };

  CHECK(attempts_around(get, put(0)) == 1);
  CHECK(attempts_around(put(0), put(0)) == 1);
  CHECK(setting.edits == 0);

  CHECK(attempts_around(put(0), put(1)) == 2);
  CHECK(atomically([&](Txn& tx) { return setting.get(tx); }) == 0);
  CHECK(attempts_around(get, put(2)) == 2);
}

// Ordered before the other commit, the call might have had an effect, which is in no log.
TEST_CASE("a transaction with an idle call is ordered at its commit, unlike one that only reads") {
  Setting<Lazy> setting;
  Ref<int> other;
  const auto attempts_with = [&](const Body& call) {
    return atomically([&](Txn& tx) {
      const int seen = other.get(tx);
      if (tx.attempt() == 1) commit_elsewhere([&](Txn& later) { other.set(later, seen + 1); });
      call(tx);
      return tx.attempt();
    });
  };
  CHECK(attempts_with([&](Txn& tx) { setting.get(tx); }) == 1);
  CHECK(attempts_with([&](Txn& tx) { setting.put(tx, 0); }) == 2);
}

}  // namespace proust::testing
