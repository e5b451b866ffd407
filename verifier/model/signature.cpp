#include "verifier/model/signature.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

using Entry = smt::Script::Entry;
using Names = std::vector<std::string>;

Names names_of(const Terms& variables) {
  Names names;
  for (const Term variable : variables) names.push_back(variable->text);
  return names;
}

bool has_parameter(const Entry& entry, const std::string& name) {
  return std::ranges::any_of(entry.definition.parameters,
                             [&](Term parameter) { return parameter->text == name; });
}

bool is_predicate(const Entry& entry) {
  return !entry.definition.declared && entry.definition.body.is(smt::SortKind::Bool);
}

void expect_predicate(const Model& model, const Entry& entry) {
  if (is_predicate(entry)) return;
  model.source->fail(entry.name_at,
                     fmt::format("'{}' must be a define-fun that returns Bool", entry.definition.name));
}

// The leading parameters x0 for which there is also an x1.
Names components_of(const Entry& entry) {
  Names components;
  for (const std::string& name : names_of(entry.definition.parameters)) {
    const std::string stem = name.substr(0, name.size() - 1);
    if (stem.empty() || !name.ends_with('0') || !has_parameter(entry, stem + "1")) break;
    components.push_back(stem);
  }
  return components;
}

Names listed_names(const Model& model, const std::string& keyword) {
  const auto info = model.script.infos.find(keyword);
  if (info == model.script.infos.end()) return {};
  Names names = words(info->second.value);
  if (names.empty()) model.source->fail(info->second.value_at, fmt::format("{} lists nothing", keyword));
  for (const std::string& name : names) {
    if (std::ranges::count(names, name) > 1)
      model.source->fail(info->second.value_at, fmt::format("'{}' is listed twice", name));
  }
  return names;
}

std::vector<const Entry*> listed_methods(const Model& model) {
  std::vector<const Entry*> methods;
  for (const std::string& name : listed_names(model, ":proust-methods")) {
    if (methods.emplace_back(model.script.find(name)) != nullptr) continue;
    Names defined;
    for (const Entry& entry : model.script.entries) defined.push_back(entry.definition.name);
    model.source->fail(model.script.infos.at(":proust-methods").value_at,
                       fmt::format("method '{}' has no define-fun{}", name, did_you_mean(name, defined)));
  }
  return methods;
}

// A function that the file does not use itself counts even if it has only part of a method's form: it is then
// reported as malformed, where skipping it would leave a method out of the proof.
bool looks_like_method(const Model& model, const Entry& entry, const Names& components) {
  const std::string& name = entry.definition.name;
  if (!is_predicate(entry) || name == "same-state" || name == "invariant" || name == "initial") return false;
  if (name.ends_with(inverse_suffix)) return false;
  const auto before = [&](const std::string& component) { return has_parameter(entry, component + "0"); };
  const auto after = [&](const std::string& component) { return has_parameter(entry, component + "1"); };
  if (std::ranges::all_of(components, before) && std::ranges::all_of(components, after)) return true;
  return (std::ranges::any_of(components, before) || std::ranges::any_of(components, after)) &&
         name.find('.') == std::string::npos && !is_used(model.script, name);
}

Names infer_components(const Model& model, const std::vector<const Entry*>& listed) {
  Names longest;
  for (const Entry& entry : model.script.entries) {
    if (!is_predicate(entry) || (!listed.empty() && std::ranges::count(listed, &entry) == 0)) continue;
    if (Names components = components_of(entry); components.size() > longest.size())
      longest = std::move(components);
  }
  for (const Entry* entry : listed) {
    for (const std::string& component : components_of(*entry)) {
      if (std::ranges::count(longest, component) == 0) longest.push_back(component);
    }
  }
  return longest;
}

// Each component has the sort that the first method to name it gives it.
void read_state(Model& model, const std::vector<const Entry*>& methods, const Names& components) {
  std::map<std::string, smt::Sort> sorts;
  for (const Entry* method : methods) {
    for (const Term parameter : method->definition.parameters)
      sorts.try_emplace(parameter->text, parameter->sort);
  }
  for (const std::string& component : components) {
    const auto found = sorts.find(component + "0");
    if (found == sorts.end()) {
      model.source->fail(methods.front()->name_at,
                         fmt::format("'{}' has no parameter '{}0' for the state component '{}'{}",
                                     methods.front()->definition.name, component, component,
                                     methods.size() > 1 ? ", and no other method has" : ""));
    }
    model.state.push_back(model.store->variable(component, found->second, "state"));
  }
  model.next = smt::copies(model.state, "next");
}

