#include "synth/translate/observations.hpp"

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

}  // namespace proust::synth
