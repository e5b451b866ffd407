#pragma once

#include "verifier/model/model.hpp"

namespace proust::synth {

using smt::Term;
using smt::Terms;

/// Where `guard` holds, a call of `method` uses the locations `first` to `last` in `mode`.
/// The terms are over the state and the method's arguments and results. Locations outside 0..M-1 do not
/// count.
struct Row {
  std::size_t method = 0;
  verify::Mode mode = verify::Mode::rd;
  Term guard;
  Term first;
  Term last;

  friend bool operator==(const Row&, const Row&) = default;
};

verify::Table table_of(const verify::Model& model, std::int64_t locations, const std::vector<Row>& rows);

/// `term` with observers that the model defines as functions written as calls, for printing.
Term with_observer_calls(const verify::Model& model, std::size_t method, Term term);
/// The same as text.
std::string term_text(const verify::Model& model, std::size_t method, Term term);

/// "put: wr (+ (mod k 63) 1) if (not (has entries k))"
std::string describe(const verify::Model& model, const Row& row);

}  // namespace proust::synth
