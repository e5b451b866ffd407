#pragma once

#include <map>
#include <span>

#include "synth/search/critic.hpp"
#include "synth/search/minimizer.hpp"

namespace proust::synth {

/// States lessons and costs as propositional formulas over the choice of rows.
///
/// It reasons as if every key had a location to itself. Folding keys onto fewer locations only adds
/// conflicts, and keeps a sound table sound, so nothing here depends on M but the price of collisions.
class Encoding {
 public:
  /// `chosen` has a literal for each candidate. If all are constants, so is everything derived from them.
  /// The definitions of further literals are added to `formula`.
  Encoding(const Space& space, const Layout& layout, const std::vector<Candidate>& candidates,
           Literals chosen, Formula& formula);

  /// The table does what `lesson` demands.
  Literal obeys(const Lesson& lesson);
  std::vector<Penalty> penalties(const Demand& demand);
  /// About how many steps `penalties` takes.
  [[nodiscard]] std::size_t work(const Demand& demand) const;

 private:
  // The candidates of one method in one slot.
  struct Group {
    Slot slot;
    std::vector<std::size_t> candidates{};
    double stripes = 1;  // See `stripes_taken`.
  };
  struct Use {
    const Group* group = nullptr;
    Literal observes;
    Literal modifies;
  };
  // The keys that a slot covers for one call; a missing end is open.
  struct Extent {
    const smt::Value* low = nullptr;
    const smt::Value* high = nullptr;
  };

  const std::vector<Use>& uses(std::size_t method, const Valuation& valuation);
  Literal any(Literals ways, bool seldom = true);
  Literal both(Literal a, Literal b) { return !any({!a, !b}, false); }
  Literal clash(const Use& a, const Use& b);
  template <class Visit>
  void for_each_meeting(const View& a, const View& b, Visit visit);
  Literal conflict(const View& a, const View& b);
  [[nodiscard]] std::vector<std::optional<smt::Value>> turning_points(std::size_t region, const View& before,
                                                                      const View& after) const;
  Literal moves(const View& before, const View& after);
  [[nodiscard]] double width(const Group& group, const View& view) const;
  static std::optional<Extent> extent(const Slot& slot, const View& view);

  const Space& space_;
  const Layout& layout_;
  const std::vector<Candidate>& candidates_;
  Literals chosen_;
  Formula& formula_;
  std::vector<std::vector<Group>> groups_;  // By method.
  std::map<std::pair<std::size_t, Valuation>, std::vector<Use>> uses_;
  std::map<Literals, Literal> gates_;
  std::map<std::array<Literal, 4>, Literal> clashes_;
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
