#pragma once

#include <map>
#include <set>

#include "synth/emit/program/normal.hpp"

namespace proust::synth {

/// A scalar of the state, or the like entries of an array. In a Program, reading a cell is an application of
/// `read` to the keys, which are never records.
struct StatePart {
  std::string name;
  const smt::Function* read = nullptr;
  Term first{};  ///< What a cell holds until it is written, over the constants.
  /// Whether a cell holds an option: nothing, for what `Cells::background` says, or a value that differs.
  bool has_background = false;
};

/// The keys of a *place*, which is a component of the state or a look into a place. The outermost come first.
Terms keys_of(Term place);
/// When two places are one.
Term same_place(Term a, Term b);

/// Rewrites terms over a model's state into terms over its cells, and collects the cells' parts.
///
/// A sequence is its length, its start, and numbered slots. An array that a method fills has a *layer* for
/// that: one more component, which says what the entries under its keys hold unless they are stored.
class Cells {
 public:
  /// Thrown by `layer`. All parts are forgotten, and the terms made so far are void.
  struct NewLayer {};

  /// `first` has the values of `state` in a new object.
  Cells(const Terms& state, const Terms& first, Normalizer& normal);

  /// Leaves the quantifiers. A declared function becomes a hash. Throws NotComputable.
  Term read(Term term) { return read_normal(normal_(term)); }

  [[nodiscard]] bool is_place(Term term) const;
  /// The read of what the cell at `place` itself holds.
  Term entry(Term place);
  /// The value at such a place if its cell was never written.
  Term background(Term place);
  /// What its cell must hold to stand for `value`, of which `kept` is the checked form.
  Term stored_for(Term place, Term value, Term kept, Term background);

  /// The cell that is the background of `place` and all others that share `depth` keys with it.
  Term layer(Term place, std::size_t depth);
  /// The cells with more keys than `depth` that may stand for `place`, its own the last.
  Terms layers_above(Term place, std::size_t depth);
  /// Whether two cells belong to one part, or to its layers.
  [[nodiscard]] bool are_layers_of_one(Term a, Term b) const { return owner_of(a) == owner_of(b); }
  /// For a cell of a layer, a place that it is the background of. Any other place stands for itself.
  [[nodiscard]] Term stands_for(Term place) const;
  /// The layers as components, each after those that are its own background.
  [[nodiscard]] Terms layers() const;

  [[nodiscard]] const std::vector<StatePart>& parts() const { return parts_; }
  /// Null unless `term` is the read of a cell.
  [[nodiscard]] const StatePart* part_read_by(Term term) const;
  [[nodiscard]] Normalizer& normal() const { return normal_; }

 private:
  using Path = std::vector<std::size_t>;  // The component, and the looks into it but for their keys.

  Term read_normal(Term term);
  Term convert(Term term);
  Term read_place(Term place);
  Term as_value(Term term);
  Term as_hash(Term application);
  Term first_value(Term place);
  const StatePart& part_at(Term place);
  [[nodiscard]] Path path_of(Term place) const;
  [[nodiscard]] Path owner_of(Term place) const { return path_of(stands_for(place)); }

  Normalizer& normal_;
  Terms components_;
  std::unordered_map<Term, Term> first_;
  std::map<Path, std::map<std::size_t, Term>> layers_;  // By their number of keys.
  std::unordered_map<Term, Term> layer_owners_;
  std::vector<StatePart> parts_;
  std::map<Path, std::size_t> part_at_;
  std::map<smt::Sort, smt::Sort> options_;
  std::map<const smt::Function*, const smt::Function*> hashes_;
  std::set<const smt::Function*> own_functions_;
  std::unordered_map<Term, Term> read_;
};

}  // namespace proust::synth
