#include "verifier/smt/solver/abstraction.hpp"

#include <algorithm>

#include "verifier/smt/eval/operators.hpp"
#include "verifier/smt/solver/weakening.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/string_literal.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::smt {
namespace {

// From this width up, solvers are slow to see that sums of bit-vectors can be reordered.
constexpr std::size_t least_wide_bits = 24;

bool is_wide(Sort sort) { return sort->kind == SortKind::BitVec && sort->width >= least_wide_bits; }

// A value of `sort` with `inner` somewhere in it.
std::optional<Value> around(const Value& inner, Sort sort, std::vector<Sort>& tried) {
  const auto part = [&](Sort of) { return of == inner.sort() ? inner : around(inner, of, tried); };
  if (std::ranges::count(tried, sort) > 0) return std::nullopt;
  tried.push_back(sort);
  if (sort->element != nullptr) {
    const std::optional<Value> held = part(sort->is_set ? sort->index : sort->element);
    if (!held) return std::nullopt;
    if (sort->is_set) return Value::zero(sort).with(*held, {sort->element, 1});
    return sort->kind == SortKind::Seq ? Value::sequence(sort, {*held}) : Value::array(sort, *held);
  }
  for (std::size_t c = 0; c < sort->constructors.size(); ++c) {
    Values fields;
    bool holds = false;
    for (const Field& field : sort->constructors[c].fields) {
      const std::optional<Value> held = part(field.sort);
      holds = holds || held;
      fields.push_back(held.value_or(Value::zero(field.sort)));
    }
    if (holds) return Value::datatype(sort, c, std::move(fields));
  }
  return std::nullopt;
}

// For each depth, another value of a recursive datatype.
Value nested_value(Sort datatype, const Integer& depth) {
  Value value = Value::zero(datatype);
  for (Integer level = 0; level < depth; level = level + 1) {
    std::vector<Sort> tried;
    value = around(value, datatype, tried).value_or(value);
  }
  return value;
}

}  // namespace

Sort SimplerSorts::operator()(Sort sort, Choice choice) {
  if (const auto known = images_.find({sort, choice}); known != images_.end()) return known->second;
  Sort& image = images_[{sort, choice}];
  TermStore& store = *sort->store;
  const auto changes = [choice](Sort part) {
    return (choice.bits && is_wide(part)) || (choice.strings && part->kind == SortKind::String) ||
           indexes_itself(part);
  };
  if (std::ranges::none_of(reachable_sorts(sort), changes)) return image = sort;
  if (is_wide(sort)) return image = store.int_sort();
  if (sort->element != nullptr) {
    images_.erase({sort, choice});  // A recursive datatype may lead back here.
    if (sort->kind == SortKind::Seq) return store.seq_sort((*this)(sort->element, choice));
    const Sort index = (*this)(sort->index, choice);
    if (sort->is_set) return store.set_sort(index);
    return store.array_sort(index, (*this)(sort->element, choice));
  }
  const bool is_text = sort->kind == SortKind::String;
  const bool opaque = is_text || holds_own_set(sort);
  SortInfo& twin =
      store.declare_sort(opaque ? SortKind::Uninterpreted : sort->kind, is_text ? "text" : sort->name);
  // The name that a solver sees must not depend on which thread came first.
  constexpr std::size_t first_serial = 1'000'000;
  twin.serial = first_serial + 4 * sort->serial + (choice.bits ? 2 : 0) + (choice.strings ? 1 : 0) +
                (is_text ? first_serial : 0);
  image = &twin;
  if (opaque) return &twin;
  for (Constructor constructor : sort->constructors) {
    for (Field& field : constructor.fields) field.sort = (*this)(field.sort, choice);
    twin.constructors.push_back(std::move(constructor));
  }
  return &twin;
}

Abstraction::Abstraction(Term formula, SimplerSorts& sorts, bool hide_strings)
    : sorts_(sorts), choice_{true, hide_strings} {
  const Terms parts = subterms({formula});
  std::map<Sort, Sort> sequences_read;  // By their images.
  for (const Term part : parts) {
    if (part->op >= Op::StrConcat && part->op <= Op::StrFromCode) choice_.strings = false;
    // Only a number can be kept in range, and a universal over more values would claim too much.
    if (part.is(Op::Bound) && !is_wide(part->sort) &&
        std::ranges::any_of(reachable_sorts(part->sort), is_wide))
      choice_.bits = false;
    // Two sorts of sequence with one image would have to agree on what lies outside a sequence.
    if (part.is(Op::SeqNth)) {
      const Sort own = part[0]->sort;
      if (sequences_read.try_emplace(sorts_(own, {.bits = true}), own).first->second != own)
        choice_.bits = false;
    }
  }
  for (const Term part : parts) {
    Terms args = part->args;
    for (Term& arg : args) arg = images_.at(arg);
    images_.emplace(part, translate(part, args));
    changes_sorts_ = changes_sorts_ || images_.at(part)->sort != part->sort;
  }
  formula_ =
      facts_.empty() ? images_.at(formula) : images_.at(formula) && conjunction(formula.store(), facts_);
}

