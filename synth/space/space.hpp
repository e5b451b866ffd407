#pragma once

#include "synth/predicates/atoms.hpp"
#include "synth/translate/hashes.hpp"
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
  Term key;         ///< A variable that stands for any of them. Several indices make one key of a tuple sort.
  Terms numbers{};  ///< Ints over `key` that choose its stripe: itself, its hash, or one for each field.
  bool ranged = false;   ///< Some method touches a range of these keys.
  bool ordered = false;  ///< The model compares these keys with `<`.

  /// They are Ints that are striped as they are.
  [[nodiscard]] bool is_plain() const { return numbers == Terms{key}; }
};

/// What one method's rows can be made of.
struct MethodSpace {
  static constexpr std::size_t max_predicates = 6;

  /// Two positions in `keys`, and the keys between them, which differ only in their last part.
  using Range = std::pair<std::size_t, std::size_t>;
  struct Key {
    Term term;
    std::size_t family;
    Term defined;  ///< Elsewhere the call has no such key, as with the value of an empty optional.
  };
  /// The method reads or changes a component.
  struct Use {
    std::size_t component = 0;
    bool changes = false;
    std::optional<Range> keys{};       ///< Only at these of its keys.
    std::optional<Range> fine_keys{};  ///< The same, as deep in a nested array as all its keyed uses go.
    Term unknown_index{};              ///< Only at this term, which a wrapper cannot compute.
  };

  Terms predicates;
  std::vector<Guard> guards;  ///< No two are equivalent, and none is unsatisfiable. The first is `true`.
  std::vector<Key> keys;
  std::vector<Range> ranges;
  std::vector<Use> uses;
  Terms unknown_conditions;       ///< Those of its own that a wrapper cannot compute.
  bool lacks_conditions = false;  ///< Some that it could compute are not among the predicates.
  bool pure = false;              ///< Never changes the state.
  bool rare = false;              ///< So seldom called that it may touch every stripe of a family.
};

/// The material for tables. All of it comes from the model's formulas, and a wrapper can compute all of it.
struct Space {
  std::vector<MethodSpace> methods;
  std::vector<KeyFamily> families;
  verify::KeyRange key_range;  ///< What ordered buckets divide.
  bool updates = true;         ///< Rows may have the mode `up`.
};

struct SpaceOptions {
  bool updates = true;
  bool guards = true;  ///< Without them, no solver is asked, and the space serves only for a seed.
};

Space derive_space(const verify::Model& model, const verify::Workload& workload,
                   const std::vector<bool>& pure, SpaceOptions options, Hashes& hashes, smt::Pool& pool,
                   Deadline deadline);

}  // namespace proust::synth
