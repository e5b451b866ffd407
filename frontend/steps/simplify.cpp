#include "frontend/steps/simplify.hpp"

#include <algorithm>

namespace proust::frontend {
namespace {

// A sum of terms with their coefficients.
struct Linear {
  void add(Term term, const Integer& factor) {
    if (term.is(Op::Literal)) {
      constant = constant + term->number * factor;
    } else if (term.is(Op::Add) || term.is(Op::Sub)) {
      add(term[0], factor);
      add(term[1], term.is(Op::Add) ? factor : -factor);
    } else if (const auto known = std::ranges::find(terms, term, &Summand::term); known != terms.end()) {
      known->factor = known->factor + factor;
      cancels = cancels || known->factor == 0;
    } else {
      terms.push_back({term, factor});
    }
  }

  // The summands whose coefficients have this sign, without it.
  [[nodiscard]] Term side(smt::TermStore& store, int sign) const {
    Term total = store.integer(0);
    for (const auto& [term, factor] : terms) {
      if (factor * sign > 0) total = total + store.integer(factor * sign) * term;
    }
    return total;
  }

  struct Summand {
    Term term;
    Integer factor;
  };
  std::vector<Summand> terms;
  Integer constant;
  bool cancels = false;
};

// Sums that share their operands can be exponentially long when written out.
bool is_shallow_sum(Term term, std::size_t depth = 10) {
  if (!term.is(Op::Add) && !term.is(Op::Sub)) return true;
  return depth > 0 && is_shallow_sum(term[0], depth - 1) && is_shallow_sum(term[1], depth - 1);
}

}  // namespace

Term Simplifier::operator()(Term term, Values& known) {
  if (const auto found = known.find(term); found != known.end()) return found->second;
  Terms operands;
  for (const Term operand : term->args) operands.push_back((*this)(operand, known));
  const Term rebuilt = rebuild(term, operands);
  const Term simple = tidy(rebuilt);
  // A rule may have brought up a condition that is known.
  known[term] = simple;
  return known[term] = simple == term ? simple : (*this)(simple, known);
}

void Simplifier::assume(Term condition, bool truth, Values& known) {
  if (condition.is(Op::Not)) return assume(condition[0], !truth, known);
  const Term value = condition.store().boolean(truth);
  known[condition] = value;
  if (condition.is(Op::Eq)) known[eq(condition[1], condition[0])] = value;
  if (!condition.is(truth ? Op::And : Op::Or)) return;
  for (const Term part : condition->args) assume(part, truth, known);
}

Term Simplifier::tidy(Term term) {
  if (const auto found = tidied_.find(term); found != tidied_.end()) return found->second;
  return tidied_[term] = apply_rule(term);
}

Term Simplifier::apply_rule(Term term) {
  switch (term->op) {
    case Op::Ite: return choose(term[0], term[1], term[2]);
    case Op::And:
    case Op::Or: return connect(term->op, term->args);
    case Op::Le: return !tidy(lt(term[1], term[0]));
    case Op::Lt:
    case Op::Eq: return comparison(term);
    case Op::Add:
    case Op::Sub: return sum(term);
    case Op::Select:
    case Op::Field:
    case Op::Test: return look_into(term);
    case Op::Store: {
      const Term rest = without(term[0], term[1]);
      return term[2] == select(rest, term[1]) ? rest : store_at(rest, term[1], term[2]);
    }
    case Op::Construct: {
      const bool whole = term->sort->constructors.size() == 1 && term[0].is(Op::Field) &&
                         term[0][0]->sort == term->sort && Layout::unpacked(term[0][0]) == term->args;
      return whole ? term[0][0] : term;
    }
    default: return term;
  }
}

Term Simplifier::choose(Term condition, Term then, Term otherwise) {
  if (condition.is(Op::Not)) return choose(condition[0], otherwise, then);
  if (condition.is(Op::Or)) {
    // One spelling for a condition and its negation.
    const Term opposite = connect(Op::And, {!condition});
    if (!opposite.is(Op::Or) && !opposite.is(Op::Not)) return choose(opposite, otherwise, then);
  }
  if (then.is(Op::Ite) && then[0] == condition) then = then[1];
  if (otherwise.is(Op::Ite) && otherwise[0] == condition) otherwise = otherwise[2];
  if (then == otherwise || condition.is(Op::Literal)) return ite(condition, then, otherwise);
  if (then.is_true() || then == condition) return connect(Op::Or, {condition, otherwise});
  if (then.is_false() || then == !condition) return connect(Op::And, {!condition, otherwise});
  if (otherwise.is_false() || otherwise == condition) return connect(Op::And, {condition, then});
  if (otherwise.is_true() || otherwise == !condition) return connect(Op::Or, {!condition, then});
  for (const std::size_t side : {1U, 2U}) {
    const auto taken = [side](Term inner) { return side == 1 ? !inner[0] : inner[0]; };
    if (then.is(Op::Ite) && then[side] == otherwise)
      return choose(connect(Op::And, {condition, taken(then)}), then[3 - side], otherwise);
    if (otherwise.is(Op::Ite) && otherwise[side] == then)
      return choose(connect(Op::And, {!condition, taken(otherwise)}), otherwise[3 - side], then);
  }
  if (then.is(Op::Store) && otherwise.is(Op::Store) && then[0] == otherwise[0] && then[1] == otherwise[1])
    return store_at(then[0], then[1], choose(condition, then[2], otherwise[2]));
  if (then.is(Op::Construct) && otherwise.is(Op::Construct) && then->indices == otherwise->indices) {
    Terms fields;
    for (std::size_t i = 0; i < then->args.size(); ++i)
      fields.push_back(choose(condition, then[i], otherwise[i]));
    return rebuild(then, fields);
  }
  return ite(condition, then, otherwise);
}

// If `presence` says that an inner map or set has a key, the outer map has its own.
Term Simplifier::parent_of(Term presence) const {
  if (presence.is(Op::Test)) presence = presence[0];
  Terms indices;
  for (; presence.is(Op::Select); presence = presence[0]) indices.insert(indices.begin(), presence[1]);
  const Component* component = layout_.find(presence);
  if (component == nullptr || component->parent.is_null()) return {};
  Term parent = component->parent;
  for (std::size_t i = 0; i + 1 < indices.size(); ++i) parent = select(parent, indices[i]);
  return parent;
}

Term Simplifier::connect(Op op, const Terms& operands) {
  // A disjunction is the negation of the conjunction of the negations.
  const bool is_and = op == Op::And;
  Terms parts;
  const std::function<void(Term)> add = [&](Term part) {
    if (part.is(Op::And)) {
      std::ranges::for_each(part->args, add);
    } else if (part.is(Op::Not) && part[0].is(Op::Or)) {
      for (const Term inner : part[0]->args) add(!inner);
    } else {
      parts.push_back(part);
    }
  };
  for (const Term operand : operands) add(is_and ? operand : !operand);
  const smt::TermSet given(parts.begin(), parts.end());
  smt::TermSet implied;
  for (Term& part : parts) {
    implied.insert(parent_of(part));
    const bool negated = part.is(Op::Not) && part[0].is(Op::And);
    if (!negated && !part.is(Op::Or)) continue;
    Terms options;
    for (const Term inner : (negated ? part[0] : part)->args) {
      const Term option = negated ? !inner : inner;
      if (!given.contains(!option))
        options.push_back(given.contains(option) ? symbols_.store.boolean(true) : option);
    }
    if (options.size() < (negated ? part[0] : part)->args.size() ||
        std::ranges::any_of(options, &Term::is_true))
      part = disjunction(symbols_.store, options);
  }
  std::erase_if(parts, [&](Term part) { return implied.contains(part); });
  if (is_and) return conjunction(symbols_.store, parts);
  for (Term& part : parts) part = !part;
  return disjunction(symbols_.store, parts);
}

Term Simplifier::sum(Term term) {
  Linear linear;
  if (is_shallow_sum(term)) linear.add(term, 1);
  if (!linear.cancels) return term;
  return linear.side(symbols_.store, 1) - linear.side(symbols_.store, -1) + linear.constant;
}

Term Simplifier::comparison(Term term) {
  smt::TermStore& store = symbols_.store;
  const auto same = [&](Term a, Term b) { return tidy(make(term->op, {a, b})); };
  if (term[0].is(Op::Construct) && term[1].is(Op::Construct)) {
    Terms parts;
    for (std::size_t i = 0; i < term[0]->args.size(); ++i) parts.push_back(same(term[0][i], term[1][i]));
    return connect(Op::And, parts);
  }
  if (!term[0].is(smt::SortKind::Int)) return term;
  const auto is_flag = [&](Term side) {
    return side.is(Op::Ite) && (symbols_.constant(side[1]) || symbols_.constant(side[2]));
  };
  if (is_flag(term[0]) &&
      (symbols_.constant(term[1]) || (is_flag(term[1]) && term[0]->depth + term[1]->depth < 12)))
    return choose(term[0][0], same(term[0][1], term[1]), same(term[0][2], term[1]));
  if (is_flag(term[1]) && symbols_.constant(term[0]))
    return choose(term[1][0], same(term[0], term[1][1]), same(term[0], term[1][2]));
  const Range a = symbols_.range(term[0]);
  const Range b = symbols_.range(term[1]);
  if (a.high < b.low) return store.boolean(term.is(Op::Lt));
  if (term.is(Op::Lt) ? b.high <= a.low : b.high < a.low) return store.boolean(false);
  if (a.low == b.high && a.high == b.low) return store.boolean(true);
  Linear linear;
  if (is_shallow_sum(term[0]) && is_shallow_sum(term[1])) linear.add(term[0] - term[1], 1);
  const bool difference = term[1].is(Op::Sub) && term[0].is(Op::Literal);
  if (!linear.cancels && !difference) return term;
  return make(term->op, {linear.side(store, 1) + linear.constant, linear.side(store, -1)});
}

// A read of an array or of a datatype's value.
Term Simplifier::look_into(Term look) {
  const Term whole = look[0];
  const auto into = [&](Term other) {
    Terms operands = look->args;
    operands[0] = other;
    return tidy(rebuild(look, operands));
  };
  if (whole.is(Op::Ite)) return choose(whole[0], into(whole[1]), into(whole[2]));
  if (whole.is(Op::Store)) return choose(tidy(eq(whole[1], look[1])), whole[2], into(whole[0]));
  // The value of a missing entry is never used.
  return whole.is(Op::Construct) ? symbols_.zero(look->sort) : look;
}

// An array that may differ from `array` only at `index`.
Term Simplifier::without(Term array, Term index) {
  if (array.is(Op::Store) && array[1] == index) return without(array[0], index);
  if (!array.is(Op::Ite)) return array;
  const auto known = stripped_.find(select(array, index));
  if (known != stripped_.end()) return known->second;
  return stripped_[select(array, index)] =
             choose(array[0], without(array[1], index), without(array[2], index));
}

}  // namespace proust::frontend
