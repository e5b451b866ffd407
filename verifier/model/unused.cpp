#include "verifier/model/unused.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "verifier/base/text.hpp"
#include "verifier/model/load.hpp"
#include "verifier/model/signature.hpp"

namespace proust::verify {
namespace {

constexpr std::string_view suffixes =
    "; a location function ends in .rd, .wr or .up, and an inverse in .undo";

bool extends_a_method(const Model& model, const std::string& name, std::string_view separators) {
  const std::size_t end = name.find_last_of(separators);
  return end != std::string::npos && model.find_method(name.substr(0, end));
}

std::string in_lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

// What stands beside a mode's name, however that is spelt. Nothing if the entry has another name or shape.
std::optional<std::string> owner_of_row(const smt::Script::Entry& entry) {
  static const std::vector<std::string> usual{"rd", "wr", "up", "read", "write", "update"};
  static const std::set<std::string> modes{"r",   "rd",     "read",    "reads",   "observes", "w",
                                           "wr",  "write",  "writes",  "rw",      "u",        "up",
                                           "upd", "update", "updates", "modifies"};
  constexpr std::string_view separators = "._-:/";
  const smt::Definition& definition = entry.definition;
  const std::string& name = definition.name;
  const std::size_t last = name.find_last_of(separators);
  if (last == std::string::npos || definition.declared || !definition.body.is(smt::SortKind::Bool) ||
      definition.parameters.empty() || !definition.parameters.front().is(smt::SortKind::Int))
    return std::nullopt;
  const std::string suffix = in_lower_case(name.substr(last + 1));
  if (modes.contains(suffix) || (name[last] == '.' && !did_you_mean(suffix, usual).empty()))
    return name.substr(0, last);
  const std::size_t first = name.find_first_of(separators);
  return modes.contains(in_lower_case(name.substr(0, first))) ? std::optional(name.substr(first + 1))
                                                              : std::nullopt;
}

bool is_used_or_asked(const smt::Script& script, const std::string& name) {
  const auto uses = [&name](const smt::Script::Assertion& query) { return query.uses.contains(name); };
  return is_used(script, name) || std::ranges::any_of(script.queries, uses);
}

std::set<std::string> names_with_a_part(const Model& model) {
  std::set<std::string> names{"invariant", "initial", "same-state", "postcondition"};
  for (const Method& method : model.methods)
    names.insert({method.name, method.name + std::string(inverse_suffix)});
  if (const auto listed = model.script.infos.find(":proust-fits"); listed != model.script.infos.end()) {
    for (const std::string& method : words(listed->second.value))
      names.insert(method + std::string(fits_suffix));
  }
  for (const Observer& observer : model.observers) names.insert(observer.name);
  for (const smt::Script::Entry& entry : model.script.entries) {
    const std::string& name = entry.definition.name;
    if (entry.definition.declared || name.starts_with("hint.") || split_location_function(name))
      names.insert(name);
    names.insert(entry.uses.begin(), entry.uses.end());
  }
  for (const auto* formulas : {&model.script.assertions, &model.script.queries}) {
    for (const smt::Script::Assertion& formula : *formulas)
      names.insert(formula.uses.begin(), formula.uses.end());
  }
  return names;
}

std::string likely_purpose(const Model& model, const smt::Script::Entry& entry) {
  const std::string& name = entry.definition.name;
  std::vector<std::string> missing{"invariant", "initial", "same-state"};
  std::erase_if(missing, [&](const std::string& part) { return model.script.find(part) != nullptr; });
  if (std::string hint = did_you_mean(name, missing); !hint.empty()) return hint;
  if (name.ends_with(fits_suffix) && extends_a_method(model, name, "."))
    return "; it counts only if :proust-fits lists its method";
  if (extends_a_method(model, name, ".")) return std::string(suffixes);
  if (looks_like_method(model, entry))
    return "; it looks like a method, but :proust-methods omits it, so it is not checked";
  return std::string(extends_a_method(model, name, "_-") || owner_of_row(entry) ? suffixes : "");
}

}  // namespace

bool is_misspelt_table(const smt::Script& script, const smt::Script::Entry& entry) {
  const std::string& name = entry.definition.name;
  const std::optional<std::string> owner = owner_of_row(entry);
  return owner && script.find(*owner) != nullptr && !split_location_function(name) &&
         !is_used_or_asked(script, name);
}

bool locations_serve_a_query(const smt::Script& script) {
  if (!may_have_methods(script)) return true;
  const auto plays_a_part = [&script](const smt::Script::Entry& entry) {
    return entry.definition.declared || is_used_or_asked(script, entry.definition.name);
  };
  const smt::Script::Entry* count = script.find("M");
  return count != nullptr && count->definition.declared && is_used_or_asked(script, "M") &&
         std::ranges::all_of(script.entries, plays_a_part);
}

void warn_of_unused_functions(Model& model) {
  const std::set<std::string> used = names_with_a_part(model);
  for (const smt::Script::Entry& entry : model.script.entries) {
    const std::string& name = entry.definition.name;
    const auto warn = [&](const std::string& problem) {
      model.warnings.push_back(
          model.source->diagnostic(entry.name_at, "warning", fmt::format("'{}' {}", name, problem)));
    };
    if (!used.contains(name)) {
      warn("is never used" + likely_purpose(model, entry));
    } else if (!model.script.infos.contains(":proust-methods") && model.find_method(name) &&
               extends_a_method(model, name, ".")) {
      warn(fmt::format("is taken as a method of its own{}", suffixes));
    }
  }
}

}  // namespace proust::verify
