#include "verifier/smt/solver/grounding.hpp"

#include <algorithm>
#include <utility>

#include "verifier/smt/eval/value.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::smt {
namespace {

constexpr unsigned positive = 1;
constexpr unsigned negative = 2;
constexpr std::size_t max_instances = 4000;

bool is_set_operation(Term term) {
  return term.is(Op::SetUnion) || term.is(Op::SetInter) || term.is(Op::SetMinus);
}

// Membership in a set, with the set operators at its top turned into connectives.
Term membership(Term set, Term element) {
  const auto transparent = [](Term part) {
    return is_set_operation(part) ||
           ((part.is(Op::Store) || part.is(Op::Ite)) && contains(part, is_set_operation));
  };
  std::unordered_map<Term, Term> member;
  for (const Term part : subterms({set}, [&](Term t) { return t->sort == set->sort && transparent(t); })) {
    if (part->sort != set->sort) continue;
    if (!transparent(part)) {
      member[part] = select(part, element);
    } else if (part.is(Op::Store)) {
      member[part] = ite(eq(part[1], element), part[2], member.at(part[0]));
    } else if (part.is(Op::Ite)) {
      member[part] = ite(part[0], member.at(part[1]), member.at(part[2]));
    } else {
      const Term a = member.at(part[0]);
      const Term b = member.at(part[1]);
      member[part] = part.is(Op::SetUnion) ? a || b : a && (part.is(Op::SetInter) ? b : !b);
    }
  }
  return member.at(set);
}

// For each subterm outside quantifiers: whether the formula may need it true, false, or either.
std::vector<std::pair<Term, unsigned>> polarities(Term formula) {
  Terms parts = subterms({formula}, [](Term part) { return !part.is(Op::Forall); });
  std::ranges::reverse(parts);
  std::unordered_map<Term, unsigned> mask{{formula, positive}};
  std::vector<std::pair<Term, unsigned>> result;
  for (const Term part : parts) {
    const unsigned own = mask[part];
    result.emplace_back(part, own);
    for (std::size_t i = 0; i < part->args.size() && !part.is(Op::Forall); ++i) {
      const bool monotone = part.is(Op::And) || part.is(Op::Or) || (part.is(Op::Ite) && i > 0);
      const unsigned flipped = (own & positive) << 1U | (own & negative) >> 1U;
      mask[part[i]] |= monotone ? own : part.is(Op::Not) ? flipped : positive | negative;
    }
  }
  return result;
}

}  // namespace

bool holds_arrays(Sort sort) {
  if (sort->kind != SortKind::Datatype || sort->constructors.size() != 1)
    return sort->kind == SortKind::Array;
  return std::ranges::any_of(sort->constructors[0].fields, holds_arrays, &Field::sort);
}

Term lower_sets(Term formula) {
  if (!contains(formula, is_set_operation)) return formula;
  TermStore& store = formula.store();
  const auto is_set = [](Term term) {
    return term.is(SortKind::Array) && term->sort->element->kind == SortKind::Bool;
  };
  formula = rewrite(formula, [&](Term part) {
    if (part->args.empty() || !is_set(part[0]) || !contains(part, is_set_operation)) return part;
    if (part.is(Op::Select)) return membership(part[0], part[1]);
    if (!part.is(Op::Eq)) return part;
    const Term element = store.bound("e", part[0]->sort->index);
    return forall({element}, eq(membership(part[0], element), membership(part[1], element)));
  });
  // What is left is passed on as a whole, so it needs a name.
  Terms definitions;
  definitions.push_back(rewrite(formula, [&](Term part) {
    if (!is_set_operation(part)) return part;
    std::vector<Sort> domain;
    for (const Term variable : part->open) domain.push_back(variable->sort);
    const Term name = call(store.declare_function("set", domain, part->sort), part->open);
    const Term element = store.bound("e", part->sort->index);
    definitions.push_back(
        forall(concat(part->open, {element}), eq(select(name, element), membership(part, element))));
    return name;
  }));
  return conjunction(store, definitions);
}

