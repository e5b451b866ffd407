#pragma once

#include <map>

#include "synth/conditions/rules.hpp"
#include "synth/predicates/atoms.hpp"
#include "verifier/base/deadline.hpp"

namespace proust::synth {

/// The wanted outcome for some valuations of a list of predicates.
using Examples = std::map<Valuation, bool>;

/// A decision list with few literals that fits all the examples, by beam search. It prefers earlier
/// predicates. Nothing if the deadline passes.
std::optional<DecisionList> learn_rules(const Examples& examples, Deadline deadline);

}  // namespace proust::synth
