// Snapshots among writers, under the deterministic scheduler.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "opacity/schedules.hpp"
#include "testing/sabotage/rules.hpp"
#include "testing/subjects/catalog.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

const Variants& lazy_variants() {
  static const Variants all = [] {
    Variants variants = bundled_variants();
    std::erase_if(variants, [](const Variant& variant) { return variant.name.ends_with("eager"); });
    return variants;
  }();
  return all;
}

// Two objects of the first variant with this name.
Populate pair_of(std::string_view name) {
  for (const Variant& variant : lazy_variants()) {
    if (variant.name == name)
      return [&variant](Experiment& experiment, Random& /*random*/) {
        experiment.add(variant, 2), experiment.add(variant, 2);
      };
  }
  FAIL("there is no variant " << name);
  return {};
}

}  // namespace

TEST_CASE("a snapshot of any lazy object sees one moment", "[bundled]") {
  for (const Variant& variant : lazy_variants()) {
    INFO(variant.name);
    expect_no_violation(variant.name.ends_with("default") ? 30 : 150, just(variant), Snapshots::some);
    const LowThresholds low;
    if (variant.kind == Kind::counter) expect_no_violation(150, just(variant), Snapshots::some);
  }
}

TEST_CASE("a snapshot sees the same moment of every object", "[bundled]") {
  const auto three = [](Experiment& experiment, Random& random) {
    experiment.add(lazy_variants().front());
    for (int i = 0; i < 2; ++i) experiment.add(random.pick(lazy_variants()), 2);
  };
  expect_no_violation(1500, three, Snapshots::some);
}

TEST_CASE("breaking any rule of snapshots is caught", "[controls]") {
  using enum Rule;
  const auto [rule, name] = GENERATE(table<Rule, std::string_view>({
      {drain_commits, "ref/integer"},
      {stop_at_the_gate, "ref/integer"},
      {validate_inside_the_gate, "ref/integer"},
      {keep_for_every_snapshot, "ref/integer"},
      {keep_before_changing, "map/hash/optimistic/lazy"},
      {keep_the_first_value, "map/hash/optimistic/lazy"},
      {ask_the_past_last, "map/hash/optimistic/lazy"},
      {ask_the_past_last, "ordered-map/tuples/optimistic/lazy"},
      {ask_the_past_last, "counter/optimistic/lazy"},
      {mend_the_heap_copy, "pqueue/optimistic/lazy"},
  }));
  INFO("rule " << static_cast<int>(rule) << " in " << name);
  broken_rule = rule;
  const auto violation = find_violation(20'000, pair_of(name), Snapshots::some);
  broken_rule.reset();
  CHECK(violation);
}

}  // namespace proust::testing
