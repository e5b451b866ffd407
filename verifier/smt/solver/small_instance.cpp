#include "verifier/smt/solver/small_instance.hpp"

#include <algorithm>

#include "verifier/smt/eval/operators.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::smt {
namespace {

// Null where a sort has no notion of size.
Term at_most(Term scalar, std::int64_t bound) {
  TermStore& store = scalar.store();
  switch (scalar->sort->kind) {
    case SortKind::Int: return between(-bound, scalar, bound);
    case SortKind::String: return le(make(Op::StrLength, {scalar}), store.integer(bound));
    case SortKind::BitVec: {
      const std::size_t width = scalar->sort->width;
      return bound < Integer::power_of_two(width) ? make(Op::BvUle, {scalar, store.bitvec(bound, width)})
                                                  : Term();
    }
    case SortKind::Bool: return bound == 0 ? !scalar : Term();
    case SortKind::Datatype:
      return bound == 0 ? is_constructor(scalar, base_constructor(scalar->sort).value()) : Term();
    default: return {};
  }
}

}  // namespace

SmallInstance::SmallInstance(Grounding& grounding, Term formula, const Terms& focus) : grounding_(grounding) {
  grounding.add_difference_keys();
  keys_ = grounding.keys();
  // Scalars first, so that elements of declared sorts are numbered as a reader meets them in the calls.
  for (const Term variable : focus) {
    if (!holds_arrays(variable->sort)) shape_of(variable);
  }
  for (const Term variable : focus) variables_.push_back(shape_of(variable));
  focus_probes_ = probes_.size();
  focus_arrays_ = arrays_.size();
  for (const Term variable : variables(formula)) variables_.push_back(shape_of(variable));
  for (const Term part : subterms(grounding.lemmas())) {
    if (!may_be_unspecified(part)) continue;
    Application application{part, {}, shape_of(part)};
    for (const Term operand : part->args) application.operands.push_back(shape_of(operand));
    applications_.push_back(std::move(application));
  }

  Terms constraints;
  Terms trial_points = concat(keys_, elsewhere_);
  for (const Term far : elsewhere_) {
    const Terms keys = keys_of(far->sort);
    for (const Term key : keys) constraints.push_back(!eq(key, far));
    if (!formula->quantified || !far.is(SortKind::Int)) continue;
    // Each gap between keys begins or ends next to one, so these points stand for all the gaps.
    for (const Term key : keys) {
      for (const Term neighbour : {key - 1, key + 1}) {
        Terms is_default;
        for (const Term array : arrays_) {
          if (array->sort->index == far->sort)
            is_default.push_back(eq(select(array, neighbour), select(array, far)));
        }
        Terms cases{conjunction(far.store(), is_default)};
        for (const Term other : keys) cases.push_back(eq(neighbour, other));
        constraints.push_back(disjunction(far.store(), cases));
      }
    }
  }
  for (const Term key : keys_of(formula.store().int_sort()))
    trial_points.insert(trial_points.end(), {key - 1, key + 1});
  grounding.instantiate_at(trial_points);
  restriction_ = conjunction(formula.store(), constraints);
}

Terms SmallInstance::keys_of(Sort index) const {
  Terms keys;
  for (const Value& value : all_values(index)) keys.push_back(to_term(value));
  if (keys.empty())
    std::ranges::copy_if(keys_, std::back_inserter(keys), [index](Term key) { return key->sort == index; });
  return keys;
}

Term SmallInstance::elsewhere(Sort index) {
  if (const Values all = all_values(index); !all.empty()) return to_term(all.front());
  const auto known = std::ranges::find(elsewhere_, index, [](Term far) { return far->sort; });
  return known != elsewhere_.end() ? *known : elsewhere_.emplace_back(grounding_.fresh(index));
}

SmallInstance::Shape SmallInstance::shape_of(Term term) {
  Shape shape{term};
  if (term.is(SortKind::Array)) {
    add_once(arrays_, term);
    shape.parts.push_back(shape_of(select(term, elsewhere(term->sort->index))));
    for (const Term key : keys_of(term->sort->index)) {
      shape.parts.push_back(shape_of(key));
      shape.parts.push_back(shape_of(select(term, key)));
    }
  } else if (holds_arrays(term->sort)) {
    for (std::size_t f = 0; f < term->sort->constructors[0].fields.size(); ++f) {
      shape.parts.push_back(shape_of(field(term, 0, f)));
    }
  } else {
    const auto [position, is_new] = probe_positions_.try_emplace(term, probes_.size());
    if (is_new) probes_.push_back(term);
    shape.probe = position->second;
  }
  return shape;
}

Value SmallInstance::value_of(const Shape& shape, const Values& values) const {
  if (!holds_arrays(shape.term->sort)) return values[shape.probe];
  Values parts;
  for (const Shape& part : shape.parts) parts.push_back(value_of(part, values));
  if (shape.term.is(SortKind::Datatype)) return Value::datatype(shape.term->sort, 0, std::move(parts));
  std::vector<Value::Entry> entries;
  for (std::size_t i = 1; i < parts.size(); i += 2) entries.emplace_back(parts[i], parts[i + 1]);
  return Value::array(shape.term->sort, parts.front(), std::move(entries));
}

Interpretation SmallInstance::interpret(const Values& values) const {
  Interpretation interpretation;
  for (const Shape& variable : variables_) interpretation.set(variable.term, value_of(variable, values));
  for (const Application& application : applications_) {
    Values operands;
    for (const Shape& operand : application.operands) operands.push_back(value_of(operand, values));
    interpretation.set_result(application.term, std::move(operands), value_of(application.result, values));
  }
  return interpretation;
}

Terms SmallInstance::preferences() const {
  Terms wishes;
  const auto wish = [&wishes](Term constraint) {
    if (!constraint.is_null() && !constraint.is(Op::Literal)) wishes.push_back(constraint);
  };
  const auto scalars = std::span(probes_).first(focus_probes_);
  const auto is_default = [this](Term probe) {
    for (; probe.is(Op::Select); probe = probe[0]) {
      if (std::ranges::count(elsewhere_, probe[1]) > 0) return true;
    }
    return false;
  };
  for (const Term probe : scalars) wish(is_default(probe) ? at_most(probe, 0) : Term());
  for (const Term probe : scalars)
    wish(probe.is(SortKind::Int) ? le(probe.store().integer(0), probe) : Term());
  for (const Term array : std::span(arrays_).first(focus_arrays_)) {
    for (const Term far : elsewhere_) {
      if (far->sort != array->sort->index) continue;
      for (const Term key : keys_of(far->sort)) wish(eq(select(array, key), select(array, far)));
    }
  }
  for (const std::int64_t bound : {1 << 20, 1000, 100, 20, 9, 5, 3, 2, 1, 0}) {
    for (const Term probe : scalars) wish(at_most(probe, bound));
  }
  return wishes;
}

}  // namespace proust::smt
