#pragma once

#include <random>

#include "verifier/model/executor.hpp"
#include "verifier/workload/workload.hpp"

namespace proust::verify {

/// Draws a workload's calls. The standard distributions differ between libraries, so none is used.
class CallSource {
 public:
  /// Each `stream` of one workload is a different sequence.
  CallSource(const Model& model, const Workload& workload, std::uint64_t stream);

  Call call_of(std::size_t method);
  /// `mix` holds each method's share.
  Call call_from(const std::vector<double>& mix);

 private:
  double fraction();
  std::int64_t uniform(KeyRange range);
  std::int64_t skewed_key();
  Value value_of(smt::Sort sort, const std::optional<KeyRange>& range, std::size_t depth);

  const Model& model_;
  const Workload& workload_;
  std::mt19937_64 random_;
};

}  // namespace proust::verify
