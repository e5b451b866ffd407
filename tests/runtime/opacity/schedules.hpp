// Searches schedules for a history that is not opaque. PROUST_SEEDS=n multiplies their number.
#pragma once

#include <cstdlib>
#include <functional>
#include <optional>
#include <string>

#include "opacity/automaton.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {

using Populate = std::function<void(Experiment&, Random&)>;

enum class Snapshots { none, some };

inline Judgement run_seed(const Populate& populate, std::uint64_t seed, Experiment& experiment,
                          Snapshots snapshots = Snapshots::none) {
  Random random(~seed);
  populate(experiment, random);
  return experiment.run({.threads = 2 + random.below(3U),
                         .transactions = 1 + random.below(4U),
                         .snapshots = snapshots == Snapshots::some},
                        seed);
}

// Describes the first schedule that is not opaque.
inline std::optional<std::string> find_violation(std::uint64_t schedules, const Populate& populate,
                                                 Snapshots snapshots = Snapshots::none) {
  const char* factor = std::getenv("PROUST_SEEDS");
  if (factor != nullptr) schedules *= std::stoull(factor);
  for (std::uint64_t seed = 0; seed < schedules; ++seed) {
    Experiment experiment;
    const Judgement judgement = run_seed(populate, seed, experiment, snapshots);
    if (judgement.verdict == Verdict::undecided) FAIL("seed " << seed << ": " << judgement.explanation);
    if (judgement.verdict == Verdict::violation)
      return "seed " + std::to_string(seed) + ": " + judgement.explanation;
  }
  return std::nullopt;
}

inline void expect_no_violation(std::uint64_t schedules, const Populate& populate,
                                Snapshots snapshots = Snapshots::none) {
  const auto violation = find_violation(schedules, populate, snapshots);
  INFO(violation.value_or(""));
  CHECK_FALSE(violation.has_value());
}

inline Populate just(const Variant& variant) {
  return [&variant](Experiment& experiment, Random& random) { experiment.add(variant, 2 + random.below(3)); };
}

inline Populate random_objects(Guarantee guarantee) {
  return [guarantee](Experiment& experiment, Random& random) {
    add_random_object(experiment, random, guarantee);
    if (random.one_in(3)) add_random_object(experiment, random, guarantee);
  };
}

// Makes short transactions survey the authors and come to hold everything, as long ones do, and makes
// counters divide and gather all the time.
struct LowThresholds {
  LowThresholds() { detail::hooks::low_thresholds = true; }
  ~LowThresholds() { detail::hooks::low_thresholds = false; }
};

}  // namespace proust::testing
