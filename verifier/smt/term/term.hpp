#pragma once

#include <array>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "verifier/base/rational.hpp"
#include "verifier/smt/term/op.hpp"
#include "verifier/smt/term/sort.hpp"

namespace proust::smt {

/// An ill-sorted or oversized term. Whoever knows the place in the source adds it.
class TermError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An uninterpreted function, or a constant if its domain is empty.
struct Function {
  std::string name;
  std::vector<Sort> domain;
  Sort range;
};

struct Node;

/// A handle to an immutable, well-sorted term. Terms are interned, so equal structure means equal handles.
/// They live as long as their store and may be shared between threads.
class Term {
 public:
  Term() = default;
  explicit Term(const Node* node) : node_(node) {}

  const Node* operator->() const { return node_; }
  const Node& operator*() const { return *node_; }
  [[nodiscard]] bool is_null() const { return node_ == nullptr; }
  Term operator[](std::size_t i) const;
  [[nodiscard]] TermStore& store() const;
  [[nodiscard]] bool is(Op op) const;
  [[nodiscard]] bool is(SortKind kind) const;
  [[nodiscard]] bool is_true() const;
  [[nodiscard]] bool is_false() const;

  // There is no order: addresses differ between runs, and output must not.
  friend bool operator==(Term, Term) = default;

 private:
  const Node* node_ = nullptr;
};

using Terms = std::vector<Term>;

struct Node {
  Op op = Op::Literal;
  Sort sort = nullptr;
  Terms args{};      ///< A Forall has its one Bound variable, then its body.
  Integer number{};  ///< A literal's value (Bool: 0 or 1); what tells Bound variables of one name apart.
  /// A variable's name, or a string literal in canonical SMT-LIB spelling without its quotes.
  /// A Real literal has its numerator in `number`, and here its denominator unless that is 1.
  std::string text{};
  std::string scope{};                   ///< Tells variables of one name apart.
  const Function* function = nullptr;    ///< Of an Apply.
  std::array<std::size_t, 2> indices{};  ///< Constructor and field, or the indices of a bit-vector operator.

  // The store derives the rest.
  std::size_t depth = 1;
  bool quantified = false;  ///< Contains a Forall.
  /// The Bound variables that occur free. Mutable only so that a new one can list itself.
  mutable Terms open{};
};

/// The value of a Real literal.
inline Rational rational_of(const Node& literal) {
  return {literal.number, literal.text.empty() ? 1 : Integer::parse(literal.text)};
}

inline Term Term::operator[](std::size_t i) const { return node_->args.at(i); }
inline TermStore& Term::store() const { return *node_->sort->store; }
inline bool Term::is(Op op) const { return node_->op == op; }
inline bool Term::is(SortKind kind) const { return node_->sort->kind == kind; }
inline bool Term::is_true() const { return is(Op::Literal) && is(SortKind::Bool) && node_->number == 1; }
inline bool Term::is_false() const { return is(Op::Literal) && is(SortKind::Bool) && node_->number == 0; }

}  // namespace proust::smt

template <>
struct std::hash<proust::smt::Term> {
  std::size_t operator()(proust::smt::Term term) const noexcept {
    return std::hash<const void*>()(term.operator->());
  }
};
