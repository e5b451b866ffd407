#include <fmt/format.h>

#include "verifier/base/text.hpp"
#include "verifier/smt/eval/value.hpp"
#include "verifier/smt/term/string_literal.hpp"

namespace proust::smt {
namespace {

using Run = std::pair<std::string, Value>;  // Some keys, and what an array holds at them.

// Of an array over Int: the longest runs of keys that hold one element other than `usual`.
std::vector<Run> runs_of(const Value& array, const Value& usual) {
  constexpr std::int64_t longest_spelled_out = 3;
  Values cuts = array.cuts();
  std::erase_if(cuts,
                [&](const Value& key) { return array.at(key) == array.at({key.sort(), key.number() - 1}); });
  std::vector<Run> runs;
  if (array.otherwise() != usual)
    runs.emplace_back(".." + (cuts.at(0).number() - 1).to_string(), array.otherwise());
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    const Value& element = array.at(cuts[i]);
    const Integer& first = cuts[i].number();
    if (element == usual) continue;
    if (i + 1 == cuts.size()) {
      runs.emplace_back(first.to_string() + "..", element);
    } else if (const Integer& end = cuts[i + 1].number(); end - first > longest_spelled_out) {
      runs.emplace_back(first.to_string() + ".." + (end - 1).to_string(), element);
    } else {
      for (Integer key = first; key < end; key = key + 1) runs.emplace_back(key.to_string(), element);
    }
  }
  return runs;
}

std::string array_text(const Value& array) {
  const Value zero = Value::zero(array.sort()->element);
  const Value& usual = array.steps().empty() ? array.otherwise() : zero;
  const bool as_set = usual == zero && zero.sort()->kind == SortKind::Bool;
  std::vector<Run> runs;
  if (array.sort()->index->kind == SortKind::Int) {
    runs = runs_of(array, usual);
  } else {
    for (const auto& [key, element] : array.entries()) runs.emplace_back(to_string(key), element);
  }
  if (usual != zero) runs.emplace_back("else", usual);
  const auto text = [as_set](const Run& run) {
    return as_set ? run.first : run.first + ": " + to_string(run.second);
  };
  return "{" + join(runs, ", ", text) + "}";
}

std::string bits_text(const Value& bits) {
  const std::size_t width = bits.sort()->width;
  const bool hexadecimal = width % 4 == 0;
  return fmt::format("{}{:0>{}}", hexadecimal ? "#x" : "#b", bits.number().to_string(hexadecimal ? 16 : 2),
                     hexadecimal ? width / 4 : width);
}

}  // namespace

std::string to_string(const Value& value) {
  const Sort sort = value.sort();
  switch (sort->kind) {
    case SortKind::Bool: return value.truth() ? "true" : "false";
    case SortKind::Int: return value.number().to_string();
    case SortKind::Real: return value.rational().to_string();
    case SortKind::Seq:
      return "[" + join(value.fields(), ", ", [](const Value& element) { return to_string(element); }) + "]";
    case SortKind::BitVec: return bits_text(value);
    case SortKind::String: return '"' + escape_string(value.text()) + '"';
    case SortKind::Uninterpreted: return sort->name + "#" + value.number().to_string();
    case SortKind::Array: return array_text(value);
    case SortKind::Datatype: break;
  }
  const std::string& name = sort->constructors[value.constructor()].name;
  if (value.fields().empty()) return name;
  return name + "(" + join(value.fields(), ", ", [](const Value& field) { return to_string(field); }) + ")";
}

}  // namespace proust::smt
