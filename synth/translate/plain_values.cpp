#include "synth/translate/plain_values.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/print.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view element_scope = "element";

std::string_view obstacle_in(smt::Sort sort) {
  switch (sort->kind) {
    case smt::SortKind::Real: return "a Real, which no C++ type holds exactly";
    case smt::SortKind::Seq: return "a sequence; write it as an array and a length";
    case smt::SortKind::Array: return "a whole array";
    case smt::SortKind::BitVec: return sort->width > 64 ? "more than 64 bits" : "";
    default: return is_recursive(sort) ? "a recursive datatype" : "";
  }
}

}  // namespace

std::string excerpt(smt::Term term) { return to_string(term).substr(0, 200); }

bool is_recursive(smt::Sort sort) {
  for (const smt::Constructor& constructor : sort->constructors) {
    for (const smt::Field& field : constructor.fields) {
      if (std::ranges::count(smt::reachable_sorts(field.sort), sort) > 0) return true;
    }
  }
  return false;
}

void expect_value(smt::Term term) {
  for (const smt::Sort sort : smt::reachable_sorts(term->sort)) {
    if (const std::string_view obstacle = obstacle_in(sort); !obstacle.empty())
      throw NotComputable(fmt::format("{} needs {}", excerpt(term), obstacle));
  }
}

smt::Term term_of(const smt::Value& value) {
  return to_term(value, [](const smt::Value& element) {
    return element.sort()->store->variable(element.number().to_string(), element.sort(),
                                           std::string(element_scope));
  });
}

bool is_element(smt::Term term) { return term.is(smt::Op::Variable) && term->scope == element_scope; }

// Generated code gives a field of another constructor the zero of its sort, so those agree too.
smt::Terms scalars_of(smt::Term term) {
  const std::vector<smt::Constructor>& constructors = term->sort->constructors;
  if (std::ranges::all_of(constructors, [](const smt::Constructor& c) { return c.fields.empty(); }))
    return {term};
  smt::Terms scalars;
  for (std::size_t c = 0; c < constructors.size(); ++c) {
    if (c > 0) scalars.push_back(is_constructor(term, c));
    for (std::size_t f = 0; f < constructors[c].fields.size(); ++f)
      scalars = smt::concat(scalars, scalars_of(field(term, c, f)));
  }
  return scalars;
}

}  // namespace proust::synth
