#include "synth/translate/observations.hpp"

#include <fmt/format.h>
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {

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
  for (const verify::Observer& observer : model.observers)
    observers_.push_back(identifiers_.claim(observer.name));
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