bool Abstraction::is_number(Sort sort) const { return choice_.bits && is_wide(sort); }

Term Abstraction::image(Term leaf) {
  if (!images_.contains(leaf)) images_.emplace(leaf, translate(leaf, {}));
  return images_.at(leaf);
}

void Abstraction::add_fact(Term fact) { facts_.push_back(forall(fact->open, fact)); }

Term Abstraction::in_range(Term term, Term image) {
  if (!is_number(term->sort)) return image;
  const auto fits = [](Term original, Term number) {
    return between(0, number, Integer::power_of_two(original->sort->width) - 1);
  };
  Term fact = fits(term, image);
  // The term may yield a bound variable, as a read after a store does, and that now ranges over all of Int.
  for (const Term variable : term->open) {
    if (is_number(variable->sort)) fact = implies(fits(variable, images_.at(variable)), fact);
  }
  add_fact(fact);
  return image;
}

Term Abstraction::opaque(Term term, const Terms& args) {
  const Function*& function =
      functions_[{term->op, term->function, term->indices, sorts_of(concat(term->args, {term}))}];
  if (function == nullptr) {
    function = term.store().declare_function(term.is(Op::Apply) ? term->function->name : "opaque",
                                             sorts_of(args), sorts_(term->sort, choice_));
  }
  const Term result = in_range(term, call(function, args));
  const Op op = term->op;
  if (op == Op::Mul || op == Op::RealMul || op == Op::BvMul || op == Op::BvAnd || op == Op::BvOr ||
      op == Op::BvXor)
    add_fact(eq(result, call(function, {args[1], args[0]})));
  if (op == Op::Mod) {
    const Term zero = term.store().integer(0);
    add_fact(le(args[1], zero) || (le(zero, result) && lt(result, args[1])));
  }
  return result;
}

// A value of a datatype that is a declared sort here, with what its tests and fields give.
Term Abstraction::opaque_value(Term term, const Terms& args) {
  const Term value = opaque(term, args);
  if (!value->open.empty()) return value;
  built_.push_back(term);
  // On the value itself, the tests and fields would be folded away.
  const Term any = term.store().variable("any", term->sort, "abstraction");
  const std::size_t own = term->indices[0];
  for (std::size_t c = 0; c < term->sort->constructors.size(); ++c) {
    if (const Term test = is_constructor(any, c); test.is(Op::Test))
      facts_.push_back(c == own ? opaque(test, {value}) : !opaque(test, {value}));
  }
  for (std::size_t f = 0; f < args.size(); ++f)
    facts_.push_back(eq(opaque(field(any, own, f), {value}), args[f]));
  return value;
}

// Null if the operator has no linear form.
Term Abstraction::as_number(Term term, const Terms& args) {
  TermStore& store = term.store();
  const Integer size =
      Integer::power_of_two(term.is(SortKind::BitVec) ? term->sort->width : term[0]->sort->width);
  const Term a = args.front();
  const Term b = args.back();
  const Term zero = store.integer(0);
  const auto wrapped = [&](Term number) { return make(Op::Mod, {number, store.integer(size)}); };
  const auto with_sign = [&](Term number) {
    return ite(lt(number, store.integer(size / 2)), number, number - size);
  };
  const auto widened = [](Term part) {
    if (part.is(SortKind::Int)) return part;
    return part.is(Op::Literal) ? part.store().integer(part->number) : make(Op::BvToInt, {part});
  };
  const bool by_number = b.is(Op::Literal) && b->number != 0;
  switch (term->op) {
    case Op::BvAdd: return ite(lt(a + b, store.integer(size)), a + b, a + b - size);
    case Op::BvSub: return ite(le(b, a), a - b, a - b + size);
    case Op::BvNeg: return ite(eq(a, zero), zero, store.integer(size) - a);
    case Op::BvNot: return store.integer(size - 1) - a;
    case Op::BvMul: return a.is(Op::Literal) || b.is(Op::Literal) ? wrapped(a * b) : Term();
    case Op::BvUdiv: return by_number ? make(Op::Div, {a, b}) : Term();
    case Op::BvUrem: return by_number ? make(Op::Mod, {a, b}) : Term();
    case Op::BvUlt: return lt(a, b);
    case Op::BvUle: return le(a, b);
    case Op::BvSlt: return lt(with_sign(a), with_sign(b));
    case Op::BvSle: return le(with_sign(a), with_sign(b));
    case Op::BvToInt: return a;
    case Op::IntToBv: return wrapped(a);
    case Op::BvConcat: {
      const Term high = widened(a) * store.integer(Integer::power_of_two(term[1]->sort->width));
      return high + widened(b);
    }
    case Op::BvExtract:
      if (!is_number(term->sort)) return {};
      return wrapped(make(Op::Div, {a, store.integer(Integer::power_of_two(term->indices[1]))}));
    default: return {};
  }
}

