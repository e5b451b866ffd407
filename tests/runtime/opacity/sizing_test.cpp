// The default map and set under the scheduler, where they start with 2 locations and a few keys need 32.
#include <cstdint>
#include <optional>
#include <string>

#include "testing/sabotage/rules.hpp"
#include "testing/subjects/catalog.hpp"
#include "testing/subjects/experiment.hpp"
#include "testing/subjects/wrappers.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

Variants sized_variants() {
  Variants variants;
  for (const Variant& variant : bundled_variants()) {
    if (variant.name.starts_with("map/sized") || variant.name == "set/default") variants.push_back(variant);
  }
  return variants;
}

// Describes the first schedule that is not opaque.
std::optional<std::string> find_sizing_violation(const Variant& variant, std::uint64_t schedules) {
  for (std::uint64_t seed = 0; seed < schedules; ++seed) {
    Random random(~seed);
    Experiment experiment;
    experiment.add(variant, 4 + random.below(5));
    const Judgement judgement =
        experiment.run({.threads = 2 + random.below(2U), .transactions = 3 + random.below(6U)}, seed);
    if (judgement.verdict == Verdict::undecided) FAIL("seed " << seed << ": " << judgement.explanation);
    if (judgement.verdict == Verdict::violation)
      return "seed " + std::to_string(seed) + ": " + judgement.explanation;
  }
  return std::nullopt;
}

}  // namespace

TEST_CASE("a map is opaque while its locations split and merge", "[bundled]") {
  for (const Variant& variant : sized_variants()) {
    const auto violation = find_sizing_violation(variant, 300);
    INFO(variant.name << ' ' << violation.value_or(""));
    CHECK_FALSE(violation.has_value());
  }
}

TEST_CASE("breaking any rule for changing a map's locations is caught", "[controls]") {
  using enum Rule;
  const Rule rule = GENERATE(stamp_remapped, remap_only_unused, catch_up_after_remap, report_far_writes);
  broken_rule = rule;
  const auto violation = find_sizing_violation(sized_variants().front(), 20'000);
  broken_rule.reset();
  INFO("rule " << static_cast<int>(rule));
  CHECK(violation);
}

// The scheduler ends the process if a wake-up is lost.
TEST_CASE("a sleeper follows its key to another location", "[progress]") {
  constexpr Value keys = 8;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Map<Value, Value> map;
    const auto await = [&](Txn& tx, Value key) {
      if (!map.get(tx, key)) tx.retry();
    };
    Scheduler::run(Scheduler::Policy::erratic, seed, 3, [&](std::size_t thread) {
      if (thread == 0) {
        for (Value key = 0; key < keys; ++key) atomically([&](Txn& tx) { map.put(tx, key, key); });
        for (Value key = 0; key < keys - 1; ++key) atomically([&](Txn& tx) { map.remove(tx, key); });
        atomically([&](Txn& tx) { map.put(tx, 29, 0); });
      } else {
        atomically([&](Txn& tx) { await(tx, thread == 1 ? keys - 1 : 29); });
      }
    });
  }
  SUCCEED();
}

}  // namespace proust::testing
