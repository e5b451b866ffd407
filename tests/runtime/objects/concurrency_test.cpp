// The concurrency that the tables promise, and the conflicts that they demand.

#include "support/overlap.hpp"
#include "testing/subjects/catalog.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

Body doing(Subject& subject, Call call) {
  return [&subject, call](Txn& tx) {
    Call copy = call;
    subject.perform(tx, copy);
  };
}

struct Pair {
  const char* what;
  Kind kind;
  std::vector<Call> setup;
  Call first;
  Call second;
};

template <class Check>
void for_each_variant(const Pair& pair, Check check) {
  for (const Variant& variant : bundled_variants()) {
    if (variant.kind != pair.kind) continue;
    INFO(pair.what << " in " << variant.name);
    const auto subject = variant.make();
    for (const Call& call : pair.setup) atomically(doing(*subject, call));
    check(variant, *subject);
  }
}

}  // namespace

TEST_CASE("calls that the table lets commute overlap and commit with no abort") {
  const Pair pair = GENERATE(values<Pair>({
      {"puts of new keys on different stripes", Kind::map, {}, {Op::put, 0, 1}, {Op::put, 2, 1}},
      {"a put of a new key and a remove", Kind::map, {{Op::put, 2, 1}}, {Op::put, 0, 1}, {Op::remove, 2}},
      {"an overwrite and size", Kind::map, {{Op::put, 0, 1}}, {Op::put, 0, 2}, {Op::size}},
      {"adds of new keys on different stripes", Kind::set, {}, {Op::add, 0}, {Op::add, 2}},
      {"puts into different gaps", Kind::ordered_map, {{Op::put, 2, 1}}, {Op::put, 1, 1}, {Op::put, 3, 1}},
      {"a scan and a put above its next entry",
       Kind::ordered_map,
       {{Op::put, 2, 1}},
       {Op::for_range, 0, 52},
       {Op::put, 3, 1}},
      {"a scan that stops and a put in the rest of its range",
       Kind::ordered_map,
       {{Op::put, 2, 1}},
       {Op::for_range, 0, 9},
       {Op::put, 3, 1}},
      {"a removal at the front and an append",
       Kind::ordered_set,
       {{Op::add, 1}, {Op::add, 2}},
       {Op::remove, 1},
       {Op::add, 3}},
      {"empty and an append", Kind::ordered_set, {{Op::add, 1}}, {Op::empty}, {Op::add, 3}},
      {"two increments", Kind::counter, {}, {Op::incr}, {Op::incr}},
      {"two inserts above the minimum", Kind::queue, {{Op::insert, 1}}, {Op::insert, 5}, {Op::insert, 6}},
      {"an insert above the minimum and min", Kind::queue, {{Op::insert, 1}}, {Op::insert, 5}, {Op::min}},
  }));
  for_each_variant(pair, [&](const Variant& /*variant*/, Subject& subject) {
    CHECK(aborts_when_overlapping(doing(subject, pair.first), doing(subject, pair.second)) == 0);
  });
}

TEST_CASE("updates that do not commute conflict when they overlap") {
  const Pair pair = GENERATE(values<Pair>({
      {"puts of one key", Kind::map, {}, {Op::put, 0, 1}, {Op::put, 0, 2}},
      {"a put and clear", Kind::map, {}, {Op::put, 0, 1}, {Op::clear}},
      {"puts of one new key", Kind::ordered_map, {{Op::put, 2, 1}}, {Op::put, 1, 1}, {Op::put, 1, 2}},
      {"two decrements of 1", Kind::counter, {{Op::decr}}, {Op::decr}, {Op::decr}},
      {"a new minimum and remove_min", Kind::queue, {{Op::insert, 5}}, {Op::insert, 1}, {Op::remove_min}},
  }));
  for_each_variant(pair, [&](const Variant& /*variant*/, Subject& subject) {
    const Statistics before = statistics();
    const std::uint64_t aborts =
        aborts_when_overlapping(doing(subject, pair.first), doing(subject, pair.second));
    // An insert has no result that could change.
    CHECK(aborts + (pair.kind == Kind::queue ? (statistics() - before).saved_aborts : 0) > 0);
  });
}

TEST_CASE("repeated increments claim each counter, and claim it again in the next attempt") {
  using Plain = detail::Share<tables::counter_1, Optimistic, Lazy, AbortOnConflict>;
  Plain counters[2]{Plain(5), Plain(5)};
  Plain& contested = counters[GENERATE(0, 1)];
  const unsigned attempts = atomically([&](Txn& tx) {
    // Each attempt begins with the counter that the one before ended with.
    for (const unsigned i : {0U, 0U, 1U, 1U}) counters[(tx.attempt() + i) % 2].try_add(tx, 1, 100);
    if (tx.attempt() <= 2) commit_elsewhere([&](Txn& other) { contested.try_sub(other, 1); });
    return tx.attempt();
  });
  CHECK(attempts == 3);
}

TEST_CASE("an object counts the aborts that each location causes") {
  Map<int, int> map;
  CHECK(map.aborts_by_location().empty());
  for (const int key : {7, 7, 8}) {
    atomically([&](Txn& tx) {
      map.put(tx, key, 0);
      if (tx.attempt() == 1) commit_elsewhere([&](Txn& other) { map.put(other, key, 1); });
    });
  }
  const std::vector<LocationAborts> aborts = map.aborts_by_location();
  REQUIRE(aborts.size() == 2);
  CHECK(aborts[0].location + 1 == aborts[1].location);
  CHECK(aborts[0].aborts == 2);
  CHECK(aborts[1].aborts == 1);
}

}  // namespace proust::testing
