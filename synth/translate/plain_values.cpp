#include "synth/translate/plain_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/print.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view element_scope = "element";

std::string_view obstacle_in(smt::Sort sort) {
  switch (sort->kind) {
    case smt::SortKind::Real:
      return "a Real, which no C++ type holds exactly; count its smallest unit in an Int";
    case smt::SortKind::Array: return "a whole array as a value; use one entry at a time, or a Seq";
    case smt::SortKind::BitVec:
      return sort->width > 64 ? "more than 64 bits; use an Int, or a record of narrower parts" : "";
    default:
      return smt::contains_itself(sort) ? "a recursive datatype; use a Seq, or an array of its nodes" : "";
  }
}

}  // namespace

std::string excerpt(smt::Term term) { return to_string(term).substr(0, 200); }

void expect_value(smt::Term term) {
  for (const smt::Sort sort : smt::reachable_sorts(term->sort)) {
    if (const std::string_view obstacle = obstacle_in(sort); !obstacle.empty())
      throw NotComputable(fmt::format("{} needs {}", excerpt(term), obstacle));
  }
}

void expect_key(smt::Term term) {
  expect_value(term);
  if (has_kind(term->sort, smt::SortKind::Seq))
    throw NotComputable(excerpt(term) + " is a key with a sequence in it; use a String or a record");
}

bool has_kind(smt::Sort sort, smt::SortKind kind) {
  return std::ranges::count(smt::reachable_sorts(sort), kind, &smt::SortInfo::kind) > 0;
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

smt::Term from_scalars(smt::Sort sort, std::span<const smt::Term>& scalars) {
  const auto take = [&scalars] { return std::exchange(scalars, scalars.subspan(1)).front(); };
  if (std::ranges::all_of(sort->constructors, [](const smt::Constructor& c) { return c.fields.empty(); }))
    return take();
  smt::Term value;
  for (std::size_t c = 0; c < sort->constructors.size(); ++c) {
    const smt::Term chosen = c == 0 ? smt::Term() : take();
    smt::Terms fields;
    for (const smt::Field& own : sort->constructors[c].fields)
      fields.push_back(from_scalars(own.sort, scalars));
    value = c == 0 ? construct(sort, c, fields) : ite(chosen, construct(sort, c, fields), value);
  }
  return value;
}

}  // namespace proust::synth
