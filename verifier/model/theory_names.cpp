#include "verifier/model/theory_names.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/smt/term/print.hpp"

namespace proust::verify {

std::string TheoryNames::write(Term term) {
  return to_string(term, [this](const auto&... use) { return spell(use...); });
}

std::optional<smt::Span> TheoryNames::hider(const std::string& name,
                                            const std::vector<smt::Sort>& operands) const {
  if (const auto member = script_.members.find(name); member != script_.members.end()) return member->second;
  const auto takes = [](Term parameter, smt::Sort sort) {
    return parameter->sort == sort || (parameter.is(smt::SortKind::Real) && sort->kind == smt::SortKind::Int);
  };
  const smt::Script::Entry* entry = script_.find(name);
  if (entry == nullptr || !std::ranges::equal(entry->definition.parameters, operands, takes))
    return std::nullopt;
  return entry->command;
}

std::string TheoryNames::spell(const std::string& name, const std::vector<smt::Sort>& operands,
                               smt::Sort result) {
  const std::optional<smt::Span> command = hider(name, operands);
  if (!command) return name;
  const auto [position, is_new] = positions_.try_emplace({name, operands}, aliases_.size());
  if (!is_new) return aliases_[position->second].name;
  std::string alias = "builtin-" + name;
  while (script_.find(alias) != nullptr || script_.members.contains(alias) ||
         std::ranges::count(aliases_, alias, &Alias::name) > 0)
    alias += "!";
  // A parameter that ended in its number could pass for a component, and the alias for a method.
  std::string parameters;
  std::string arguments;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    parameters += fmt::format("{}(x{}_ {})", i == 0 ? "" : " ", i, to_string(operands[i]));
    arguments += fmt::format(" x{}_", i);
  }
  aliases_.push_back(
      {alias,
       fmt::format("(define-fun {} ({}) {} ({}{}))\n", alias, parameters, to_string(result), name, arguments),
       *command});
  return alias;
}

}  // namespace proust::verify
