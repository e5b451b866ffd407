#include "verifier/model/samples.hpp"

#include <algorithm>

#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

// An array gets the constant at its zero key, which zero arguments name, or else `everywhere`.
Value filled(const Value& value, const Value& constant, bool everywhere) {
  const smt::Sort sort = value.sort();
  if (sort == constant.sort()) return constant;
  if (sort->kind == smt::SortKind::Array) {
    const Value key = Value::zero(sort->index);
    const Value element = filled(value.at(key), constant, everywhere);
    return everywhere ? Value::array(sort, element) : value.with(key, element);
  }
  if (sort->kind != smt::SortKind::Datatype) return value;
  Value holder = value;
  // An optional value that is absent has no place for it.
  for (std::size_t c = 0; c < sort->constructors.size() && holder.fields().empty(); ++c) {
    Values zeros;
    for (const smt::Field& field : sort->constructors[c].fields) zeros.push_back(Value::zero(field.sort));
    if (!smt::contains_itself(sort)) holder = Value::datatype(sort, c, std::move(zeros));
  }
  Values fields = holder.fields();
  for (Value& field : fields) field = filled(field, constant, everywhere);
  return Value::datatype(sort, holder.constructor(), std::move(fields));
}

}  // namespace

using smt::SortKind;

Samples::Samples(const Model& model) {
  Terms formulas{model.invariant};
  for (const Method& method : model.methods) formulas.push_back(method.relation);
  for (const Term part : smt::subterms(formulas)) {
    if (!part.is(smt::Op::Literal)) continue;
    literals_.push_back(evaluate(part, {}));
    if (!part.is(SortKind::Int) && !part.is(SortKind::BitVec)) continue;
    literals_.emplace_back(part->sort, part->number - 1);
    literals_.emplace_back(part->sort, part->number + 1);
  }
}

Values Samples::draw(const Terms& variables) {
  Values values;
  for (const Term variable : variables) values.push_back(draw(variable->sort, 0));
  return values;
}

Value Samples::draw(smt::Sort sort, std::size_t depth) {
  constexpr std::size_t deepest = 4;
  if (depth > deepest) return Value::zero(sort);
  if (!literals_.empty() && below(3) == 0) {
    if (const Value& literal = literals_[below(literals_.size())]; literal.sort() == sort) return literal;
  }
  const auto small = static_cast<std::int64_t>(below(4));
  switch (sort->kind) {
    case SortKind::Bool: return {sort, small % 2};
    case SortKind::Int:
    case SortKind::BitVec: return {sort, below(8) == 0 ? -small : small};
    case SortKind::Real: {
      const Integer numerator = below(8) == 0 ? -small : small;
      return Value::real(sort, {numerator, below(2) == 0 ? 1 : 2});
    }
    case SortKind::Seq: {
      Values elements;
      for (std::int64_t i = 0; i < small; ++i) elements.push_back(draw(sort->element, depth + 1));
      return Value::sequence(sort, std::move(elements));
    }
    case SortKind::Uninterpreted: return {sort, small};
    case SortKind::String: return Value::string(sort, std::u32string(below(3), small < 2 ? U'a' : U'b'));
    case SortKind::Array: {
      Value array = Value::zero(sort);
      for (std::int64_t i = 0; i < small; ++i) {
        const Value key = draw(sort->index, depth + 1);
        array = array.with(key, draw(sort->element, depth + 1));
      }
      return array;
    }
    case SortKind::Datatype: break;
  }
  const std::size_t constructor = below(sort->constructors.size());
  Values fields;
  for (const smt::Field& field : sort->constructors[constructor].fields)
    fields.push_back(draw(field.sort, depth + 1));
  return Value::datatype(sort, constructor, std::move(fields));
}

Values constants_of(const Model& model, const Method& method, const smt::Interpretation& declared) {
  Values named;
  for (const Term part : smt::subterms({method.relation, model.invariant})) {
    const bool constant = part.is(smt::Op::Literal) || (part.is(smt::Op::Apply) && part->args.empty());
    const bool plain = part->sort->element == nullptr && !part.is(smt::SortKind::Bool);
    if (!constant || !plain) continue;
    const Value value = evaluate(part, declared);
    if (std::ranges::none_of(
            named, [&](const Value& other) { return other.sort() == value.sort() && other == value; }))
      named.push_back(value);
  }
  std::ranges::stable_sort(named, std::greater(), [](const Value& value) { return value.number().abs(); });
  Values all;
  for (const Value& value : named) {
    all.push_back(value);
    if (value.sort()->kind != smt::SortKind::Int && value.sort()->kind != smt::SortKind::BitVec) continue;
    all.emplace_back(value.sort(), value.number() + 1);
    all.emplace_back(value.sort(), value.number() - 1);
  }
  return all;
}

std::vector<std::pair<Values, Values>> instances_around(const Value& constant, const Values& start,
                                                        const Terms& args) {
  Values plain = start;
  for (const Term arg : args) plain.push_back(Value::zero(arg->sort));
  std::vector<std::pair<Values, Values>> instances;
  const auto fill = [&](std::size_t first, std::size_t last, bool everywhere) {
    Values values = plain;
    for (std::size_t i = first; i < last; ++i) values[i] = filled(values[i], constant, everywhere);
    const auto middle = values.begin() + std::ssize(start);
    if (values != plain) instances.emplace_back(Values(values.begin(), middle), Values(middle, values.end()));
  };
  fill(0, start.size(), false);
  for (std::size_t i = 0; i < plain.size(); ++i) fill(i, i + 1, false);
  fill(0, plain.size(), true);
  return instances;
}

}  // namespace proust::verify
