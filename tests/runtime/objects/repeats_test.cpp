// One transaction commits inside another, which must run again only if it was told something no longer true.
#include <optional>
#include <string>

#include "support/overlap.hpp"
#include "testing/subjects/catalog.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

struct Overlap {
  const char* what;
  Kind kind;
  std::vector<Call> setup;
  Call outer;
  Call inner;
  unsigned attempts;
};

std::int64_t value_of(const Counter<>& counter) {
  return atomically([&](Txn& tx) { return counter.value(tx); });
}

struct Incomparable {
  int count;
};

// The least that a wrapper can be.
class Gauge {
 public:
  void raise(Txn& tx) {
    object_.call(tx,
                 [this](Txn& t) { object_.update<"incr">(t, look, [](Seen /*seen*/) { return Raise{}; }); });
  }
  [[nodiscard]] int unkept(Txn& tx) const { return object_.read<"value">(tx, look).count; }
  template <class Told = std::identity>
  Incomparable level(Txn& tx, Told told = {}) const {
    return object_.call(tx, [this](Txn& t) { return Incomparable{unkept(t)}; }, told);
  }
  void raise_and_count(Txn& tx, Ref<int>& calls) {
    object_.call(tx, [this, &calls](Txn& t) {
      raise(t);
      calls.set(t, calls.get(t) + std::min(unkept(t), 1));
    });
  }

 private:
  struct Seen {
    [[nodiscard]] Seen snapshot() const { return *this; }

    int count = 0;
  };
  struct Raise {
    static void apply(Seen& state) { ++state.count; }
  };

  static Seen look(const Seen& state) { return state; }

  Object<tables::counter_1, Seen, Optimistic, Lazy, void, CompareResults> object_;
};

}  // namespace

TEST_CASE("a conflict causes a second attempt only if it changes a result") {
  const Call fifty{Op::add, 50};  // a subject starts at 2
  const std::vector<Call> two_and_four{{Op::insert, 2}, {Op::insert, 4}};
  const Overlap overlap = GENERATE_COPY(values<Overlap>({
      {"decr and decr at 52", Kind::counter, {fifty}, {Op::decr}, {Op::decr}, 1},
      {"decr and decr at 1", Kind::counter, {{Op::decr}}, {Op::decr}, {Op::decr}, 2},
      {"at_least that stays true", Kind::counter, {fifty}, {Op::at_least, 51}, {Op::decr}, 1},
      {"at_least that turns false", Kind::counter, {fifty}, {Op::at_least, 52}, {Op::decr}, 2},
      {"at_least that stays false", Kind::counter, {}, {Op::at_least, 4}, {Op::incr}, 1},
      {"at_least that turns true", Kind::counter, {}, {Op::at_least, 3}, {Op::incr}, 2},
      {"try_sub that still fails", Kind::counter, {}, {Op::try_sub, 9}, {Op::add, 6}, 1},
      {"try_sub that would now succeed", Kind::counter, {}, {Op::try_sub, 9}, {Op::add, 7}, 2},
      {"incr and decr", Kind::counter, {}, {Op::incr}, {Op::decr}, 1},
      {"value and incr", Kind::counter, {}, {Op::value}, {Op::incr}, 2},
      {"remove_min and a larger insert", Kind::queue, two_and_four, {Op::remove_min}, {Op::insert, 3}, 1},
      {"a larger insert and remove_min", Kind::queue, two_and_four, {Op::insert, 3}, {Op::remove_min}, 1},
      {"remove_min and an equal insert", Kind::queue, two_and_four, {Op::remove_min}, {Op::insert, 2}, 1},
      {"remove_min and a smaller insert", Kind::queue, two_and_four, {Op::remove_min}, {Op::insert, 1}, 2},
      {"remove_min and remove_min", Kind::queue, two_and_four, {Op::remove_min}, {Op::remove_min}, 2},
  }));
  for (const Variant& variant : bundled_variants()) {
    if (variant.kind != overlap.kind || variant.name.find("optimistic/lazy") == std::string::npos) continue;
    INFO(overlap.what << " in " << variant.name);
    const auto subject = variant.make();
    const auto doing = [&](Call call) { return [&, call](Txn& tx) mutable { subject->perform(tx, call); }; };
    for (const Call& call : overlap.setup) atomically(doing(call));
    const Statistics before = statistics();
    CHECK(attempts_around(doing(overlap.outer), doing(overlap.inner)) == overlap.attempts);
    const Statistics counts = statistics() - before;
    CHECK(counts.saved_aborts == 2 - overlap.attempts);
    CHECK(counts.aborts() == overlap.attempts - 1);
  }
}

