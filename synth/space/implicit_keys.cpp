#include "synth/predicates/invariants.hpp"
#include "synth/space/keys.hpp"
#include "verifier/check/pair.hpp"
#include "verifier/model/frames.hpp"

namespace proust::synth {

void find_implicit_keys(const verify::Model& model, Roles& roles, smt::Decider& decider, Deadline deadline) {
  constexpr std::size_t max_implicit_trials = 64;
  std::vector<std::pair<std::size_t, std::size_t>> others;
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    for (std::size_t a = 0; a < model.methods[m].args.size(); ++a) {
      const Term arg = model.methods[m].args[a];
      if (can_be_key(arg) && !roles.traits(roles.of(m, arg)).key) others.emplace_back(m, a);
    }
  }
  const auto status = [&](Term formula) {
    return decider.status(formula, deadline.within(Deadline::Seconds(2)));
  };
  const verify::Independence independent(model);
  std::size_t trials = 0;
  for (std::size_t i = 0; i < others.size(); ++i) {
    for (const auto& [n, b] : std::span(others).first(i + 1)) {
      const auto [m, a] = others[i];
      const Term first = model.methods[m].args[a];
      const Term second = model.methods[n].args[b];
      const Roles::Id role = roles.of(m, first);
      if (first->sort != second->sort || independent(m, n) ||
          (role == roles.of(n, second) && roles.traits(role).picks))
        continue;
      if (++trials > max_implicit_trials) return;
      const verify::Pair pair(model, m, n);
      const Term clash = without_quantified_invariant(model, pair.runs()) && !pair.commute;
      if (status(clash && !eq(pair.first_args[a], pair.second_args[b])) == smt::Status::Unsat &&
          status(clash) == smt::Status::Sat) {
        roles.pick_together(role, roles.of(n, second));
      }
    }
  }
}

}  // namespace proust::synth
