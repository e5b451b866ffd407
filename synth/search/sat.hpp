#pragma once

#include <compare>
#include <cstdint>
#include <memory>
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

/// A propositional formula in conjunctive normal form.
struct Formula {
  std::uint32_t variables = 1;
  std::vector<Literals> clauses{{Literal::constant(true)}};

  Literal fresh() { return {2 * variables++}; }
  void add(Literals clause) { clauses.push_back(std::move(clause)); }
};

/// CaDiCaL, set up for thousands of easy questions. It only chooses rows: no proof of a table rests on it.
class Sat {
 public:
  enum class Status { sat, unsat, unknown };

  explicit Sat(const Formula& formula);
  Sat(const Sat&) = delete;
  Sat& operator=(const Sat&) = delete;
  ~Sat();

  Literal fresh() { return {2 * variables_++}; }
  void add(const Literals& clause);
  /// Unknown once it has taken about `effort` steps.
  Status solve(const Literals& assumptions, std::size_t effort);

  /// In the last solution. False for a variable that is younger.
  [[nodiscard]] bool holds(Literal literal) const {
    return literal.code < solution_.size() && solution_[literal.code];
  }
  /// After unsat: the positions, in order, of some assumptions that cannot hold together.
  [[nodiscard]] const std::vector<std::size_t>& core() const { return core_; }
  /// An estimate of the steps taken so far, from counts that do not depend on the machine.
  [[nodiscard]] std::size_t effort() const;

 private:
  struct Library;

  std::unique_ptr<Library> library_;
  std::uint32_t variables_;
  std::vector<bool> solution_;  // By literal.
  std::vector<std::size_t> core_;
};

}  // namespace proust::synth
