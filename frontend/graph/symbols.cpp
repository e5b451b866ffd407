#include "frontend/graph/symbols.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace proust::frontend {

Code operator+(Code left, const Code& right) {
  left.texts_.back() += right.texts_.front();
  left.texts_.insert(left.texts_.end(), right.texts_.begin() + 1, right.texts_.end());
  left.operands_ = smt::concat(left.operands_, right.operands_);
  return left;
}

std::string Code::filled(const std::vector<std::string>& values) const {
  std::string text = texts_.front();
  for (std::size_t i = 0; i < operands_.size(); ++i) text += values.at(i) + texts_[i + 1];
  return text;
}

Range range_of(const Type& number) {
  const Integer span = Integer::power_of_two(number.bits - (number.is_signed ? 1 : 0));
  return {number.is_signed ? -span : 0, span - 1};
}

std::string Names::claim(const std::string& wanted) {
  std::string stem;
  for (const char c : wanted) {
    if (std::isalnum(static_cast<unsigned char>(c)) != 0) {
      stem += c;
    } else if (!stem.empty() && stem.back() != '_') {
      stem += '_';
    }
  }
  if (stem.empty() || std::isdigit(static_cast<unsigned char>(stem.front())) != 0) stem.insert(0, "x");
  std::string name = stem;
  for (std::size_t n = 2; !taken_.insert(name).second; ++n)
    name = fmt::format("{}{}{}", stem, stem.ends_with('_') ? "" : "_", n);
  return name;
}

std::string quoted_text(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    const bool plain = c >= ' ' && c <= '~' && std::string_view("\"\\?@").find(c) == std::string_view::npos;
    literal += plain ? std::string(1, c) : fmt::format("\\{:03o}", static_cast<unsigned char>(c));
  }
  return literal + '"';
}

Symbols::Symbols()
    : globals({"M",      "abs",    "and",   "as",     "bv2nat", "bvand",   "const",     "distinct",
               "div",    "exists", "false", "forall", "int2bv", "initial", "invariant", "is",
               "ite",    "let",    "match", "mod",    "not",    "or",      "par",       "postcondition",
               "select", "store",  "true",  "Array",  "Bool",   "Int",     "String",    "Set",
               "Seq",    "Real",   "List",  "BitVec"}) {}

smt::Sort Symbols::sort(const Type& scalar) {
  if (scalar.kind == Kind::string) return store.string_sort();
  return scalar.kind == Kind::boolean ? store.bool_sort() : store.int_sort();
}

Term Symbols::zero(smt::Sort of) {
  switch (of->kind) {
    case smt::SortKind::Bool: return store.boolean(false);
    case smt::SortKind::String: return store.string({});
    case smt::SortKind::Array: return const_array(of, zero(of->element));
    case smt::SortKind::Datatype: {
      Terms fields;
      for (const smt::Field& each : of->constructors[0].fields) fields.push_back(zero(each.sort));
      return construct(of, 0, fields);
    }
    default: return number(0);
  }
}

Term Symbols::literal(const Type& type, const Integer& value) {
  if (type.kind == Kind::boolean) return store.boolean(value != 0);
  const auto named = std::ranges::find(type.enumerators, value, &Enumerator::value);
  if (named == type.enumerators.end()) return number(value);
  Term& term = enumerators_[{&type, value}];
  if (term.is_null()) {
    term =
        call(store.declare_function(globals.claim(type.name + "_" + named->name), {}, store.int_sort()), {});
    values_[term] = value;
  }
  return term;
}

std::optional<Integer> Symbols::constant(Term term) const {
  if (term.is(Op::Literal) && term.is(smt::SortKind::Int)) return term->number;
  const auto found = values_.find(term);
  return found == values_.end() ? std::nullopt : std::optional(found->second);
}

Term Symbols::variable(const std::string& name, const Type& type) {
  const Term term = store.variable(name, sort(type), std::to_string(types_.size()));
  types_[term] = &type;
  if (type.kind == Kind::integer) bound(term, range_of(type));
  return term;
}

Term Symbols::lookup(const std::string& name, const Code& code, const Type& type) {
  const smt::Function*& function =
      lookups_by_text_[{code.filled(std::vector<std::string>(code.operands().size(), "@")), &type}];
  if (function == nullptr) {
    function = store.declare_function(name, smt::sorts_of(code.operands()), sort(type));
    lookups_.emplace(function, Lookup{code, &type});
  }
  return call(function, code.operands());
}

const Symbols::Lookup* Symbols::find_lookup(Term term) const {
  const auto found = lookups_.find(term->function);
  return found == lookups_.end() ? nullptr : &found->second;
}

Range Symbols::range(Term term) {
  if (const auto known = ranges_.find(term); known != ranges_.end()) return known->second;
  return ranges_[term] = derive(term);
}

Range Symbols::derive(Term term) {
  const auto hull = [](std::initializer_list<Integer> ends) { return Range{std::min(ends), std::max(ends)}; };
  if (const std::optional<Integer> value = constant(term)) return {*value, *value};
  switch (term->op) {
    case Op::Apply: return range_of(*find_lookup(term)->type);
    case Op::Field: return fields_.at({term[0]->sort, term->indices[1]});
    case Op::Select: return range(term[0]);
    case Op::Neg: return {-range(term[0]).high, -range(term[0]).low};
    case Op::BvToInt: return {0, Integer::power_of_two(term[0]->sort->width) - 1};
    case Op::StrLength: return range_of(size);
    default: break;
  }
  const std::size_t first = term.is(Op::Ite) ? 1 : 0;
  const auto [a, b] = range(term[first]);
  const auto [c, d] = range(term[first + 1]);
  switch (term->op) {
    case Op::Ite: return hull({a, b, c, d});
    case Op::Add: return {a + c, b + d};
    case Op::Sub: return {a - d, b - c};
    case Op::Mul: return hull({a * c, a * d, b * c, b * d});
    case Op::Mod: return {0, std::max({c.abs(), d.abs(), Integer(1)}) - 1};
    case Op::Div:
      if (c > 0) return hull({a / c, a / d, b / c, b / d});
      return c == 0 ? hull({a, b, 0}) : hull({a, b, -a, -b});
    default: throw std::logic_error("an integer term has no bounds");
  }
}

}  // namespace proust::frontend
