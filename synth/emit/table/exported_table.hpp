#pragma once

#include "synth/space/row.hpp"
#include "verifier/check/checked_model.hpp"
#include "verifier/check/pair.hpp"

namespace proust::synth {

/// A verified table, with all that its exported forms record.
struct ExportedTable {
  std::int64_t locations = 1;
  verify::Guarantee guarantee = verify::Guarantee::transactional;
  std::vector<Row> rows{};
  /// For each method: it is proved that a call that modifies no location leaves the state alone.
  std::vector<bool> read_only_unless_modifying{};
  std::string origin{};                    ///< A sentence on how the table came about, and how good it is.
  std::vector<std::string> assumptions{};  ///< What the proof takes on trust.
};

/// Comments that say where the table is from, and what its proof assumes.
std::string remarks_on(const ExportedTable& table);

/// Sixteen hex digits (FNV-1a) that tell texts apart; no defence against an adversary.
std::string digest(std::string_view text);

/// A digest of the model's state and methods. Comments, layout and tables do not count.
std::string model_hash(const verify::Model& model);

}  // namespace proust::synth
