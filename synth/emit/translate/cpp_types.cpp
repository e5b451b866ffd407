#include "synth/emit/translate/cpp_types.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

using smt::Sort;
using smt::SortKind;
using smt::Value;

std::vector<Sort> parts_of(Sort sort) {
  if (sort->kind == SortKind::Array) return {sort->index, sort->element};
  if (sort->kind == SortKind::Seq) return {sort->element};
  std::vector<Sort> parts;
  for (const smt::Constructor& constructor : sort->constructors) {
    for (const smt::Field& field : constructor.fields) parts.push_back(field.sort);
  }
  return parts;
}

bool is_recursive(Sort sort) {
  std::vector<Sort> pending = parts_of(sort);
  std::set<Sort> visited;
  while (!pending.empty()) {
    const Sort part = pending.back();
    pending.pop_back();
    if (visited.insert(part).second) std::ranges::copy(parts_of(part), std::back_inserter(pending));
  }
  return visited.contains(sort);
}

// The entries that differ from the zero of their sort; nothing if there is no end to them.
std::optional<std::vector<Value::Entry>> listed_entries(const Value& array) {
  const Value zero = Value::zero(array.sort()->element);
  std::vector<Value::Entry> entries(array.entries().begin(), array.entries().end());
  if (array.otherwise() == zero && array.steps().empty()) return entries;
  entries.clear();
  const smt::Values keys = smt::all_values(array.sort()->index);
  for (const Value& key : keys) {
    if (array.at(key) != zero) entries.emplace_back(key, array.at(key));
  }
  return keys.empty() ? std::nullopt : std::optional(entries);
}

std::string ascii_of(const Value& string) { return {string.text().begin(), string.text().end()}; }

}  // namespace

CppTypes::CppTypes(const std::vector<Sort>& sorts, Identifiers& scope) {
  for (const Sort sort : sorts) add(sort, scope);
}

CppTypes::Shape CppTypes::shape_of(Sort sort) {
  switch (sort->kind) {
    case SortKind::Bool: return Shape::boolean;
    case SortKind::Int: return Shape::number;
    case SortKind::BitVec: return sort->width <= 64 ? Shape::number : Shape::opaque;
    case SortKind::Real: return Shape::real;
    case SortKind::String: return Shape::string;
    case SortKind::Seq: return Shape::sequence;
    case SortKind::Uninterpreted: return Shape::element;
    case SortKind::Array: return sort->element->kind == SortKind::Bool ? Shape::set : Shape::map;
    case SortKind::Datatype: break;
  }
  const std::size_t fields = parts_of(sort).size();
  if (is_recursive(sort)) return Shape::opaque;
  if (fields == 0) return Shape::enumeration;
  if (sort->constructors.size() == 1) return Shape::record;
  return sort->constructors.size() == 2 && fields == 1 ? Shape::optional : Shape::variant;
}

void CppTypes::add(Sort sort, Identifiers& scope) {
  if (types_.contains(sort)) return;
  Type type{shape_of(sort)};
  if (type.shape != Shape::opaque) {
    for (const Sort part : parts_of(sort)) add(part, scope);
  }
  const auto alias = [&](const std::string& meaning, const std::string& remark = {}) {
    type.name = scope.claim(to_string(sort));
    definitions_ +=
        fmt::format("using {} = {};{}\n", type.name, meaning, remark.empty() ? "" : "  // " + remark);
  };
  switch (type.shape) {
    case Shape::boolean: type.name = "bool"; break;
    case Shape::number: type.name = sort->kind == SortKind::Int ? "std::int64_t" : "std::uint64_t"; break;
    case Shape::string: type.name = "std::string"; break;
    case Shape::real:
      alias("double", "TODO(type): the proof is for exact numbers; additions of doubles do not commute");
      break;
    case Shape::sequence: type.name = fmt::format("std::vector<{}>", name(sort->element)); break;
    case Shape::set: type.name = fmt::format("std::set<{}>", name(sort->index)); break;
    case Shape::map:
      type.name = fmt::format("std::map<{}, {}>", name(sort->index), name(sort->element));
      break;
    case Shape::element: alias("std::int64_t", "TODO(type): your own, with == and std::hash"); break;
    case Shape::opaque:
      alias("std::string", "TODO(type): the test compares it as proust-verify prints it");
      break;
    case Shape::optional: alias(fmt::format("std::optional<{}>", name(parts_of(sort).front()))); break;
    case Shape::enumeration: {
      Identifiers enumerators;
      for (const smt::Constructor& constructor : sort->constructors)
        type.constructors.push_back(enumerators.claim(constructor.name));
      type.name = scope.claim(to_string(sort));
      definitions_ += fmt::format("enum class {} {{ {} }};\n", type.name, join(type.constructors, ", "));
      break;
    }
    case Shape::record:
      define_structs(sort, type, scope);
      type.name = type.constructors.front();
      break;
    case Shape::variant:
      define_structs(sort, type, scope);
      alias(fmt::format("std::variant<{}>", join(type.constructors, ", ")));
  }
  if (sort->kind == SortKind::Datatype) datatypes_.push_back(sort);
  types_.emplace(sort, std::move(type));
}

