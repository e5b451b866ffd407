#include "verifier/workload/call_source.hpp"

#include <cmath>

#include "verifier/smt/term/string_literal.hpp"

namespace proust::verify {

CallSource::CallSource(const Model& model, const Workload& workload, std::uint64_t stream)
    : model_(model), workload_(workload), random_(workload.seed * 1000 + stream) {}

double CallSource::fraction() { return std::ldexp(static_cast<double>(random_() >> 11U), -53); }

std::int64_t CallSource::uniform(KeyRange range) {
  return range.low + static_cast<std::int64_t>(random_() % range.size());
}

// Draws from the continuous density x^-skew, and rejects just enough to leave Zipf's law on the ranks.
std::int64_t CallSource::skewed_key() {
  const KeyRange keys = workload_.keys;
  if (workload_.skew == 0) return uniform(keys);
  const double power = workload_.skew == 1 ? 1e-9 : 1 - workload_.skew;
  const auto area = [power](double from, double length) {
    return std::pow(from, power) * std::expm1(power * std::log1p(length / from)) / power;
  };
  const auto count = static_cast<double>(keys.size());
  while (true) {
    const double rank = std::floor(std::exp(std::log1p(fraction() * area(1, count) * power) / power));
    if (rank <= count && fraction() * area(rank, 1) <= std::pow(rank, -workload_.skew) * area(1, 1)) {
      return keys.low + static_cast<std::int64_t>(rank) - 1;
    }
  }
}

Value CallSource::value_of(smt::Sort sort, const std::optional<KeyRange>& range, std::size_t depth) {
  constexpr std::size_t max_depth = 3;
  if (depth > max_depth) return Value::zero(sort);
  if (sort->kind == smt::SortKind::Datatype) {
    const std::size_t constructor = random_() % sort->constructors.size();
    Values fields;
    for (const smt::Field& field : sort->constructors[constructor].fields)
      fields.push_back(value_of(field.sort, range, depth + 1));
    return Value::datatype(sort, constructor, std::move(fields));
  }
  if (sort->kind == smt::SortKind::Array) {
    const Value key = value_of(sort->index, range, depth + 1);
    return Value::zero(sort).with(key, value_of(sort->element, range, depth + 1));
  }
  if (sort->kind == smt::SortKind::Seq)
    return Value::sequence(sort, {value_of(sort->element, range, depth + 1)});
  const Integer number = range ? uniform(*range) : skewed_key();
  if (sort->kind == smt::SortKind::String)
    return Value::string(sort, smt::unescape_string(number.to_string()));
  return {sort, sort->kind == smt::SortKind::Bool ? number % 2 : number};
}

Call CallSource::call_of(std::size_t method) {
  Call call{method, {}};
  for (const Term arg : model_.methods[method].args) {
    const std::optional<Offset>& offset = workload_.offsets[method][call.args.size()];
    call.args.push_back(offset ? Value(arg->sort, call.args[offset->base].number() + uniform(offset->range))
                               : value_of(arg->sort, workload_.arguments[method][call.args.size()], 0));
  }
  return call;
}

Call CallSource::call_from(const std::vector<double>& mix) {
  double left = fraction();
  std::size_t chosen = 0;
  for (std::size_t method = 0; method < mix.size() && left >= 0; ++method) {
    if (mix[method] > 0) chosen = method;
    left -= mix[method];
  }
  return call_of(chosen);
}

}  // namespace proust::verify
