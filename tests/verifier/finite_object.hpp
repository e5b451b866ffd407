#pragma once

#include <array>
#include <random>
#include <string>
#include <vector>

namespace proust::test {

/// A random object with four states and its table, as plain arrays. It decides the clauses by enumeration
/// from their definitions, and shares no code with the verifier.
class FiniteObject {
 public:
  static constexpr std::size_t states = 4;
  static constexpr std::size_t clauses = 3;  ///< same-state, sequential, stable

  /// The table is repaired at random until it meets a guarantee, and then most often loses one access.
  explicit FiniteObject(unsigned seed);

  [[nodiscard]] std::size_t methods() const { return calls_.size() / 2; }
  [[nodiscard]] bool holds(std::size_t first, std::size_t second, std::size_t clause) const;
  /// The model file, with the state in one of four encodings. Half of the tables name the call's result.
  [[nodiscard]] std::string text() const;

 private:
  struct Cell {
    std::size_t next = 0;
    std::size_t result = 0;
    unsigned observes = 0;  // A bit for each location.
    unsigned modifies = 0;
  };
  using Row = std::array<Cell, states>;

  [[nodiscard]] static bool holds_at(const Row& m, const Row& n, std::size_t state, std::size_t clause);
  void repair(std::size_t clauses_to_meet);
  [[nodiscard]] std::string state_is(const std::string& name, std::size_t state) const;
  [[nodiscard]] std::string row_guard(const Row& call, std::size_t state) const;
  [[nodiscard]] std::string method_text(std::size_t method, const std::string& sort) const;

  std::mt19937 random_;
  std::size_t encoding_;
  bool names_results_;
  std::size_t locations_;
  std::vector<Row> calls_;  // Each method with the argument false, then true.
};

}  // namespace proust::test