// The positions in the state of the components that `entry` keeps, in the order of its parameters.
std::vector<std::size_t> kept_components(const Model& model, const Entry& entry) {
  std::vector<std::size_t> all(model.state.size());
  std::iota(all.begin(), all.end(), 0);
  const std::string& name = entry.definition.name;
  if (name == "same-state" || !model.script.infos.contains(":proust-methods")) return all;
  const Names parameters = names_of(entry.definition.parameters);
  const std::set<std::string> present(parameters.begin(), parameters.end());
  std::map<std::string, std::size_t> named;
  for (const std::size_t c : all) {
    const std::string& component = model.state[c]->text;
    const bool before = present.contains(component + "0");
    if (before) named.emplace(component + "0", c);
    if (before == present.contains(component + "1")) continue;
    const auto given = std::ranges::find(parameters, component + (before ? "0" : "1"));
    model.source->fail(
        entry.parameters_at[static_cast<std::size_t>(given - parameters.begin())],
        fmt::format(
            "expected the parameter '{0}{1}', since '{2}' has '{3}'; a method has both, or leaves out "
            "both if it neither reads nor changes '{0}'",
            component, before ? 1 : 0, name, *given));
  }
  if (named.empty()) {
    model.source->fail(
        entry.name_at,
        fmt::format("'{0}' has no state component; it must keep at least one, such as '{1}0' and "
                    "'{1}1', which separates its arguments from its results",
                    name, model.state.front()->text));
  }
  if (named.size() == all.size()) return all;
  std::vector<std::size_t> kept;
  for (const std::string& parameter : parameters) {
    if (named.contains(parameter)) kept.push_back(named.at(parameter));
  }
  return kept;
}

// The variable among `available` that has the name of the parameter at `position`.
Term find_by_name(const Model& model, const Entry& entry, std::size_t position, const Terms& available) {
  const Term parameter = entry.definition.parameters[position];
  const std::size_t at = entry.parameters_at[position];
  const auto named = [&](Term variable) { return variable->text == parameter->text; };
  const auto found = std::ranges::find_if(available, named);
  if (std::ranges::count_if(available, named) > 1) {
    model.source->fail(
        at, fmt::format("'{}' names both a state component and an argument; rename one", parameter->text));
  }
  if (found == available.end()) {
    const Names names = names_of(available);
    model.source->fail(
        at,
        names.empty()
            ? fmt::format("'{}' can have no parameter '{}': the method has no arguments or results",
                          entry.definition.name, parameter->text)
            : fmt::format("parameter '{}' of '{}' must be one of: {}{}", parameter->text,
                          entry.definition.name, join(names, ", "), did_you_mean(parameter->text, names)));
  }
  if ((*found)->sort != parameter->sort) {
    model.source->fail(at, fmt::format("'{}' is {}, not {}", parameter->text, to_string((*found)->sort),
                                       to_string(parameter->sort)));
  }
  return *found;
}

}  // namespace

bool looks_like_method(const Model& model, const Entry& entry) {
  return looks_like_method(model, entry, names_of(model.state));
}

bool may_have_methods(const smt::Script& script) {
  return std::ranges::any_of(script.entries, [](const Entry& entry) {
    return is_predicate(entry) && !components_of(entry).empty();
  });
}

bool is_used(const smt::Script& script, const std::string& name) {
  const auto uses = [&name](const auto& user) { return user.uses.contains(name); };
  return std::ranges::any_of(script.entries, uses) || std::ranges::any_of(script.assertions, uses);
}