Term Abstraction::translate(Term term, const Terms& args) {
  TermStore& store = term.store();
  const Sort sort = sorts_(term->sort, choice_);
  if (is_nonlinear(term)) return opaque(term, args);
  if (term.is(Op::Variable) || may_be_unspecified(term)) leaves_.push_back(term);
  if (term.is(Op::Apply)) {
    const bool same = sort == term->sort &&
                      std::ranges::equal(args, term->args, [](Term a, Term b) { return a->sort == b->sort; });
    return same ? rebuild(term, args) : opaque(term, args);
  }
  if (sort == term->sort && args == term->args) return term;
  if (term.is(Op::Construct) && sort->kind != SortKind::Datatype) return opaque_value(term, args);
  if ((term.is(Op::Field) || term.is(Op::Test)) && !args[0].is(SortKind::Datatype)) return opaque(term, args);
  const auto has_numbers = [this](Term part) { return is_number(part->sort); };
  if (term->op >= Op::BvNot && term->op <= Op::IntToBv &&
      (has_numbers(term) || std::ranges::any_of(term->args, has_numbers))) {
    const Term number = as_number(term, args);
    return number.is_null() ? opaque(term, args) : number;
  }
  switch (term->op) {
    case Op::Literal: {
      if (is_number(term->sort)) return store.integer(term->number);
      const Term name = store.variable(term->text, sort, "literal");
      for (const Term other : strings_) facts_.push_back(!eq(name, images_.at(other)));
      strings_.push_back(term);
      return name;
    }
    case Op::Variable: return in_range(term, store.variable(term->text, sort, term->scope + "'"));
    case Op::SeqEmpty: return empty_sequence(sort);
    case Op::Bound: return store.bound(term->text, sort);
    case Op::Forall:
      if (!is_number(term[0]->sort)) return forall({args[0]}, args[1]);
      return forall({args[0]},
                    implies(between(0, args[0], Integer::power_of_two(term[0]->sort->width) - 1), args[1]));
    default: break;
  }
  const Term result = term.is(Op::ConstArray)  ? const_array(sort, args[0])
                      : term.is(Op::Construct) ? construct(sort, term->indices[0], args)
                      : term.is(Op::Field)     ? field(args[0], term->indices[0], term->indices[1])
                      : sort == term->sort     ? rebuild(term, args)
                                               : make(term->op, args);
  return term.is(Op::Select) || term.is(Op::SeqNth) || term.is(Op::Field) ? in_range(term, result) : result;
}

Value Abstraction::concrete(const Value& value, Sort sort, const Interpretation& witness) const {
  if (value.sort() == sort) return value;
  if (sort->kind == SortKind::BitVec) return {sort, value.number()};
  if (sort->kind == SortKind::String) {
    for (const Term literal : strings_) {
      if (witness.get(images_.at(literal)) == value) return evaluate(literal, {});
    }
    return Value::string(sort, U"#" + unescape_string(value.number().to_string()));
  }
  if (sort->kind == SortKind::Seq) {
    Values elements = value.fields();
    for (Value& element : elements) element = concrete(element, sort->element, witness);
    return Value::sequence(sort, std::move(elements));
  }
  if (sort->kind == SortKind::Datatype && value.sort()->kind != SortKind::Datatype) {
    for (const Term term : built_) {
      if (term->sort != sort || evaluate(images_.at(term), witness) != value) continue;
      if (!contains(term, [](Term part) { return part.is(Op::Variable) || may_be_unspecified(part); }))
        return evaluate(term, {});
    }
    return nested_value(sort, value.number() + 2);
  }
  if (sort->kind == SortKind::Datatype) {
    Values fields;
    for (const Field& field : sort->constructors[value.constructor()].fields)
      fields.push_back(concrete(value.fields()[fields.size()], field.sort, witness));
    return Value::datatype(sort, value.constructor(), std::move(fields));
  }
  if (!value.steps().empty()) throw NotEvaluable("an array has too many irregular keys");
  std::vector<Value::Entry> entries;
  for (const auto& [key, element] : value.entries())
    entries.emplace_back(concrete(key, sort->index, witness), concrete(element, sort->element, witness));
  return Value::array(sort, concrete(value.otherwise(), sort->element, witness), std::move(entries));
}

Interpretation Abstraction::concrete(const Interpretation& witness) const {
  Universe universe;
  for (const Sort sort : declared_sorts(leaves_)) {
    if (witness.universe().contains(sort)) universe.emplace(sort, witness.universe().at(sort));
  }
  Interpretation result(universe);
  for (const Term leaf : leaves_) {
    const Term image = images_.at(leaf);
    if (leaf.is(Op::Variable)) result.set(leaf, concrete(witness.get(image), leaf->sort, witness));
    if (image->op != leaf->op || leaf.is(Op::Variable)) continue;
    for (const auto& [key, value] : witness.results(image)) {
      Values operands;
      for (const Term arg : leaf->args)
        operands.push_back(concrete(key[operands.size()], arg->sort, witness));
      result.set_result(leaf, std::move(operands), concrete(value, leaf->sort, witness));
    }
  }
  return result;
}

}  // namespace proust::smt
