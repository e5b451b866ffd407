#include "synth/translate/observations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

// Whether StateMembers::operation may want the C++ name that `name` would get.
bool sounds_like_operation(const smt::Script& script, const std::string& name) {
  const std::string wanted = Identifiers().claim(name);
  const auto alike = [&wanted](const std::string& other) { return Identifiers().claim(other) == wanted; };
  const auto is_declared_so = [&](const smt::Script::Entry& entry) {
    return entry.definition.declared && alike(entry.definition.name);
  };
  return std::ranges::any_of(script.entries, is_declared_so) ||
         std::ranges::any_of(script.members, [&](const auto& member) {
           return alike(member.first) || alike("is " + member.first) || alike("make " + member.first);
         });
}

}  // namespace

std::vector<Observation> observations_of(const verify::Model& model, std::size_t method) {
  constexpr std::size_t max_per_observer = 64;
  std::vector<Observation> observations;
  for (std::size_t index = 0; index < model.observers.size(); ++index) {
    const verify::Observer& observer = model.observers[index];
    if (!observer.method.empty() && observer.method != model.methods[method].name) continue;
    std::vector<Terms> choices(1);
    for (const Term parameter : observer.parameters) {
      std::vector<Terms> longer;
      for (const Terms& chosen : choices) {
        for (const Term arg : model.methods[method].args) {
          if (arg->sort == parameter->sort && longer.size() < max_per_observer)
            longer.push_back(smt::concat(chosen, {arg}));
        }
      }
      choices = std::move(longer);
    }
    for (const Terms& args : choices) {
      const Term term = smt::Substitution(observer.parameters, args)(observer.body);
      if (!term.is(smt::Op::Literal)) observations.push_back({term, index, args});
    }
  }
  return observations;
}

using smt::Op;
using smt::Term;

StateMembers::StateMembers(const verify::Model& model) {
  const bool listed = model.script.infos.contains(":proust-observers");
  for (const verify::Observer& observer : model.observers) {
    // A wrapper may be older than an observer that the synthesizer added. If that took the name of one of its
    // members, the table would read the wrong value.
    const bool added = !observer.method.empty() || (!listed && observers_.size() >= model.state.size());
    std::string name = observer.name;
    while (added && sounds_like_operation(model.script, name)) name += " value";
    observers_.push_back(identifiers_.claim(name));
  }
}

const std::string& StateMembers::operation(Term application) {
  const auto [constructor, position] = application->indices;
  const std::string name =
      application.is(Op::Apply)       ? application->function->name
      : application.is(Op::Construct) ? "make " + application->sort->constructors[constructor].name
      : application.is(Op::Test)      ? "is " + application[0]->sort->constructors[constructor].name
                                      : application[0]->sort->constructors[constructor].fields[position].name;
  const std::string key = fmt::format("{} {}", static_cast<int>(application->op), name);
  if (!operations_.contains(key)) operations_.emplace(key, identifiers_.claim(name));
  return operations_.at(key);
}

}  // namespace proust::synth
