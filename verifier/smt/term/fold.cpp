#include "verifier/smt/term/fold.hpp"

#include <algorithm>
#include <unordered_set>

#include "verifier/smt/term/build.hpp"

namespace proust::smt {
namespace {

// Repeated squaring of a constant would otherwise fill the memory.
constexpr std::size_t max_folded_bits = 4096;

bool is_number(Term term, std::int64_t value) { return term.is(Op::Literal) && term->number == value; }

Term fold_connective(Node& node) {
  TermStore& store = *node.sort->store;
  const Term neutral = store.boolean(node.op == Op::And);
  const Term absorbing = store.boolean(node.op != Op::And);
  std::unordered_set<Term> seen{neutral};
  std::erase_if(node.args, [&seen](Term arg) { return !seen.insert(arg).second; });
  const auto decides = [&](Term arg) {
    return arg == absorbing || (arg.is(Op::Not) && seen.contains(arg[0]));
  };
  if (std::ranges::any_of(node.args, decides)) return absorbing;
  if (node.args.empty()) return neutral;
  return node.args.size() == 1 ? node.args.front() : Term();
}

Term fold_ite(Term condition, Term then, Term otherwise) {
  if (condition.is_true() || then == otherwise) return then;
  if (condition.is_false()) return otherwise;
  if (then.is_true() && otherwise.is_false()) return condition;
  if (then.is_false() && otherwise.is_true()) return !condition;
  return {};
}

Term fold_equality(Term a, Term b) {
  if (a == b) return a.store().boolean(true);
  if (a.is(Op::Literal) && b.is(Op::Literal)) return a.store().boolean(false);
  if (a.is(Op::Construct) && b.is(Op::Construct) && a->indices != b->indices) return a.store().boolean(false);
  if (a.is(SortKind::Bool) && a.is(Op::Literal)) return a.is_true() ? b : !b;
  if (a.is(SortKind::Bool) && b.is(Op::Literal)) return b.is_true() ? a : !a;
  return {};
}

Term fold_select(Term array, Term index) {
  if (array.is(Op::ConstArray)) return array[0];
  return array.is(Op::Store) && array[1] == index ? array[2] : Term();
}

Term fold_constants(Op op, const Integer& a, const Integer& b, TermStore& store) {
  switch (op) {
    case Op::Add: return store.integer(a + b);
    case Op::Sub: return store.integer(a - b);
    case Op::Mul: return a.bit_length() + b.bit_length() <= max_folded_bits ? store.integer(a * b) : Term();
    case Op::Div: return b == 0 ? Term() : store.integer(a / b);
    case Op::Mod: return b == 0 ? Term() : store.integer(a % b);
    case Op::Le: return store.boolean(a <= b);
    default: return store.boolean(a < b);
  }
}

// Sums keep their constant on the right and merge it, so that chains of offsets stay one node deep.
Term fold_arithmetic(Op op, Term a, Term b) {
  TermStore& store = a.store();
  if (a.is(Op::Literal) && b.is(Op::Literal)) return fold_constants(op, a->number, b->number, store);
  if ((op == Op::Le || op == Op::Lt) && a == b) return store.boolean(op == Op::Le);
  if (op == Op::Sub && b.is(Op::Literal)) return a - b->number;
  if (op == Op::Add && a.is(Op::Literal)) return b + a;
  if (op == Op::Add && is_number(b, 0)) return a;
  if (op == Op::Add && b.is(Op::Literal) && a.is(Op::Add) && a[1].is(Op::Literal)) {
    return a[0] + (a[1]->number + b->number);
  }
  if ((op == Op::Mul || op == Op::Div) && is_number(b, 1)) return a;
  if (op == Op::Mul && is_number(a, 1)) return b;
  if (op == Op::Mul && (is_number(a, 0) || is_number(b, 0))) return store.integer(0);
  if (op == Op::Mod && is_number(b, 1)) return store.integer(0);
  return {};
}

// So that a constant such as (- (/ 1 3)) is one literal, and a product with it is linear.
Term fold_real(const Node& node) {
  TermStore& store = *node.sort->store;
  const auto is_modest = [](Term arg) {
    return arg.is(Op::Literal) && arg->number.bit_length() + arg->text.size() <= max_folded_bits;
  };
  if (!std::ranges::all_of(node.args, is_modest)) return {};
  const Rational a = rational_of(*node.args.front());
  const Rational b = rational_of(*node.args.back());
  switch (node.op) {
    case Op::RealAdd: return store.real(a + b);
    case Op::RealSub: return store.real(a - b);
    case Op::RealNeg: return store.real(-a);
    case Op::RealMul: return store.real(a * b);
    case Op::RealDiv: return b == Rational() ? Term() : store.real(a / b);
    case Op::IntToReal: return store.real(a);
    case Op::RealToInt: return store.integer(a.floor());
    default: return store.boolean(node.op == Op::RealLe ? a <= b : a < b);
  }
}

}  // namespace

Term fold(Node& node) {
  const Terms& args = node.args;
  TermStore& store = *node.sort->store;
  if (node.op >= Op::RealAdd && node.op <= Op::RealToInt) return fold_real(node);
  switch (node.op) {
    case Op::Not:
      if (args[0].is(Op::Literal)) return store.boolean(args[0].is_false());
      return args[0].is(Op::Not) ? args[0][0] : Term();
    case Op::And:
    case Op::Or: return fold_connective(node);
    case Op::Ite: return fold_ite(args[0], args[1], args[2]);
    case Op::Eq: return fold_equality(args[0], args[1]);
    case Op::Forall: return std::ranges::count(args[1]->open, args[0]) == 0 ? args[1] : Term();
    case Op::Select: return fold_select(args[0], args[1]);
    case Op::Field:
      return args[0].is(Op::Construct) && args[0]->indices[0] == node.indices[0] ? args[0][node.indices[1]]
                                                                                 : Term();
    case Op::Test:
      if (args[0]->sort->constructors.size() == 1) return store.boolean(true);
      return args[0].is(Op::Construct) ? store.boolean(args[0]->indices[0] == node.indices[0]) : Term();
    case Op::Neg: return args[0].is(Op::Literal) ? store.integer(-args[0]->number) : Term();
    case Op::Add:
    case Op::Sub:
    case Op::Mul:
    case Op::Div:
    case Op::Mod:
    case Op::Le:
    case Op::Lt: return fold_arithmetic(node.op, args[0], args[1]);
    default: return {};
  }
}

}  // namespace proust::smt
