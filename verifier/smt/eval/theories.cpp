#include "verifier/smt/eval/theories.hpp"

#include <algorithm>

namespace proust::smt {

std::optional<Value> apply_real_operator(const Node& node, std::span<const Value> operands) {
  const Rational a = operands.front().rational();
  const Rational b = operands.back().rational();
  switch (node.op) {
    case Op::RealAdd: return Value::real(node.sort, a + b);
    case Op::RealSub: return Value::real(node.sort, a - b);
    case Op::RealNeg: return Value::real(node.sort, -a);
    case Op::RealMul: return Value::real(node.sort, a * b);
    case Op::RealDiv: return b == Rational() ? std::nullopt : std::optional(Value::real(node.sort, a / b));
    case Op::RealLe: return Value(node.sort, a <= b ? 1 : 0);
    case Op::RealLt: return Value(node.sort, a < b ? 1 : 0);
    default: return Value(node.sort, a.floor());  // Either conversion.
  }
}

std::optional<Value> apply_sequence_operator(const Node& node, std::span<const Value> operands) {
  if (node.op == Op::SeqEmpty || node.op == Op::SeqUnit)
    return Value::sequence(node.sort, {operands.begin(), operands.end()});
  const Values& whole = operands.front().fields();
  const Integer size = Integer::from_size(whole.size());
  const Integer& last = operands.back().number();
  const auto at = [&whole](const Integer& position) { return whole.begin() + position.to_int64().value(); };
  switch (node.op) {
    case Op::SeqLength: return Value(node.sort, size);
    case Op::SeqNth: return last < 0 || last >= size ? std::nullopt : std::optional(*at(last));
    case Op::SeqConcat: {
      Values both = whole;
      both.insert(both.end(), operands[1].fields().begin(), operands[1].fields().end());
      return Value::sequence(node.sort, std::move(both));
    }
    case Op::SeqExtract: {
      const Integer& start = operands[1].number();
      if (start < 0 || start >= size || last <= 0) return Value::zero(node.sort);
      return Value::sequence(node.sort, {at(start), at(std::min(start + last, size))});
    }
    default: {
      if (last < 0 || last > size) return Value(node.sort, -1);
      const Values& part = operands[1].fields();
      const auto found = std::search(at(last), whole.end(), part.begin(), part.end());
      return Value(node.sort, found == whole.end() && !part.empty() ? -1 : found - whole.begin());
    }
  }
}

}  // namespace proust::smt
