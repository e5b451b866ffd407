#pragma once

#include "verifier/check/obligation.hpp"
#include "verifier/model/load.hpp"
#include "verifier/model/naming.hpp"

// Files in the style of the paper's appendix, in which the author has written out the question.
namespace proust::verify {

struct QueryResult {
  std::string place;  ///< Of the `check-sat`.
  smt::Status status = smt::Status::Unknown;
  std::string reason{};  ///< Why it is Unknown.
  std::vector<Constant> values{};
  bool replayed = false;
  std::string_view decided_by{};
  smt::Versions solver_versions{};
};

/// The file has assertions and a `check-sat`, and no sign of a model.
bool is_hand_written_query(const Document& document);

/// One for each `check-sat`. M is bound if `locations` or the file gives it.
std::vector<Obligation> hand_written_queries(const Document& document, std::optional<std::int64_t> locations);

std::vector<QueryResult> run_queries(const std::vector<Obligation>& queries, smt::Decider& decider,
                                     Deadline deadline);

/// Sat if any query is; otherwise Unknown if any is.
smt::Status overall_status(const std::vector<QueryResult>& results);

}  // namespace proust::verify