Method read_relation(const Model& model, const Entry& entry) {
  expect_predicate(model, entry);
  const Terms& parameters = entry.definition.parameters;
  Method method{
      .name = entry.definition.name, .args = {}, .results = {}, .relation = {}, .at = entry.name_at};
  const std::vector<std::size_t> kept = kept_components(model, entry);
  Terms before;
  Terms after;
  for (const std::size_t c : kept) {
    before.push_back(model.state[c]);
    after.push_back(model.next[c]);
  }
  Terms actual;
  const auto fail = [&](const std::string& problem) {
    const auto spelled = [&](const char* digit) {
      return join(before, " ", [digit](Term component) { return component->text + digit; });
    };
    model.source->fail(actual.size() < parameters.size() ? entry.parameters_at[actual.size()] : entry.name_at,
                       fmt::format("{}; the parameters of '{}' are {}, its arguments, {}, and its results",
                                   problem, method.name, spelled("0"), spelled("1")));
  };
  const auto take_state = [&](const Terms& state, const char* digit) {
    for (const Term component : state) {
      const std::string name = component->text + digit;
      if (actual.size() == parameters.size() || parameters[actual.size()]->text != name) {
        fail(fmt::format("expected the parameter '{}'", name));
      }
      if (parameters[actual.size()]->sort != component->sort) {
        fail(fmt::format("'{}' must be {}, as in the first method", name, to_string(component->sort)));
      }
      actual.push_back(component);
    }
  };
  const auto take_until = [&](Terms& taken, const char* scope, const std::optional<std::string>& stop) {
    while (actual.size() < parameters.size() && parameters[actual.size()]->text != stop) {
      actual.push_back(taken.emplace_back(smt::copies({parameters[actual.size()]}, scope).front()));
    }
  };
  take_state(before, "0");
  take_until(method.args, "arg", before.front()->text + "1");
  take_state(after, "1");
  take_until(method.results, "result", std::nullopt);
  method.relation = entry.definition(actual);
  if (kept.size() == model.state.size()) return method;
  Terms parts = method.relation.is(smt::Op::And) ? method.relation->args : Terms{method.relation};
  // Each equation goes where one would write it, so that leaving it out does not change the model's hash.
  for (std::size_t c = 0, at = 0; c < model.state.size(); ++c) {
    if (std::ranges::count(kept, c) == 0) {
      parts.insert(parts.begin() + static_cast<std::ptrdiff_t>(at++), eq(model.next[c], model.state[c]));
    } else if (at < parts.size() && parts[at].is(smt::Op::Eq) && parts[at][0] == model.next[c]) {
      ++at;
    }
  }
  method.relation = conjunction(*model.store, parts);
  return method;
}

void read_inverses(Model& model) {
  for (const Entry& entry : model.script.entries) {
    const std::string& name = entry.definition.name;
    if (!name.ends_with(inverse_suffix) || model.find_method(name)) continue;
    const std::string owner = name.substr(0, name.size() - inverse_suffix.size());
    const std::optional<std::size_t> index = model.find_method(owner);
    if (!index) {
      model.source->fail(entry.name_at, fmt::format("'{}' is an inverse, but there is no method '{}'{}", name,
                                                    owner, did_you_mean(owner, model.method_names())));
    }
    Method& method = model.methods[*index];
    const Method shape = read_relation(model, entry);
    if (!shape.results.empty()) model.source->fail(entry.name_at, "an inverse has no results");
    const Terms available = smt::concat(method.args, method.results);
    const std::size_t first = kept_components(model, entry).size();
    Terms actual;
    while (actual.size() < shape.args.size()) {
      actual.push_back(find_by_name(model, entry, first + actual.size(), available));
    }
    method.inverse = smt::Substitution(shape.args, actual)(shape.relation);
  }
}

Term bind_by_name(const Model& model, const Entry& entry, const Terms& leading, const Terms& available) {
  expect_predicate(model, entry);
  Terms actual = leading;
  while (actual.size() < entry.definition.parameters.size()) {
    actual.push_back(find_by_name(model, entry, actual.size(), available));
  }
  return entry.definition(actual);
}

void read_signature(Model& model) {
  std::vector<const Entry*> methods = listed_methods(model);
  const bool listed = !methods.empty();
  Names components = listed_names(model, ":proust-state");
  if (components.empty()) components = infer_components(model, methods);
  for (const Entry& entry : model.script.entries) {
    if (!listed && !components.empty() && looks_like_method(model, entry, components))
      methods.push_back(&entry);
  }
  if (methods.empty() || components.empty()) {
    model.source->fail(
        listed ? methods.front()->name_at : 0,
        "found no method; a method is a Bool function of the state before (c0), its arguments, "
        "the state after (c1) and its results");
  }
  read_state(model, methods, components);
  model.location = model.store->variable("i", model.store->int_sort(), "location");
  for (const Entry* entry : methods) model.methods.push_back(read_relation(model, *entry));
}

}  // namespace proust::verify
