#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <random>
#include <string>
#include <vector>

namespace proust::test {

/// A random object whose one method and table are formulas over sets of a small index sort: a declared sort,
/// a datatype that holds one, an enumeration, Bool or a short bit-vector. They use constant and nested
/// arrays, array equality and quantifiers. It decides the clauses by enumeration, and shares no code with the
/// verifier.
class ArrayObject {
 public:
  explicit ArrayObject(unsigned seed);

  /// Whether the same-state, sequential and stable clauses hold, for every size that the index sort can have.
  [[nodiscard]] std::array<bool, 3> clauses() const;
  [[nodiscard]] std::string text() const;

 private:
  // An index is a number, a set has a bit for each index, and a grid has a byte for each row.
  using Bits = std::uint64_t;
  struct Scope {
    Bits size = 0;
    Bits set = 0;
    Bits flag = 0;
    std::array<Bits, 4> indices{};  // The state's, the argument, and two for quantifiers.
  };
  struct Formula {
    std::string text;
    std::function<Bits(const Scope&)> value;
  };

  unsigned below(unsigned count) { return static_cast<unsigned>(random_() % count); }
  void choose_index_sort(unsigned seed);
  Formula index(int depth);
  Formula truth(int depth);
  Formula quantified(int depth);
  Formula set(int depth);
  Formula grid(int depth);
  Formula choice(int depth, Formula (ArrayObject::*branch)(int));
  static Formula equality(const Formula& a, const Formula& b);
  void check_size(Bits size, std::array<bool, 3>& holds) const;

  std::mt19937 random_;
  std::string declarations_;
  std::vector<std::string> literals_;  // The first few indices.
  Bits least_size_ = 0;
  Bits most_size_ = 0;
  bool keeps_set_ = false;
  unsigned indices_in_scope_ = 2;
  Formula next_index_, next_flag_, next_set_, result_, observes_, modifies_;
};

}  // namespace proust::test
