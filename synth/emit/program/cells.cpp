#include "synth/emit/program/cells.hpp"

#include <algorithm>

#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::SortKind;

// The same look, into another value.
Term look_into(Term look, Term value) {
  return look.is(Op::Select) ? select(value, look[1]) : field(value, look->indices[0], look->indices[1]);
}

Term root_of(Term place) { return looks_into(place) ? root_of(place[0]) : place; }

}  // namespace

bool holds_arrays(smt::Sort sort) {
  if (sort->kind != SortKind::Datatype) return sort->kind == SortKind::Array;
  return sort->constructors.size() == 1 &&
         std::ranges::any_of(smt::reachable_sorts(sort),
                             [](smt::Sort part) { return part->kind == SortKind::Array; }) &&
         !is_recursive(sort);
}

bool looks_into(Term term) {
  return term.is(Op::Select) || (term.is(Op::Field) && holds_arrays(term[0]->sort));
}

Term Cells::normalize(Term term) {
  return smt::rewrite(term, [this](Term part) { return push_inwards(part); });
}

// The operands of `term` are normal already.
Term Cells::push_inwards(Term term) {
  if (!looks_into(term)) return term;
  if (const auto known = pushed_.find(term); known != pushed_.end()) return known->second;
  const Term whole = term[0];
  const auto into = [&](std::size_t operand) { return push_inwards(look_into(term, whole[operand])); };
  Term pushed = term;
  switch (whole->op) {
    case Op::Store: pushed = ite(eq(whole[1], term[1]), whole[2], into(0)); break;
    case Op::Ite: pushed = ite(whole[0], into(1), into(2)); break;
    case Op::SetUnion: pushed = into(0) || into(1); break;
    case Op::SetInter: pushed = into(0) && into(1); break;
    case Op::SetMinus: pushed = into(0) && !into(1); break;
    default: break;
  }
  return pushed_[term] = pushed;
}

Term Cells::lower(Term term) {
  const Term normal = normalize(term);
  for (const Term part : smt::subterms({normal})) {
    if (part.is(Op::Forall)) throw NotComputable(excerpt(part) + " has a quantifier");
    if (part.is(Op::Eq) && holds_arrays(part[0]->sort))
      throw NotComputable(excerpt(part) + " compares whole arrays");
  }
  const Term lowered = smt::rewrite(normal, [this](Term part) {
    if (holds_arrays(part->sort)) return part;
    if (std::ranges::count(model_.state, root_of(part)) > 0) return read_cell(part);
    return part.is(Op::Apply) && !part->args.empty() ? as_hash(part) : part;
  });
  for (const Term part : smt::subterms({lowered})) expect_value(part);
  return lowered;
}

// What `place` holds in a new object.
Term Cells::first_value(Term place) {
  const auto start = [this](Term component) {
    return first_[static_cast<std::size_t>(std::ranges::find(model_.state, component) -
                                           model_.state.begin())];
  };
  if (!looks_into(place)) return normalize(start(place).value);
  Terms keys;
  Term array = place;
  for (; array.is(Op::Select); array = array[0]) keys.insert(keys.begin(), array[1]);
  if (!looks_into(array) && start(array).keys.size() == keys.size())
    return normalize(smt::Substitution(start(array).keys, keys)(start(array).value));
  return push_inwards(look_into(place, first_value(place[0])));
}

// The keys of `place` are lowered already.
Term Cells::read_cell(Term place) {
  expect_value(place);
  Terms steps;
  for (Term step = place; looks_into(step); step = step[0]) steps.insert(steps.begin(), step);
  Term anywhere = root_of(place);
  std::string name = anywhere->text;
  std::vector<std::size_t> path{
      static_cast<std::size_t>(std::ranges::find(model_.state, anywhere) - model_.state.begin())};
  Terms keys;
  Terms any_keys;
  for (const Term step : steps) {
    if (step.is(Op::Field)) {
      path.push_back(step->indices[1]);
      name += " " + step[0]->sort->constructors[0].fields[path.back()].name;
      anywhere = look_into(step, anywhere);
    } else {
      expect_value(step[1]);
      keys = smt::concat(keys, scalars_of(step[1]));
      any_keys.push_back(model_.store->variable(std::to_string(any_keys.size()), step[1]->sort, "any-cell"));
      anywhere = select(anywhere, any_keys.back());
    }
  }
  if (!part_at_.contains(path)) {
    StatePart part{name, nullptr, keys.size(), first_value(anywhere)};
    std::vector<smt::Sort> domain = smt::sorts_of(keys);
    if (mentions(part.first, any_keys)) domain.push_back(place->sort);
    part.first = domain.size() > keys.size() ? Term() : lower(part.first);
    part.read = model_.store->declare_function(name, domain, place->sort);
    part_at_.emplace(path, parts_.size());
    parts_.push_back(part);
  }
  const StatePart& part = parts_[part_at_.at(path)];
  if (part.first.is_null()) keys.push_back(first_value(place));
  return call(part.read, keys);
}

// The table is proved for every function, so any will do.
Term Cells::as_hash(Term application) {
  Terms keys;
  for (const Term key : application->args) {
    expect_value(key);
    keys = smt::concat(keys, scalars_of(key));
  }
  smt::TermStore& store = *model_.store;
  const smt::Function*& hash = hashes_[application->function];
  if (hash == nullptr) hash = store.declare_function("hash", smt::sorts_of(keys), store.int_sort());
  const Term number = call(hash, keys);
  switch (application->sort->kind) {
    case SortKind::Int: return keys.empty() ? store.integer(0) : number;
    case SortKind::Bool: return eq(make(Op::Mod, {number, store.integer(2)}), store.integer(1));
    case SortKind::BitVec: return int_to_bitvec(number, application->sort->width);
    default: return zero_of(application->sort);
  }
}

}  // namespace proust::synth
