#pragma once

#include <map>

#include "verifier/model/model.hpp"

namespace proust::synth {

/// Tells apart the uses of one sort. Two terms have the same role if the model's formulas compare, assign or
/// add them, so that a map's keys, its values and its size get three roles although all are Int.
class Roles {
 public:
  using Id = std::size_t;
  struct Traits {
    bool key = false;      ///< Indexes an array.
    bool ordered = false;  ///< Compared with `<`.
    bool summed = false;   ///< An operand of arithmetic.
    bool picks = false;    ///< Known to pick out a part of the state; see `pick_together`.
    bool sought = false;   ///< All of an array is searched for elements that equal it.
  };

  explicit Roles(const verify::Model& model);

  /// Of a term over the state and the arguments of `method`.
  Id of(std::size_t method, smt::Term term);
  /// Of the indices of an array component; `level` counts arrays within arrays.
  [[nodiscard]] Id index_of(std::size_t component, std::size_t level) const;
  [[nodiscard]] Traits traits(Id role) const { return slots_[root(role)].traits; }

  /// Records that two roles of one sort pick out the same parts of the state, which makes them one role.
  void pick_together(Id a, Id b);
  void mark_key(Id role) { slots_[root(role)].traits.key = true; }

 private:
  struct Slot {
    Id parent = 0;
    Traits traits{};
    std::optional<Id> index{};
    std::optional<Id> element{};
  };

  Id fresh(smt::Sort sort);
  Id member(const void* owner, std::size_t first, std::size_t second, smt::Sort sort);
  Id infer(smt::Term term, const std::vector<Id>& operands);
  [[nodiscard]] Id root(Id slot) const;
  void unify(Id a, Id b);

  std::vector<Slot> slots_;
  std::vector<Id> components_;
  std::vector<std::unordered_map<smt::Term, Id>> by_method_;
  std::map<std::tuple<const void*, std::size_t, std::size_t>, Id> members_;  // Of functions and datatypes.
};

}  // namespace proust::synth
