#pragma once

#include <map>
#include <span>

#include "synth/search/cost.hpp"
#include "synth/search/critic.hpp"
#include "synth/space/layout.hpp"

namespace proust::synth {

/// A table pays `cost` if `when` holds of its rows.
struct Penalty {
  Term when;
  Cost cost;
  std::optional<std::size_t> collision_in{};  ///< The region, if the cost falls as that region grows.
};

/// States lessons and costs as propositional formulas over the choice of rows.
///
/// It reasons as if every key had a location to itself. Folding keys onto fewer locations only adds
/// conflicts, and keeps a sound table sound, so nothing here depends on M but the price of collisions.
class Encoding {
 public:
  /// `chosen` has a formula for each candidate. If all are constants, so is everything derived from them.
  Encoding(const Space& space, const Layout& layout, const std::vector<Candidate>& candidates, Terms chosen,
           smt::TermStore& store);

  /// The table does what `lesson` demands.
  Term obeys(const Lesson& lesson);
  std::vector<Penalty> penalties(const Demand& demand);
  /// Defines the auxiliary variables that were introduced since the last call.
  Term take_definitions();

 private:
  struct Use {
    Slot slot;
    Term observes;
    Term modifies;
  };
  // The keys that a slot covers for one call; a missing end is open.
  struct Extent {
    const smt::Value* low = nullptr;
    const smt::Value* high = nullptr;
  };

  const std::vector<Use>& uses(std::size_t method, const Valuation& valuation);
  Term named(Term formula);
  Term clash(const Use& a, const Use& b);
  Term conflict(const View& a, const View& b);
  Term moves(const View& before, const View& after);
  [[nodiscard]] double width(const Slot& slot, const View& view) const;
  static std::optional<Extent> extent(const Slot& slot, const View& view);

  const Space& space_;
  const Layout& layout_;
  const std::vector<Candidate>& candidates_;
  Terms chosen_;
  smt::TermStore& store_;
  std::map<std::pair<std::size_t, Valuation>, std::vector<Use>> uses_;
  std::unordered_map<Term, Term> names_;
  Terms definitions_;
};

/// A choice of rows, with what it costs.
struct Design {
  Layout layout;
  std::vector<Candidate> rows;
  Cost cost{};
};

/// Drops the regions that no row uses, shares out the locations afresh, and sets the cost.
Design fitted(Design design, const Space& space, const Demand& demand, std::int64_t locations);
/// The cost of these rows under the layout as it is.
Cost cost_of(const Design& design, const Space& space, const Demand& demand);
/// For each region: the cost of its collisions, times its size.
std::vector<double> pressure_of(const Design& design, const Space& space, const Demand& demand);
/// For each lesson.
std::vector<bool> obeys(const Design& design, const Space& space, std::span<const Lesson> lessons);

}  // namespace proust::synth
