#include "synth/emit/program/forms.hpp"

#include <algorithm>

#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;

// No SMT-LIB symbol has this character.
constexpr char form_mark = '|';

struct Linear {
  std::vector<std::pair<Term, Integer>> parts;
  Integer constant;
};

Linear linear(Term sum) {
  const auto is_scaled = [](Term t) {
    return t.is(Op::Mul) && (t[0].is(Op::Literal) || t[1].is(Op::Literal));
  };
  const auto is_sum = [&](Term t) { return t.is(Op::Add) || t.is(Op::Sub) || t.is(Op::Neg) || is_scaled(t); };
  const Terms parts = smt::subterms({sum}, is_sum);
  std::unordered_map<Term, Integer> factors{{sum, 1}};
  const auto add = [&factors](Term part, const Integer& factor) { factors[part] = factors[part] + factor; };
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
    if (!is_sum(*part)) continue;
    const Integer factor = factors[*part];
    const Term first = (*part)[0];
    const Term last = (*part)->args.back();
    if (part->is(Op::Mul)) {
      first.is(Op::Literal) ? add(last, factor * first->number) : add(first, factor * last->number);
    } else {
      if (!part->is(Op::Neg)) add(first, factor);
      add(last, part->is(Op::Add) ? factor : -factor);
    }
  }
  Linear form;
  for (const Term part : parts) {
    if (part.is(Op::Literal)) {
      form.constant = form.constant + factors[part] * part->number;
    } else if (!is_sum(part) && factors[part] != 0) {
      form.parts.emplace_back(part, factors[part]);
    }
  }
  return form;
}

}  // namespace

std::optional<Form> form_of(Term term) {
  if (!term.is(Op::Apply) || !term->function->name.starts_with(form_mark)) return std::nullopt;
  return static_cast<Form>(term->function->name.back());
}

Term Forms::make(Form form, Terms operands, smt::Sort sort) {
  const std::vector<smt::Sort> domain = smt::sorts_of(operands);
  const smt::Function*& function = functions_[{form, domain, sort}];
  if (function == nullptr)
    function = sort->store->declare_function({form_mark, static_cast<char>(form)}, domain, sort);
  return call(function, std::move(operands));
}

Term Forms::test(Form form, Terms operands) {
  const smt::Sort boolean = operands.front().store().bool_sort();
  return make(form, std::move(operands), boolean);
}

Term Forms::binder(Term key, Term body) { return smt::forall({key}, test(Form::pair, {key, body})); }

Term Forms::lambda(smt::Sort array, const Terms& keys, Term element) {
  if (keys.empty()) return element;
  const Term key = array->store->bound("key", array->index);
  const Term inner = lambda(array->element, {keys.begin() + 1, keys.end()}, element);
  return make(Form::lambda, {binder(key, smt::Substitution({keys.front()}, {key})(inner))}, array);
}

Terms keys_of_head(Term head) {
  return form_of(head) == Form::between ? Terms{head[0]} : Terms(head->args.begin() + 1, head->args.end());
}

Term assuming(Term guard, Term term) {
  smt::Substitution known;
  for (const Term fact : smt::concat(smt::conjuncts(guard), {guard})) {
    if (!fact.is(Op::Literal))
      known.bind(fact.is(Op::Not) ? fact[0] : fact, fact.store().boolean(!fact.is(Op::Not)));
  }
  return known(term);
}

Term collected(Term sum) {
  smt::TermStore& store = sum.store();
  Linear form = linear(sum);
  std::ranges::stable_partition(form.parts, [](const auto& part) { return part.second > 0; });
  Term all = store.integer(0);
  for (const auto& [part, factor] : form.parts) {
    const Term size = store.integer(factor.abs()) * part;
    all = factor > 0 ? all + size : all - size;
  }
  return all + form.constant;
}

std::optional<Integer> factor_of(Term variable, Term sum) {
  Integer own = 0;
  for (const auto& [part, factor] : linear(sum).parts) {
    if (part == variable) {
      own = factor;
    } else if (std::ranges::count(part->open, variable) > 0) {
      return std::nullopt;
    }
  }
  return own;
}

}  // namespace proust::synth
