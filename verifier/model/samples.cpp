#include "verifier/model/samples.hpp"

#include <algorithm>

#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {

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

}  // namespace proust::verify
