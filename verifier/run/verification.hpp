#pragma once

#include "verifier/audit/audit.hpp"
#include "verifier/check/table_check.hpp"
#include "verifier/schedule/schedule.hpp"

namespace proust::verify {

/// All that is known about a model and its table. Printers turn it into text or JSON.
struct Verification {
  std::vector<smt::Backend> solvers;               ///< A standby solver is here only if it decided something.
  Guarantee guarantee = Guarantee::transactional;  ///< The one that was asked for.
  std::vector<std::string> warnings;               ///< Complete diagnostics.
  ModelStatus status;                              ///< Of the model and of the footprints.
  TableResult table;
  std::optional<ScheduleSearch> schedules;  ///< Searched for only if a clause fails.
  bool strict = false;                      ///< No assumption is allowed.
  bool awaits_audit = false;
  std::optional<audit::Audit> audited{};

  /// The table's verdict; but never sound before an audit that was asked for, nor with an assumption if
  /// `strict`. If the audit contradicts anything, it is undecided.
  [[nodiscard]] Verdict verdict(Guarantee of) const;
  [[nodiscard]] Verdict verdict() const { return verdict(guarantee); }
};

struct VerifyOptions {
  std::vector<smt::Backend> solvers{smt::Backend::Z3};
  Guarantee guarantee = Guarantee::transactional;
  std::size_t jobs = 1;
  /// Gets every obligation. Those of the table come before any is tried, so that a time-out loses none.
  std::function<void(const Obligation&)> on_obligation = nullptr;
  /// Gets a description of each stage as it begins, and what is known by then.
  std::function<void(const std::string& stage, const Verification&)> on_progress = nullptr;
  bool strict = false;
  bool with_audit = false;
  audit::FileReceiver on_audit_file = nullptr;
};

/// Checks the model, then its table, then explains each failure, and last runs any audit. Throws InputError
/// and SolverDisagreement.
Verification verify_model(const Model& model, const VerifyOptions& options, Deadline deadline);

}  // namespace proust::verify
