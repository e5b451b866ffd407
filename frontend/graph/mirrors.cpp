#include "frontend/graph/mirrors.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"

namespace proust::frontend {
namespace {

bool is_flat(const Type& type) {
  return !type.is_container() && (type.element == nullptr || is_flat(*type.element)) &&
         std::ranges::all_of(type.fields, [](const Field& each) { return is_flat(*each.type); });
}

}  // namespace

std::string Mirrors::spelling(const Type& type) {
  switch (type.kind) {
    case Kind::string: return "std::string";
    case Kind::optional: return fmt::format("std::optional<{}>", spelling(*type.element));
    case Kind::array: return fmt::format("std::array<{}, {}>", spelling(*type.element), type.count);
    case Kind::sequence:  // A vector of bool has no references.
      return fmt::format("std::{}<{}>", type.element->kind == Kind::boolean ? "deque" : type.family,
                         spelling(*type.element));
    case Kind::set: return fmt::format("std::set<{}>", spelling(*type.key));
    case Kind::map: {
      const std::string key = spelling(*type.key);
      return fmt::format("std::map<{}, {}>", key, spelling(*type.element));
    }
    case Kind::record:
      if (type.family == "struct") return define(type);
      return fmt::format("std::{}<{}>", type.family,
                         join(type.fields, ", ", [this](const Field& each) { return spelling(*each.type); }));
    default:
      return type.spelling.empty() ? fmt::format("std::{}int{}_t", type.is_signed ? "" : "u", type.bits)
                                   : type.spelling;
  }
}

std::string Mirrors::define(const Type& record) {
  if (structs_.contains(&record)) return structs_.at(&record);
  const std::string name = &record == &self_ ? "State" : names_.claim(record.name);
  const std::string fields = join(record.fields, "", [this](const Field& each) {
    return fmt::format("  {} {}{{}};\n", spelling(*each.type), each.name);
  });
  definitions_ += fmt::format(
      "struct {0} {{\n{1}  {2}(const {0}&) const = default;\n"
      "  template <class Like_>\n  static auto fields_of_([[maybe_unused]] Like_& like_) {{ return "
      "std::tie({3}); }}\n}};\n\n",
      name, fields, is_flat(record) ? "auto operator<=>" : "bool operator==",
      join(record.fields, ", ", [](const Field& each) { return "like_." + each.name; }));
  return structs_[&record] = space_ + "::" + name;
}

Code field_code(const Type& record, std::size_t position, const Code& owner) {
  if (record.family == "tuple") return fmt::format("std::get<{}>(", position) + owner + ")";
  return owner + "." + record.fields[position].name;
}

}  // namespace proust::frontend
