#include "testing/history/specification.hpp"

#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

Event reads(std::size_t ref, Value value, std::uint64_t time) { return {ref, {Op::value}, value, time, 0}; }
Event writes(std::size_t ref, Value value, std::uint64_t time) {
  return {ref, {Op::set, 0, value}, nothing, time, 0};
}

Attempt committed(std::uint64_t began, std::vector<Event> events, std::uint64_t body_ended,
                  std::uint64_t ended) {
  return {0, began, body_ended, ended, true, std::move(events)};
}
Attempt aborted(std::uint64_t began, std::vector<Event> events) {
  return {0, began, 0, 0, false, std::move(events)};
}

Verdict verdict_on(const History& history, std::size_t budget = 1000) {
  return check_opacity(history, {specify(Kind::ref, 1), specify(Kind::ref, 1)}, budget).verdict;
}

}  // namespace

TEST_CASE("the checker accepts either order of overlapping commits, and no third outcome") {
  const Value last = GENERATE(0, 1, 2);
  const History history{committed(1, {writes(0, 1, 3)}, 5, 8), committed(2, {writes(0, 2, 4)}, 6, 7),
                        committed(9, {reads(0, last, 10)}, 11, 12)};
  CHECK(verdict_on(history) == (last == 0 ? Verdict::violation : Verdict::opaque));
  CHECK(verdict_on(history, 0) == Verdict::undecided);
}

TEST_CASE("the checker rejects each classic anomaly") {
  const Attempt sets_both = committed(10, {writes(0, 1, 11), writes(1, 1, 12)}, 20, 30);
  SECTION("a lost update") {
    CHECK(verdict_on({committed(1, {reads(0, 0, 3), writes(0, 1, 5)}, 7, 9),
                      committed(2, {reads(0, 0, 4), writes(0, 1, 6)}, 8, 10)}) == Verdict::violation);
  }
  SECTION("write skew") {
    CHECK(verdict_on({committed(1, {reads(0, 0, 3), writes(1, 1, 5)}, 7, 9),
                      committed(2, {reads(1, 0, 4), writes(0, 1, 6)}, 8, 10)}) == Verdict::violation);
  }
  SECTION("a mixed state in an aborted attempt") {
    CHECK(verdict_on({sets_both, aborted(1, {reads(0, 0, 2), reads(1, 1, 40)})}) == Verdict::violation);
    CHECK(verdict_on({sets_both, aborted(1, {reads(0, 0, 2), reads(1, 0, 40)})}) == Verdict::opaque);
  }
  SECTION("a read from a transaction that commits only later") {
    CHECK(verdict_on({sets_both, committed(1, {reads(0, 1, 15), reads(1, 1, 40)}, 41, 42)}) ==
          Verdict::violation);
    CHECK(verdict_on({sets_both, committed(1, {reads(0, 1, 25), reads(1, 1, 40)}, 41, 42)}) ==
          Verdict::opaque);
  }
  SECTION("a stale read after a commit has returned") {
    CHECK(verdict_on({sets_both, aborted(31, {reads(0, 0, 32)})}) == Verdict::violation);
  }
  SECTION("a write that outlives its abort or its nested part") {
    CHECK(verdict_on({aborted(1, {writes(0, 1, 2)}), aborted(3, {reads(0, 1, 4)})}) == Verdict::violation);
    Event undone = writes(0, 1, 2);
    undone.undone_part = 1;
    CHECK(verdict_on({committed(1, {undone, reads(0, 1, 3)}, 4, 5)}) == Verdict::violation);
    CHECK(verdict_on({committed(1, {undone, reads(0, 0, 3)}, 4, 5)}) == Verdict::opaque);
  }
}

}  // namespace proust::testing
