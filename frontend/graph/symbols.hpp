#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <unordered_map>

#include "frontend/syntax/tree.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::frontend {

using smt::Op;
using smt::Term;
using smt::Terms;

/// C++ text for the driver, with terms in it.
class Code {
 public:
  Code() = default;
  Code(std::string text) : texts_{std::move(text)} {}
  Code(const char* text) : texts_{text} {}
  explicit Code(Term operand) : texts_(2), operands_{operand} {}

  friend Code operator+(Code left, const Code& right);

  [[nodiscard]] const Terms& operands() const { return operands_; }
  /// With a text in place of each operand.
  [[nodiscard]] std::string filled(const std::vector<std::string>& values) const;

 private:
  std::vector<std::string> texts_{1};  // Around and between the operands.
  Terms operands_;
};

struct Range {
  Integer low;
  Integer high;

  [[nodiscard]] bool holds(const Range& other) const { return low <= other.low && other.high <= high; }
};

Range range_of(const Type& number);

/// Hands out distinct identifiers that are valid in SMT-LIB and in C++.
class Names {
 public:
  explicit Names(std::set<std::string> reserved = {}) : taken_(std::move(reserved)) {}

  std::string claim(const std::string& wanted);
  [[nodiscard]] bool has(const std::string& name) const { return taken_.contains(name); }

 private:
  std::set<std::string> taken_;
};

/// A C++ literal with exactly these bytes, and no '@'.
std::string quoted_text(std::string_view text);

/// The leaves of terms, and what is known of each.
class Symbols {
 public:
  /// A value that the driver holds or can look up. As a term it is a function of the code's operands.
  struct Lookup {
    Code code;
    const Type* type;
  };

  Symbols();

  smt::Sort sort(const Type& scalar);
  Term zero(smt::Sort sort);
  Term number(const Integer& value) { return store.integer(value); }
  /// An enumerator keeps its name.
  Term literal(const Type& type, const Integer& value);
  /// The value of a literal or an enumerator.
  [[nodiscard]] std::optional<Integer> constant(Term term) const;

  /// A new variable for a scalar.
  Term variable(const std::string& name, const Type& type);
  static bool is_newer(Term a, Term b) { return std::stoul(a->scope) > std::stoul(b->scope); }
  [[nodiscard]] const Type& type_of(Term variable) const { return *types_.at(variable); }
  Term lookup(const std::string& name, const Code& code, const Type& type);
  [[nodiscard]] const Lookup* find_lookup(Term term) const;

  /// Every Int in the variable, or in that field, stays within `range`.
  void bound(Term variable, const Range& range) { ranges_[variable] = range; }
  void bound(smt::Sort record, std::size_t field, const Range& range) { fields_[{record, field}] = range; }
  /// What an Int can be, as long as each variable is within its bounds.
  Range range(Term term);

  smt::TermStore store;
  Names globals;  ///< Of the model.
  const Type truth{.kind = Kind::boolean, .name = "bool", .spelling = "bool", .bits = 1};
  /// Of sizes and positions, which memory keeps far from the ends of any type.
  const Type size{.kind = Kind::integer, .name = "size", .spelling = "long", .bits = 61};
  const Type offset{
      .kind = Kind::integer, .name = "offset", .spelling = "long", .bits = 63, .is_signed = true};

 private:
  Range derive(Term term);

  std::unordered_map<Term, const Type*> types_;
  std::unordered_map<Term, Range> ranges_;
  std::map<std::pair<smt::Sort, std::size_t>, Range> fields_;
  std::map<std::pair<const Type*, Integer>, Term> enumerators_;
  std::unordered_map<Term, Integer> values_;
  std::map<const smt::Function*, Lookup> lookups_;
  std::map<std::pair<std::string, const Type*>, const smt::Function*> lookups_by_text_;
};

}  // namespace proust::frontend