void CppTypes::define_structs(Sort sort, Type& type, Identifiers& scope) {
  for (const smt::Constructor& constructor : sort->constructors) {
    type.constructors.push_back(
        scope.claim(type.shape == Shape::record ? to_string(sort) : constructor.name));
    Identifiers members = scope;
    std::vector<std::string>& fields = type.fields.emplace_back();
    definitions_ += fmt::format("struct {} {{\n", type.constructors.back());
    for (const smt::Field& field : constructor.fields) {
      fields.push_back(members.claim(field.name));
      definitions_ += fmt::format("  {} {}{{}};\n", name(field.sort), fields.back());
    }
    definitions_ +=
        fmt::format("  auto operator<=>(const {}&) const = default;\n}};\n", type.constructors.back());
  }
}

std::string CppTypes::parameter(Sort sort) const {
  const Shape shape = types_.at(sort).shape;
  const bool small = shape == Shape::boolean || shape == Shape::number || shape == Shape::enumeration;
  return small ? name(sort) : fmt::format("const {}&", name(sort));
}

std::optional<std::string> CppTypes::test(Sort sort, std::size_t constructor,
                                          const std::string& value) const {
  const Type& type = types_.at(sort);
  switch (type.shape) {
    case Shape::enumeration:
      return fmt::format("{} == {}::{}", value, type.name, type.constructors[constructor]);
    case Shape::optional:
      return fmt::format("{}{}.has_value()", sort->constructors[constructor].fields.empty() ? "!" : "",
                         value);
    case Shape::variant: return fmt::format("{}.index() == {}", value, constructor);
    case Shape::record: return "true";
    default: return std::nullopt;
  }
}

std::optional<std::string> CppTypes::field(Sort sort, std::size_t constructor, std::size_t position,
                                           const std::string& value) const {
  const Type& type = types_.at(sort);
  switch (type.shape) {
    case Shape::optional: return value + ".value()";
    case Shape::record: return fmt::format("{}.{}", value, type.fields[constructor][position]);
    case Shape::variant:
      return fmt::format("std::get<{}>({}).{}", constructor, value, type.fields[constructor][position]);
    default: return std::nullopt;
  }
}

std::optional<std::string> CppTypes::construct(Sort sort, std::size_t constructor,
                                               const std::string& fields) const {
  const Type& type = types_.at(sort);
  switch (type.shape) {
    case Shape::enumeration: return type.name + "::" + type.constructors[constructor];
    case Shape::optional:
      return fmt::format("{}({})", type.name, fields.empty() ? "" : "std::in_place, " + fields);
    case Shape::record:
    case Shape::variant: return fmt::format("{}{{{}}}", type.constructors[constructor], fields);
    default: return std::nullopt;
  }
}

bool CppTypes::holds(const Value& value) const {
  const auto held = [this](const Value& part) { return holds(part); };
  if (types_.at(value.sort()).shape == Shape::opaque) return true;
  switch (value.sort()->kind) {
    case SortKind::Int: return value.number().abs().to_int64().has_value();
    case SortKind::String:
      return std::ranges::all_of(value.text(), [](char32_t c) { return c >= ' ' && c <= '~'; });
    case SortKind::Real: {  // Exactly, and in the six decimals that a test compares.
      constexpr std::int64_t finest = 64;
      constexpr std::size_t most_bits = 40;
      return finest % value.rational().denominator() == 0 && value.number().bit_length() <= most_bits;
    }
    case SortKind::Seq:
    case SortKind::Datatype: return std::ranges::all_of(value.fields(), held);
    case SortKind::Array: {
      const auto entries = listed_entries(value);
      return entries && std::ranges::all_of(*entries, held, &Value::Entry::first) &&
             std::ranges::all_of(*entries, held, &Value::Entry::second);
    }
    default: return true;
  }
}

