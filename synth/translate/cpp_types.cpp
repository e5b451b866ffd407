#include "synth/translate/cpp_types.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/translate/plain_values.hpp"
#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

using smt::Sort;
using smt::SortKind;

std::vector<Sort> parts_of(Sort sort) {
  if (sort->kind == SortKind::Array) return {sort->index, sort->element};
  if (sort->kind == SortKind::Seq) return {sort->element};
  std::vector<Sort> parts;
  for (const smt::Constructor& constructor : sort->constructors) {
    for (const smt::Field& field : constructor.fields) parts.push_back(field.sort);
  }
  return parts;
}

}  // namespace

CppTypes::CppTypes(const std::vector<Sort>& sorts, Identifiers& scope, bool wide_ints)
    : wide_ints_(wide_ints) {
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
  if (smt::contains_itself(sort)) return Shape::opaque;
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
    definitions_.push_back({type.name, fmt::format("using {} = {};", type.name, meaning), remark});
  };
  switch (type.shape) {
    case Shape::boolean: type.name = "bool"; break;
    case Shape::number:
      type.name = sort->kind != SortKind::Int ? "std::uint64_t"
                  : wide_ints_                ? "proust::generated::Int"
                                              : "std::int64_t";
      break;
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
      definitions_.push_back(
          {type.name, fmt::format("enum class {} {{ {} }};", type.name, join(type.constructors, ", "))});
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
    const std::string& own = type.constructors.back();
    std::string text = fmt::format("struct {} {{\n", own);
    for (const smt::Field& field : constructor.fields) {
      fields.push_back(members.claim(field.name));
      text += fmt::format("  {} {}{{}};\n", name(field.sort), fields.back());
    }
    definitions_.push_back(
        {own, text + fmt::format("  auto operator<=>(const {}&) const = default;\n}};", own)});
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

}  // namespace proust::synth
