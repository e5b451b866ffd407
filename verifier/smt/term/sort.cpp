#include "verifier/smt/term/sort.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <map>

#include "verifier/base/text.hpp"

namespace proust::smt {
namespace {

// Counts values, saturating at `many`. A datatype that is reached again while it is open is recursive.
std::size_t count_values(Sort sort, std::size_t many, std::map<Sort, std::size_t>& counted) {
  const auto [known, is_new] = counted.try_emplace(sort, many);
  if (!is_new) return known->second;
  const auto power = [many](std::size_t base, std::size_t exponent) {
    std::size_t result = 1;
    for (; exponent > 0 && result < many; --exponent) result *= base;
    return result;
  };
  std::size_t count = many;
  if (sort->kind == SortKind::Bool) count = 2;
  if (sort->kind == SortKind::BitVec) count = power(2, sort->width);
  if (sort->kind == SortKind::Array) {
    count = power(count_values(sort->element, many, counted), count_values(sort->index, many, counted));
  }
  if (sort->kind == SortKind::Datatype) {
    count = 0;
    for (const Constructor& constructor : sort->constructors) {
      std::size_t product = 1;
      for (const Field& field : constructor.fields) {
        product = std::min(many, product * count_values(field.sort, many, counted));
      }
      count += product;
    }
  }
  return known->second = std::min(count, many);
}

void gather_datatypes(Sort sort, std::vector<Sort>& found) {
  if (sort->kind == SortKind::Array) gather_datatypes(sort->element, found);
  if (sort->kind != SortKind::Datatype || std::ranges::count(found, sort) > 0) return;
  found.push_back(sort);
  for (const Constructor& constructor : sort->constructors) {
    for (const Field& field : constructor.fields) gather_datatypes(field.sort, found);
  }
}

bool reaches(Sort from, Sort to) { return std::ranges::count(reachable_sorts(from), to) > 0; }

}  // namespace

std::string to_string(Sort sort) {
  switch (sort->kind) {
    case SortKind::Bool: return "Bool";
    case SortKind::Int: return "Int";
    case SortKind::Real: return "Real";
    case SortKind::String: return "String";
    case SortKind::Seq: return fmt::format("(Seq {})", to_string(sort->element));
    case SortKind::BitVec: return fmt::format("(_ BitVec {})", sort->width);
    case SortKind::Array:
      return sort->is_set ? fmt::format("(Set {})", to_string(sort->index))
                          : fmt::format("(Array {} {})", to_string(sort->index), to_string(sort->element));
    case SortKind::Uninterpreted:
    case SortKind::Datatype: break;
  }
  if (sort->parameters.empty()) return quote_symbol(sort->name);
  return fmt::format("({} {})", quote_symbol(sort->name),
                     join(sort->parameters, " ", [](Sort parameter) { return to_string(parameter); }));
}

std::optional<std::size_t> cardinality(Sort sort, std::size_t limit, const Universe& universe) {
  if (sort->kind == SortKind::Int || (sort->kind == SortKind::Uninterpreted && !universe.contains(sort)))
    return std::nullopt;
  std::map<Sort, std::size_t> counted = universe;
  const std::size_t count = count_values(sort, limit + 1, counted);
  return count <= limit ? std::optional(count) : std::nullopt;
}

std::vector<Sort> reachable_sorts(Sort root) {
  std::vector<Sort> found{root};
  const auto add = [&found](Sort sort) {
    if (sort != nullptr && std::ranges::count(found, sort) == 0) found.push_back(sort);
  };
  for (std::size_t next = 0; next < found.size();) {
    const Sort sort = found[next++];
    add(sort->index);
    add(sort->element);
    for (const Constructor& constructor : sort->constructors) {
      for (const Field& field : constructor.fields) add(field.sort);
    }
  }
  return found;
}

bool contains_itself(Sort sort) {
  return std::ranges::any_of(sort->constructors, [sort](const Constructor& constructor) {
    return std::ranges::any_of(constructor.fields,
                               [sort](const Field& field) { return reaches(field.sort, sort); });
  });
}

bool indexes_itself(Sort sort) { return sort->index != nullptr && reaches(sort->index, sort); }

bool holds_own_set(Sort sort) {
  return sort->kind == SortKind::Datatype && std::ranges::any_of(reachable_sorts(sort), [sort](Sort part) {
           return part->index != nullptr && reaches(part->index, sort);
         });
}

std::optional<std::size_t> base_constructor(Sort datatype) {
  std::vector<Sort> family;
  gather_datatypes(datatype, family);
  std::map<Sort, std::size_t> base;
  // Each round builds only on earlier rounds, so that every member of the family makes the same choices.
  for (std::size_t round = 0; round < family.size() && !base.contains(datatype); ++round) {
    const std::map<Sort, std::size_t> earlier = base;
    const auto inhabited = [&](const Field& field) {
      Sort sort = field.sort;
      while (sort->kind == SortKind::Array) sort = sort->element;
      return sort->kind != SortKind::Datatype || earlier.contains(sort);
    };
    for (const Sort member : family) {
      for (std::size_t i = 0; i < member->constructors.size(); ++i) {
        if (std::ranges::all_of(member->constructors[i].fields, inhabited)) base.try_emplace(member, i);
      }
    }
  }
  return base.contains(datatype) ? std::optional(base.at(datatype)) : std::nullopt;
}

std::string quote_symbol(const std::string& name) {
  static constexpr std::array<std::string_view, 8> reserved{"!",   "_",      "as",     "let",
                                                            "par", "exists", "forall", "match"};
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("~!@$%^&*_-+=<>.?/").find(static_cast<char>(c)) != std::string_view::npos;
  };
  const bool simple = !name.empty() && std::isdigit(static_cast<unsigned char>(name.front())) == 0 &&
                      std::ranges::all_of(name, plain) && std::ranges::count(reserved, name) == 0;
  return simple ? name : "|" + name + "|";
}

}  // namespace proust::smt
