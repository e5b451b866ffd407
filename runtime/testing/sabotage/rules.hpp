// Wrong versions of the protocol, to show that each rule is needed and that the checker can fail.
// With this as the hooks' header, `broken_rule` switches off the steps that the runtime marks with its name.
#pragma once

#include <optional>

#include "testing/schedule/hooks.hpp"

namespace proust::testing {

// docs/internals/protocol.md describes the central ones, and the code that names a rule has the rest.
enum class Rule {
  reevaluate_footprint,
  check_after_look,
  refresh_copy,
  log_every_update,
  stamp_observers,
  hold_every_write,
  check_held_writes,
  validate_recent_writes,
  compare_results,
  compare_runs,
  replace_footprints,
  compare_undone_calls,
  validate_the_rest,
  keep_parts_apart,
  validate_pending_calls,
  append_after_an_append,
  read_the_gate,
  hold_before_trusting,
  stamp_remapped,
  remap_only_unused,
  catch_up_after_remap,
  report_far_writes,
  keep_final_claims,
  pass_turns,
  doubt_undone_calls,
  drain_commits,
  stop_at_the_gate,
  validate_inside_the_gate,
  keep_before_changing,
  keep_the_first_value,
  keep_for_every_snapshot,
  ask_the_past_last,
  mend_the_heap_copy,
  confirm_reads,
  validate_after_latches,
  doubt_old_traces,
  replay_at_commit,
  cover_latches,
  stamp_slices,
  close_shares,
  keep_old_cells,
  list_removed_cells,
  replay_after_a_pin,
  doubt_old_pins,
  show_every_change,
};

inline std::optional<Rule> broken_rule;

inline bool keeps(Rule rule) {
  // Old footprints are stale, so whoever keeps them must not check them.
  if (rule == Rule::validate_the_rest && broken_rule == Rule::replace_footprints) return false;
  return broken_rule != rule;
}

// Claims first and looks afterwards, or claims for a look that is out of date, as a careless wrapper would.
template <class Transaction, class Look, class Claim>
auto acquire_wrongly(Transaction& tx, Look look, Claim claim) {
  const auto first = look();
  unsigned round = 0;
  if (keeps(Rule::reevaluate_footprint)) {
    while (!claim(look())) tx.catch_up(round++);
    Scheduler::step();
    return look();
  }
  for (;; tx.catch_up(round++)) {
    Scheduler::step();
    auto seen = look();
    if (claim(first)) return seen;
  }
}

}  // namespace proust::testing

#define PROUST_RULE(name) (::proust::testing::keeps(::proust::testing::Rule::name))
#define PROUST_SEAM(name, ...) PROUST_SEAM_##name(__VA_ARGS__)

#define PROUST_SEAM_acquire(...)                                            \
  if (!PROUST_RULE(reevaluate_footprint) || !PROUST_RULE(check_after_look)) \
  return ::proust::testing::acquire_wrongly(__VA_ARGS__)
#define PROUST_SEAM_claim(tx) \
  if (!PROUST_RULE(replace_footprints) && (tx).repeats.repeating()) return true
#define PROUST_SEAM_is_current(trace) \
  if (!PROUST_RULE(doubt_old_traces)) return (trace).epoch < (trace).unconfirmed
