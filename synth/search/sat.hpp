#pragma once

#include <compare>
#include <cstdint>
#include <vector>

namespace proust::synth {

/// A Boolean variable or its negation. Variable 0 is always true, and is the default.
struct Literal {
  std::uint32_t code = 0;

  static constexpr Literal constant(bool truth) { return {truth ? 0U : 1U}; }
  [[nodiscard]] constexpr std::uint32_t variable() const { return code >> 1U; }
  constexpr Literal operator!() const { return {code ^ 1U}; }
  friend constexpr std::strong_ordering operator<=>(Literal, Literal) = default;
};
using Literals = std::vector<Literal>;

/// A clause-learning SAT solver, which only chooses rows: no proof of a table rests on it.
///
/// The search asks thousands of easy questions. Put to Z3, each takes milliseconds, and where the effort runs
/// out depends on its version.
class Sat {
 public:
  enum class Status { sat, unsat, unknown };

  Sat();

  /// Earlier variables are decided first, and false is tried first.
  Literal fresh();
  void add(Literals clause);
  /// Unknown once it has taken about `effort` steps.
  Status solve(const Literals& assumptions, std::size_t effort);

  /// In the last solution. False for a variable that is younger.
  [[nodiscard]] bool holds(Literal literal) const {
    return literal.code < solution_.size() && solution_[literal.code] == Truth::yes;
  }
  /// After unsat: the positions, in order, of some assumptions that cannot hold together.
  [[nodiscard]] const std::vector<std::size_t>& core() const { return core_; }
  /// The steps taken so far. They are the same on every machine.
  [[nodiscard]] std::size_t effort() const { return effort_; }
  [[nodiscard]] std::size_t size() const { return literals_.size(); }

 private:
  enum class Truth : std::uint8_t { open, yes, no };
  // A range of `literals_`. The first two are watched, and the first is the one that the clause implies.
  struct Clause {
    std::uint32_t first = 0;
    std::uint32_t size = 0;
  };
  struct Watch {
    Clause clause;
    Literal other;  // If this one is true, the clause need not be looked at.
  };
  // Variables form a ring through variable 0, by how lately they took part in a conflict.
  struct Variable {
    std::uint32_t higher = 0;
    std::uint32_t lower = 0;
    std::int64_t rank = 0;
    Clause reason{};
    std::uint32_t level = 0;
    bool was_true = false;
    bool marked = false;
  };

  [[nodiscard]] Truth truth(Literal literal) const { return truths_[literal.code]; }
  Variable& of(Literal literal) { return variables_[literal.variable()]; }
  Clause attach(const Literals& clause);
  void assign(Literal literal, Clause reason);
  void backtrack(std::size_t level);
  Clause propagate();
  void learn(Clause conflict);
  [[nodiscard]] bool follows_from_marked(Literal literal) const;
  void find_core(Literal failed);
  void link_below(std::uint32_t variable, std::uint32_t higher);

  Literals literals_;
  std::vector<Variable> variables_;
  std::vector<Truth> truths_;                // By literal.
  std::vector<std::vector<Watch>> watches_;  // By literal, for when it turns false.
  Literals trail_;
  std::vector<std::size_t> levels_;  // Where each begins in the trail. The first are those of `assumed_`.
  Literals assumed_;
  std::size_t propagated_ = 0;
  std::uint32_t next_ = 0;  // No open variable ranks higher.
  std::int64_t highest_rank_ = 0;
  bool contradictory_ = false;
  std::vector<Truth> solution_;
  std::vector<std::size_t> core_;
  std::size_t effort_ = 0;
};

}  // namespace proust::synth