TEST_CASE("repeats happen in the middle of a body, and keep each edit in its nested part") {
  Counter counter{52};
  const Body decr = [&](Txn& tx) { counter.decr(tx); };
  std::int64_t seen = 0;
  const Body undone = [&](Txn& tx) {
    counter.add(tx, 1000);
    atomically(tx, decr);
    if (tx.attempt() == 1) commit_elsewhere(decr);
    seen = counter.value(tx);
    tx.retry();
  };
  const Body nested = [&](Txn& tx) { or_else(tx, undone, decr); };
  CHECK(attempts_around(decr, decr, nested) == 1);
  CHECK(seen == 1048);
  CHECK(value_of(counter) == 48);
  CHECK(counter.aborts_by_location().empty());
}

TEST_CASE("a result from a part that was rolled back still counts") {
  Counter counter{1};
  const Body peek = [&](Txn& tx) {
    or_else(tx, [&](Txn& inner) { counter.decr(inner) ? inner.retry() : void(); }, [](Txn& /*tx*/) {});
  };
  CHECK(attempts_around(peek, [&](Txn& tx) { counter.incr(tx); }) == 1);
  CHECK(attempts_around(peek, [&](Txn& tx) { counter.try_sub(tx, 2); }) == 2);
  CHECK(counter.aborts_by_location().at(0).aborts == 1);
}

TEST_CASE("a stale Ref aborts an attempt whose other results are the same") {
  Counter counter{52};
  Ref<int> ref;
  const Body both = [&](Txn& tx) {
    counter.decr(tx);
    ref.set(tx, ref.get(tx) + 1);
  };
  CHECK(attempts_around(both, both) == 2);
  CHECK(read(ref) == 2);
}

TEST_CASE("repeats are bounded, so that contention ends in priority") {
  Counter counter{1000};
  const Body decr = [&](Txn& tx) { counter.decr(tx); };
  const Statistics before = statistics();
  atomically([&](Txn& tx) {
    for (int i = 0; i < 20 && tx.attempt() == 1; ++i) {
      const bool left = counter.at_least(tx, 1);  // an update would divide the counter, and end the conflicts
      CHECK(left);
      commit_elsewhere(decr);
    }
  });
  CHECK((statistics() - before).saved_aborts == detail::Repeats::most_rounds);
  CHECK((statistics() - before).aborts() == 1);
}

TEST_CASE("a wrapper's call is compared only if it is kept and has ==") {
  Gauge gauge;
  const Body raise = [&](Txn& tx) { gauge.raise(tx); };
  const auto is_high = [](Incomparable level) { return level.count > 100; };
  CHECK(attempts_around([&](Txn& tx) { gauge.level(tx, is_high); }, raise) == 1);
  CHECK(attempts_around([&](Txn& tx) { gauge.level(tx); }, raise) == 2);
  CHECK(attempts_around([&](Txn& tx) { std::ignore = gauge.unkept(tx); }, raise) == 2);

  Ref<int> calls;
  CHECK(attempts_around([&](Txn& tx) { gauge.raise_and_count(tx, calls); }, raise) == 2);
  CHECK(read(calls) == 1);
}

TEST_CASE("the calls on an object that is gone are not repeated") {
  Counter counter{52};
  const Body decr = [&](Txn& tx) { counter.decr(tx); };
  const Body with_scratch = [&](Txn& tx) {
    std::make_unique<Counter<>>()->incr(tx);
    decr(tx);
  };
  CHECK(attempts_around(with_scratch, decr) == 2);
  CHECK(value_of(counter) == 50);
}

}  // namespace proust::testing