Grounding::Grounding(Term formula) : store_(formula.store()) {
  add_lemma(formula);
  if (universals_.empty()) return;
  add_difference_keys();
  for (const Universal& universal : universals_) {
    const Sort sort = universal.quantifier[0]->sort;
    // Without a pattern to go by, the formula's own constants are the likeliest instances.
    if (!universal.dependence.exact || sort->kind == SortKind::Uninterpreted) {
      for (const Term part : subterms({formula})) {
        const bool constant = part.is(Op::Variable) || (part.is(Op::Apply) && part->args.empty());
        if (constant && part->sort == sort) add_key(part);
      }
    }
    if (std::ranges::none_of(keys_, [sort](Term key) { return key->sort == sort; })) add_key(fresh(sort));
  }
  instantiate_at(Terms(keys_));
}

Term Grounding::fresh(Sort sort) {
  return store_.variable(std::to_string(fresh_variables_++), sort, "ground");
}

void Grounding::add_key(Term key) {
  if (is_key_.insert(key).second) keys_.push_back(key);
}

Term Grounding::take_lemmas() {
  const auto first = static_cast<std::ptrdiff_t>(std::exchange(taken_, lemmas_.size()));
  return conjunction(store_, {lemmas_.begin() + first, lemmas_.end()});
}

void Grounding::collect_keys(Term lemma) {
  for (const Term part : subterms({lemma})) {
    if (part.is(Op::Select) || part.is(Op::Store)) add_key(part[1]);
    if (part.is(Op::Apply)) std::ranges::for_each(part->args, [this](Term arg) { add_key(arg); });
  }
}

void Grounding::add_lemma(Term lemma) {
  Substitution to_proxies;
  Terms counterexamples;
  for (const auto& [part, needed] : lemma->quantified ? polarities(lemma) : decltype(polarities(lemma))()) {
    if (!part.is(Op::Forall)) continue;
    if (!proxies_.contains(part)) proxies_.emplace(part, fresh(store_.bool_sort()));
    const Term proxy = proxies_.at(part);
    to_proxies.bind(part, proxy);
    const unsigned missing = needed & ~std::exchange(expanded_[part], expanded_[part] | needed);
    if ((missing & negative) != 0) {
      const Term skolem = fresh(part[0]->sort);
      add_key(skolem);
      counterexamples.push_back(proxy || !instantiate(part, skolem));
    }
    if ((missing & positive) != 0) {
      universals_.push_back({part, proxy, dependence_on(part[0], part[1])});
      for (const Term boundary : universals_.back().dependence.boundaries) {
        if (!boundary->quantified) add_key(boundary);
      }
    }
  }
  lemmas_.push_back(to_proxies(lemma));
  collect_keys(lemmas_.back());
  for (const Term counterexample : counterexamples) add_lemma(counterexample);
}

void Grounding::instantiate_at(const Terms& points) {
  // By index: an instance of a nested quantifier appends a universal.
  for (std::size_t next = 0; next < universals_.size();) {
    const std::size_t u = next++;
    const Term quantifier = universals_[u].quantifier;
    Terms values;
    for (const Value& value : all_values(quantifier[0]->sort)) values.push_back(to_term(value));
    for (const Term point : values.empty() ? points : Terms()) {
      if (point->sort != quantifier[0]->sort) continue;
      values.push_back(point);
      for (const Dependence::Lookup& lookup : universals_[u].dependence.lookups) {
        if (!lookup.offset.is_null()) values.push_back(point - lookup.offset);
      }
    }
    for (const Term value : values) {
      if (instances_ == max_instances) return;
      if (!universals_[u].tried.insert(value).second) continue;
      ++instances_;
      add_lemma(implies(universals_[u].holds, instantiate(quantifier, value)));
    }
  }
}

Term Grounding::differ_at_keys(Term a, Term b) {
  if (!holds_arrays(a->sort)) return !eq(a, b);
  if (a.is(SortKind::Array)) {
    const Term key = fresh(a->sort->index);
    return differ_at_keys(select(a, key), select(b, key));
  }
  Terms differences;
  for (std::size_t f = 0; f < a->sort->constructors[0].fields.size(); ++f) {
    differences.push_back(differ_at_keys(field(a, 0, f), field(b, 0, f)));
  }
  return disjunction(store_, differences);
}

void Grounding::add_difference_keys() {
  for (const auto& [part, needed] : polarities(conjunction(store_, lemmas_))) {
    if (!part.is(Op::Eq) || !holds_arrays(part[0]->sort) || (needed & negative) == 0) continue;
    if (std::exchange(expanded_[part], negative) == 0) add_lemma(part || differ_at_keys(part[0], part[1]));
  }
}

}  // namespace proust::smt
