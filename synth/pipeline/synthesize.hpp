#pragma once

#include "synth/emit/table/exported_table.hpp"
#include "synth/pipeline/advice.hpp"
#include "synth/pipeline/regions.hpp"

namespace proust::synth {

/// How good a table is known to be.
enum class Standing {
  optimal,       ///< Nothing in the search space is cheaper.
  best_found,    ///< The search could not rule out a cheaper table.
  timed_out,     ///< The best verified table when time ran out.
  hand_written,  ///< The model's own, verified and unchanged.
};

std::string_view to_string(Standing standing);

struct Synthesis {
  ExportedTable table;
  Standing standing = Standing::timed_out;
  std::vector<std::string> layouts_searched{};
  std::size_t rounds = 0;
  std::size_t counterexamples = 0;
  std::optional<verify::ConflictReport> conflicts{};  ///< Missing if there was no time to measure them.
  std::vector<std::string> warnings{};
  smt::Versions solver_versions{};
  std::vector<RegionNote> regions{};  ///< None unless the search laid the table out.
  std::vector<Advice> advice{};
  std::set<std::string> limits{};  ///< What kept the search from ruling out a cheaper table.
};

/// A verified table for the model's M, come what may: at worst a single lock. The model's own table has no
/// part in the search, but is returned if it is proved and cheaper.
Synthesis synthesize(const verify::CheckedModel& model, const Request& request);

/// The answer that needs no solver: every two calls conflict, which is sound whatever the model.
Synthesis exclusive_lock(const verify::Model& model, verify::Guarantee guarantee);

/// The model's own table is not proved. The message says for which calls.
class TableRejected : public std::runtime_error {
 public:
  TableRejected(const std::string& message, bool refuted) : std::runtime_error(message), unsound(refuted) {}

  bool unsound;  ///< Otherwise it is undecided.
};

/// Verifies the model's own table and readies it for export. Throws TableRejected and InputError.
Synthesis adopt_table(const verify::CheckedModel& model, const Request& request);

}  // namespace proust::synth