std::string CppTypes::literal(const Value& value) const {
  const Type& type = types_.at(value.sort());
  const auto each = [this](const Value& part) { return literal(part); };
  const auto entry = [&](const Value::Entry& pair) {
    return type.shape == Shape::set ? each(pair.first)
                                    : fmt::format("{{{}, {}}}", each(pair.first), each(pair.second));
  };
  switch (type.shape) {
    case Shape::boolean: return text(value);
    case Shape::real: return fmt::format("{}({})", type.name, text(value));
    case Shape::sequence: return fmt::format("{}{{{}}}", type.name, join(value.fields(), ", ", each));
    case Shape::number: return text(value) + (value.sort()->kind == SortKind::BitVec ? "U" : "");
    case Shape::string:
    case Shape::opaque: return fmt::format("std::string({})", cpp_string(text(value)));
    case Shape::element: return fmt::format("proust::conformance::element<{}>({})", type.name, text(value));
    case Shape::enumeration:
    case Shape::optional:
    case Shape::record:
    case Shape::variant:
      return construct(value.sort(), value.constructor(), join(value.fields(), ", ", each)).value();
    default: return fmt::format("{}{{{}}}", type.name, join(listed_entries(value).value(), ", ", entry));
  }
}

std::string CppTypes::text(const Value& value) const {
  const Shape shape = types_.at(value.sort()).shape;
  switch (shape) {
    case Shape::boolean:
    case Shape::opaque: return to_string(value);
    case Shape::number:
    case Shape::element: return value.number().to_string();
    case Shape::real:
      return fmt::format("{:.6f}", value.number().to_double() / value.rational().denominator().to_double());
    case Shape::string: return ascii_of(value);
    case Shape::sequence:
      return "[" + join(value.fields(), ", ", [this](const Value& part) { return text(part); }) + "]";
    case Shape::set:
    case Shape::map: {
      const std::vector<Value::Entry> entries = listed_entries(value).value();
      std::multiset<std::string> items;
      for (const auto& [key, element] : entries)
        items.insert(text(key) + (shape == Shape::map ? ": " + text(element) : ""));
      return "{" + join(items, ", ") + "}";
    }
    default: {
      const std::string fields = join(value.fields(), ", ", [this](const Value& part) { return text(part); });
      return value.sort()->constructors[value.constructor()].name +
             (value.fields().empty() ? "" : "(" + fields + ")");
    }
  }
}

std::string CppTypes::text_of(Sort sort, const std::string& value, std::size_t depth) const {
  const Shape shape = types_.at(sort).shape;
  // Adding zero drops the sign of a negative zero.
  if (shape == Shape::real) return fmt::format("std::to_string(static_cast<double>({}) + 0.0)", value);
  if (shape == Shape::sequence) {
    const std::string item = fmt::format("item_{}_", depth);
    return fmt::format(
        "[](const auto& {0}s) {{ std::string {0}text; for (const auto& {0} : {0}s) {0}text += \", \" + {1}; "
        "return \"[\" + {0}text.erase(0, 2) + \"]\"; }}({2})",
        item, text_of(sort->element, item, depth + 1), value);
  }
  if (shape == Shape::set || shape == Shape::map) {
    const std::string item = fmt::format("item_{}_", depth);
    const std::string body = shape == Shape::set
                                 ? text_of(sort->index, item, depth + 1)
                                 : text_of(sort->index, item + ".first", depth + 1) + " + \": \" + " +
                                       text_of(sort->element, item + ".second", depth + 1);
    return fmt::format("proust::conformance::listing({}, [](const auto& {}) {{ return {}; }})", value, item,
                       body);
  }
  if (sort->kind != SortKind::Datatype || shape == Shape::opaque)
    return fmt::format("proust::conformance::text({})", value);
  std::string choices;
  for (std::size_t c = 0; c < sort->constructors.size(); ++c) {
    const smt::Constructor& constructor = sort->constructors[c];
    if (c + 1 < sort->constructors.size()) choices += test(sort, c, value).value() + " ? ";
    choices += fmt::format("std::string({})", cpp_string(constructor.name));
    for (std::size_t f = 0; f < constructor.fields.size(); ++f) {
      choices += fmt::format(" + \"{}\" + {}", f == 0 ? "(" : ", ",
                             text_of(constructor.fields[f].sort, field(sort, c, f, value).value(), depth));
    }
    if (!constructor.fields.empty()) choices += " + \")\"";
    if (c + 1 < sort->constructors.size()) choices += " : ";
  }
  return "(" + choices + ")";
}

}  // namespace proust::synth
