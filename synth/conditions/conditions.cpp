#include "synth/conditions/conditions.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/conditions/refinement.hpp"
#include "synth/conditions/vocabulary.hpp"
#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"
#include "verifier/check/model_check.hpp"

namespace proust::synth {
namespace {

using smt::Term;
using smt::Terms;

// The time allowed for finding something shorter than the definition of commuting, and then for shortening an
// exact condition further.
constexpr Deadline::Seconds first_shortening{4};
constexpr Deadline::Seconds further_shortening{1};

// Tries the ways to a condition in turn, each in a share of the time that is left.
Finding search(const verify::Pair& pair, const Question& question, smt::Decider& decider, Deadline deadline) {
  const auto [own, predicates, familiar] = condition_vocabulary(pair, question);
  const Term spelled_out = question.sources.front();
  const bool has_fallback = question.only_about_inputs(spelled_out);
  Finding best{pair.model.store->boolean(false)};
  const auto share = [&] {
    const Deadline half = deadline.within(deadline.remaining() / 2);
    return best.complete  ? half.within(further_shortening)
           : has_fallback ? half.within(first_shortening)
                          : half;
  };

  // Proofs that ignore the hard theories always end, so they come first, and the rest only has to shorten.
  Terms opaque = without_hard_theories(smt::concat(own, {spelled_out, question.runs, question.commute}));
  const Question easier{question.inputs, opaque[opaque.size() - 2], opaque.back(), {opaque[own.size()]}};
  opaque.resize(own.size());
  const bool hard = easier.runs != question.runs || easier.commute != question.commute;
  if (hard) Refinement(pair.model, easier, opaque, own, decider).improve(best, own.size(), share());
  best.obstacle.clear();
  Refinement refinement(pair.model, question, predicates, predicates, decider);
  refinement.improve(best, familiar, has_fallback || best.complete ? share() : deadline);
  if (best.complete && !hard && count_atoms(best.formula) > 1)
    refinement.improve(best, predicates.size(), share());

  const auto spelled_out_in = [&](const Question& asked) {
    return decider.status(asked.runs && !eq(asked.sources.front(), asked.commute), deadline) ==
           smt::Status::Unsat;
  };
  if (has_fallback && best.could_yield_to(spelled_out) &&
      ((hard && spelled_out_in(easier)) || spelled_out_in(question)))
    return {spelled_out, true};
  return best;
}

Term with_public_names(Term formula, const verify::Pair& pair) {
  smt::Substitution names;
  const auto name_call = [&](const char* call, std::size_t method, const Terms& args) {
    for (const Term arg : args) {
      // The Servois importer marks an argument whose own name it could not use.
      const std::string own = arg->text.substr(0, arg->text.find_last_not_of('!') + 1);
      const std::string name = fmt::format("{}_{}_{}", call, pair.model.methods[method].name, own);
      names.bind(arg, arg.store().variable(name, arg->sort));
    }
  };
  name_call("m1", pair.first, pair.first_args);
  name_call("m2", pair.second, pair.second_args);
  return names(formula);
}

Condition find_condition(const verify::Model& model, MethodPair methods,
                         const std::vector<Behaviour>& behaviours, smt::Decider& decider,
                         Deadline::Seconds limit) {
  Condition condition{methods, model.store->boolean(false)};
  for (const std::size_t method : {methods.first, methods.second}) {
    if (!behaviours[method].fault) continue;
    condition.reason = fmt::format("'{}' is not well defined", model.methods[method].name);
    return condition;
  }
  const Deadline::Clock::time_point start = Deadline::Clock::now();
  const Deadline deadline = Deadline::after(limit);
  const verify::Pair pair(model, methods.first, methods.second);
  const Question question = pose_question(pair, behaviours[methods.first], behaviours[methods.second]);
  const Finding finding = search(pair, question, decider, deadline);
  condition.formula = with_public_names(finding.formula, pair);
  condition.kind = finding.complete ? Condition::Kind::exact : Condition::Kind::sufficient;
  condition.reason = finding.obstacle;
  condition.time = Deadline::Clock::now() - start;
  return condition;
}

}  // namespace

std::vector<MethodPair> all_pairs(const verify::Model& model) {
  std::vector<MethodPair> pairs;
  for (std::size_t first = 0; first < model.methods.size(); ++first) {
    for (std::size_t second = first; second < model.methods.size(); ++second)
      pairs.push_back({first, second});
  }
  return pairs;
}

MethodPair parse_pair(const verify::Model& model, const std::string& names) {
  const std::vector<std::string> known = model.method_names();
  const std::size_t comma = names.find(',');
  if (std::ranges::count(names, ',') != 1) {
    throw InputError(
        fmt::format("error: --pair takes two methods with a comma between them, such as {},{}; not '{}'",
                    known.front(), known.back(), names));
  }
  const auto method = [&](const std::string& written) {
    const std::string name = join(words(written), " ");
    if (const std::optional<std::size_t> found = model.find_method(name)) return *found;
    throw InputError(fmt::format("{}: error: --pair: there is no method '{}' among {}{}",
                                 model.source->name(), name, join(known, ", "), did_you_mean(name, known)));
  };
  return {method(names.substr(0, comma)), method(names.substr(comma + 1))};
}

Conditions find_conditions(const verify::Model& model, const std::vector<MethodPair>& pairs, smt::Pool& pool,
                           Deadline::Seconds limit) {
  Conditions found;
  found.solver_versions = pool.decider().versions(Deadline::after(limit));
  std::vector<Behaviour> behaviours(model.methods.size());
  pool.for_each(behaviours.size() + 1, [&](std::size_t task, smt::Decider& decider) {
    const auto needs = [task](const MethodPair& pair) { return pair.first == task || pair.second == task; };
    if (task == behaviours.size()) {
      found.doubts = check_states(model, decider, Deadline::after(limit)).undecided;
    } else if (std::ranges::any_of(pairs, needs)) {
      behaviours[task] = study_method(model, task, decider, Deadline::after(limit));
    }
  });
  for (const Behaviour& behaviour : behaviours) {
    if (behaviour.fault) found.faults.push_back(*behaviour.fault);
    found.doubts.insert(found.doubts.end(), behaviour.doubts.begin(), behaviour.doubts.end());
  }
  found.pairs.resize(pairs.size());
  pool.for_each(pairs.size(), [&](std::size_t task, smt::Decider& decider) {
    found.pairs[task] = find_condition(model, pairs[task], behaviours, decider, limit);
  });
  return found;
}

}  // namespace proust::synth
