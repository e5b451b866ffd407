#pragma once

#include "verifier/model/model.hpp"

namespace proust::verify {

/// Includes both ends.
struct KeyRange {
  std::int64_t low = 0;
  std::int64_t high = 1023;

  [[nodiscard]] std::uint64_t size() const { return static_cast<std::uint64_t>(high - low) + 1; }
};

/// An argument is drawn as an earlier one plus a number from `range`.
struct Offset {
  std::size_t base = 0;
  KeyRange range{};
};

/// The calls and states that a table is priced on.
struct Workload {
  std::vector<double> mix;  ///< Each method's share of the calls; they add up to 1.
  KeyRange keys{};          ///< Where arguments come from, unless `arguments` says otherwise.
  double skew = 0;          ///< Zipf exponent over `keys`, whose lowest is the most popular.
  /// By method and position; drawn uniformly.
  std::vector<std::vector<std::optional<KeyRange>>> arguments{};
  std::vector<std::vector<std::optional<Offset>>> offsets{};  ///< Likewise, and in place of `arguments`.
  bool follows_guards = true;                                 ///< See `within_guards`.
  Term start{};                      ///< Runs start from the smallest state that satisfies this.
  std::size_t warmup_calls = 0;      ///< Made before any state is sampled...
  std::vector<double> warmup_mix{};  ///< ...in these shares.
  std::size_t calls = 4096;          ///< The length of a run over which states are sampled.
  std::uint64_t seed = 1;
};

/// The model's own weights on 1,024 keys, from its initial state.
Workload default_workload(const Model& model);

/// The calls of some `methods` alone, in the same proportions.
Workload restricted(const Workload& workload, const std::vector<std::size_t>& methods);

/// What `--workload` takes: the path of a JSON file, JSON itself, or a mix such as `get=9,put=1`.
/// Empty for the default. Throws InputError.
Workload read_workload(const Model& model, const std::string& argument);

}  // namespace proust::verify
