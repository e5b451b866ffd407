// The values of CppTypes, as a test spells and prints them.
#include <fmt/format.h>

#include <algorithm>

#include "synth/translate/cpp_types.hpp"
#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

using smt::Sort;
using smt::SortKind;
using smt::Value;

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
    case Shape::element: return fmt::format("proust::generated::element<{}>({})", type.name, text(value));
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
