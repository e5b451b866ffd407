// The real runtime under the deterministic scheduler.

#include "opacity/automaton.hpp"
#include "opacity/schedules.hpp"
#include "proust/tables/map_64.hpp"
#include "proust/tables/set_64.hpp"
#include "testing/sabotage/rules.hpp"
#include "testing/subjects/catalog.hpp"
#include "testing/subjects/tables.hpp"
#include "testing/subjects/wrappers.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// Sound, and makes `contains` depend on how its argument compares with the least element.
struct ContainsWatchesTheMinimum : tables::pqueue_16 {
  static constexpr std::size_t locations = tables::pqueue_16::locations + 3;
  static constexpr auto methods = [] {
    auto copy = tables::pqueue_16::methods;
    for (auto& method : copy) method.reads_state = true;
    return copy;
  }();

  template <Method method, class State, class Visit, class... Args>
  static void footprint(const State& state, Visit&& visit, const Args&... args) {
    tables::pqueue_16::footprint<method>(state, visit, args...);
    if constexpr (method == Method::contains) {
      visit(Mode::rd, locations - 1 - ((args < state.least() ? 1U : args == state.least() ? 2U : 0U) + ...));
    } else if constexpr (method == Method::insert || method == Method::removeMin) {
      for (std::size_t i = locations - 3; i < locations; ++i) visit(Mode::up, i);
    }
  }
};

const Variants& odd_variants() {
  static const Variants all = [] {
    Variants variants;
    add_six_strategies<Maps<Folded<tables::map_64, 3>, HashMap>>(variants, "map/folded");
    add_four_strategies<Maps<Mirrored<Folded<tables::map_64, 3>>, HashMap>>(variants, "map/mirrored");
    add_both_policies<Maps<Folded<tables::map_64, 3>, HashTrie>, Lazy>(variants, "map/trie/folded");
    add_both_policies<Sets<SingleLock<tables::set_64>, HashMap>, Lazy>(variants, "set/single-lock");
    add_four_strategies<Counters<Mirrored<tables::counter_1>>>(variants, "counter/mirrored");
    add_four_strategies<Queues<Mirrored<ContainsWatchesTheMinimum>>>(variants, "pqueue/mirrored");
    return variants;
  }();
  return all;
}

// Mostly puts, so that one often follows another at the end of the order or in the same leaf.
void runs_of_puts(Experiment& experiment, Random& random) {
  constexpr Value keys = 8;
  Specification specification = specify(Kind::ordered_map, keys);
  specification.random_call = [any = specification.random_call](Random& each) {
    return each.one_in(3) ? any(each) : Call{Op::put, each.below(keys), each.below(100)};
  };
  Variants variants = bundled_variants();
  std::erase_if(variants, [](const Variant& variant) { return variant.kind != Kind::ordered_map; });
  experiment.add(random.pick(variants).make(), std::move(specification));
}

}  // namespace

TEST_CASE("every bundled object is opaque", "[bundled]") {
  for (const Variant& variant : bundled_variants()) {
    INFO(variant.name);
    expect_no_violation(variant.name.ends_with("default") ? 30 : 200, just(variant));
  }
}

TEST_CASE("the wrappers are opaque under sound tables with unusual rows", "[bundled]") {
  for (const Variant& variant : odd_variants()) {
    INFO(variant.name);
    expect_no_violation(300, just(variant));
    const LowThresholds low;
    if (variant.kind == Kind::counter) expect_no_violation(300, just(variant));
  }
}

TEST_CASE("objects of different strategies and Refs are opaque together", "[bundled]") {
  expect_no_violation(3000, [](Experiment& experiment, Random& random) {
    experiment.add(bundled_variants()[random.below(2U)]);
    experiment.add(random.pick(odd_variants()), 2);
    experiment.add(bundled_variants()[random.below(12U)], 2);
  });
}

TEST_CASE("random objects are opaque under random transactional tables", "[random]") {
  expect_no_violation(20'000, random_objects(Guarantee::transactional));
}

TEST_CASE("the shortcuts of long transactions are opaque", "[random]") {
  const LowThresholds low;
  expect_no_violation(10'000, random_objects(Guarantee::transactional));
  for (const Variant& variant : bundled_variants()) {
    INFO(variant.name);
    expect_no_violation(variant.name.ends_with("default") ? 10 : 60, just(variant));
  }
}

TEST_CASE("skipping validation without holding everything is caught", "[controls]") {
  const LowThresholds low;
  broken_rule = Rule::hold_before_trusting;
  const auto violation = find_violation(20'000, random_objects(Guarantee::transactional));
  broken_rule.reset();
  CHECK(violation);
}

TEST_CASE("random tables that are only pairwise are caught", "[controls]") {
  CHECK(find_violation(20'000, random_objects(Guarantee::pairwise)));
}

TEST_CASE("the below-2 counter and tables with a missing row are caught", "[controls]") {
  for (const Variant& variant : unsound_variants()) {
    INFO(variant.name);
    CHECK(find_violation(2000, just(variant)));
  }
}

TEST_CASE("breaking any rule of the protocol is caught", "[controls]") {
  using enum Rule;
  broken_rule = GENERATE(reevaluate_footprint, check_after_look, refresh_copy, log_every_update,
                         stamp_observers, hold_every_write, check_held_writes, validate_recent_writes);
  INFO("rule " << static_cast<int>(*broken_rule));
  const auto violation = find_violation(20'000, random_objects(Guarantee::transactional));
  broken_rule.reset();
  CHECK(violation);
}

TEST_CASE("runs of puts in an ordered map are opaque", "[random]") {
  expect_no_violation(1500, runs_of_puts);
}

TEST_CASE("appending to an ordered map without having seen its end is caught", "[controls]") {
  broken_rule = Rule::append_after_an_append;
  const auto violation = find_violation(2000, runs_of_puts);
  broken_rule.reset();
  CHECK(violation);
}

TEST_CASE("a seed determines the history", "[controls]") {
  const auto history_of = [](std::uint64_t seed) {
    Experiment experiment;
    experiment.add(odd_variants().front());
    experiment.run({.threads = 4, .transactions = 10}, seed);
    std::string text;
    for (const Attempt& attempt : experiment.history())
      text += attempt.text([](const Event& event) { return describe(event); }) + '\n';
    return text;
  };
  const std::string first = history_of(1);
  CHECK(history_of(2) != first);
  CHECK(history_of(1) == first);
}

}  // namespace proust::testing
