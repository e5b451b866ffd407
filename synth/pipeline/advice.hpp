#pragma once

#include "synth/pipeline/draft.hpp"
#include "verifier/workload/rates.hpp"

namespace proust::synth {

/// Why two methods keep conflicting where they commute.
struct Advice {
  std::size_t first = 0;
  std::size_t second = 0;
  double rate = 0;  ///< Of the pairs of their calls.
  std::string cause;
  std::string remedy{};   ///< Empty unless a search with it gave a clearly better table...
  double rate_after = 0;  ///< ...which had this rate.
};

/// What it takes to search again.
struct Setting {
  const verify::Model& model;
  const Request& request;
  const std::vector<bool>& pure;
  smt::Pool& pool;
  verify::Sample& sample;
  Deadline deadline;
};

/// Advice for the costliest pairs with many false conflicts under the first table of `report`.
/// With `one_location`, the costliest pair gets some whatever its rate.
/// `draft` is null if the table did not come from one.
std::vector<Advice> advise(const Setting& setting, const Draft* draft, const verify::ConflictReport& report,
                           bool one_location);

/// "put and size: <cause>. <remedy> would leave 1%."
std::string describe(const verify::Model& model, const Advice& advice);

}  // namespace proust::synth
