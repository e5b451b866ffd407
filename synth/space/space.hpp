#pragma once

#include "synth/predicates/cells.hpp"
#include "verifier/smt/solver/pool.hpp"
#include "verifier/workload/workload.hpp"

namespace proust::synth {

using smt::Term;
using smt::Terms;

/// A conjunction of at most two of a method's predicates, or of their negations.
struct Guard {
  struct Literal {
    std::size_t predicate;
    bool truth;
  };

  Term formula;
  std::vector<Literal> literals;

  [[nodiscard]] bool holds(const Valuation& valuation) const;
};

/// One kind of key, such as account numbers. Its terms can be spread over locations.
struct KeyFamily {
  const smt::Function* hash = nullptr;  ///< Null for Int keys that are striped as they are.
  bool ordered = false;                 ///< The model compares these keys with `<`.
};

/// What one method's rows can be made of.
struct MethodSpace {
  struct Key {
    Term term;
    std::size_t family;
  };

  Terms predicates;
  std::vector<Guard> guards;  ///< No two are equivalent, and none is unsatisfiable. The first is `true`.
  std::vector<Key> keys;
  bool pure = false;  ///< Never changes the state.
  bool rare = false;  ///< So seldom called that it may touch every stripe of a family.
};

/// The material for tables. All of it comes from the model's formulas, and a wrapper can compute all of it.
struct Space {
  std::vector<MethodSpace> methods;
  std::vector<KeyFamily> families;
  verify::KeyRange key_range;  ///< What ordered buckets divide.
  bool updates = true;         ///< Rows may have the mode `up`.
};

Space derive_space(const verify::Model& model, const verify::Workload& workload,
                   const std::vector<bool>& pure, bool updates, smt::Pool& pool, Deadline deadline);

}  // namespace proust::synth
