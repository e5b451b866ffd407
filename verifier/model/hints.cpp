#include "verifier/model/hints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

// A scalar component as it is; an array, or an array of arrays, at keys; a sequence by its length.
Observer component_observer(Term component) {
  Observer observer{component->text, {}, component};
  while (observer.body.is(smt::SortKind::Array)) {
    const std::string name = fmt::format("key{}", observer.parameters.size() + 1);
    observer.parameters.push_back(component.store().variable(name, observer.body->sort->index, "observer"));
    observer.body = select(observer.body, observer.parameters.back());
  }
  if (observer.body.is(smt::SortKind::Seq)) observer.body = length(observer.body);
  return observer;
}

Observer function_observer(const Model& model, const smt::Script::Entry& entry) {
  Observer observer{entry.definition.name, {}, {}};
  Terms actual;
  for (const Term parameter : entry.definition.parameters) {
    const auto component = std::ranges::find(model.state, parameter->text, [](Term c) { return c->text; });
    if (component == model.state.end()) {
      actual.push_back(observer.parameters.emplace_back(smt::copies({parameter}, "observer").front()));
    } else if ((*component)->sort == parameter->sort) {
      actual.push_back(*component);
    } else {
      model.source->fail(entry.parameters_at[actual.size()],
                         fmt::format("'{}' is {}, not {}", parameter->text, to_string((*component)->sort),
                                     to_string(parameter->sort)));
    }
  }
  observer.body = entry.definition(actual);
  return observer;
}

void read_observers(Model& model) {
  const auto info = model.script.infos.find(":proust-observers");
  if (info == model.script.infos.end()) {
    for (const Term component : model.state) model.observers.push_back(component_observer(component));
    return;
  }
  std::vector<std::string> known;
  for (const Term component : model.state) known.push_back(component->text);
  for (const smt::Script::Entry& entry : model.script.entries) known.push_back(entry.definition.name);
  for (const std::string& name : words(info->second.value)) {
    const auto component = std::ranges::find(model.state, name, [](Term c) { return c->text; });
    const smt::Script::Entry* entry = model.script.find(name);
    if (std::ranges::count(model.observers, name, &Observer::name) > 0) continue;
    if (component != model.state.end()) {
      model.observers.push_back(component_observer(*component));
    } else if (entry != nullptr && !model.find_method(name)) {
      model.observers.push_back(function_observer(model, *entry));
    } else {
      model.source->fail(info->second.value_at,
                         fmt::format("observer '{}' must be a state component or a function of the state, "
                                     "and not a method{}",
                                     name, did_you_mean(name, known)));
    }
  }
}

void read_hashes(Model& model) {
  const auto info = model.script.infos.find(":proust-hash");
  if (info == model.script.infos.end()) return;
  for (const std::string& name : words(info->second.value)) {
    const smt::Script::Entry* entry = model.script.find(name);
    if (entry == nullptr || !entry->definition.declared || entry->definition.parameters.size() != 1 ||
        !entry->definition.body.is(smt::SortKind::Int)) {
      model.source->fail(info->second.value_at,
                         fmt::format("a hash is declared as (declare-fun {} (Sort) Int)", name));
    }
    model.hashes.push_back(entry->definition.body->function);
  }
}

void read_weights(Model& model) {
  model.weights.assign(model.methods.size(), 1);
  const auto info = model.script.infos.find(":proust-weights");
  if (info == model.script.infos.end()) return;
  const auto fail = [&](const std::string& message) { model.source->fail(info->second.value_at, message); };
  for (const std::string& item : words(info->second.value)) {
    const std::size_t equals = item.rfind('=');
    const std::string name = item.substr(0, equals);
    const std::optional<std::size_t> method = model.find_method(name);
    if (!method)
      fail(fmt::format("there is no method '{}'{}", name, did_you_mean(name, model.method_names())));
    double& weight = model.weights[*method];
    const auto [end, error] = std::from_chars(item.data() + equals + 1, item.data() + item.size(), weight);
    if (error != std::errc() || end != item.data() + item.size() || !std::isfinite(weight) || weight < 0) {
      fail(fmt::format("expected method=weight with a weight of 0 or more, not '{}'", item));
    }
  }
  if (std::ranges::max(model.weights) == 0) fail("some method needs a weight above 0");
}

}  // namespace

void read_hints(Model& model) {
  read_observers(model);
  read_hashes(model);
  read_weights(model);
}

}  // namespace proust::verify
