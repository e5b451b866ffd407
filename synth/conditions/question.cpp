#include "synth/conditions/question.hpp"

#include <algorithm>
#include <map>

#include "synth/conditions/flatten.hpp"
#include "synth/predicates/atoms.hpp"
#include "verifier/check/model_check.hpp"
#include "verifier/model/outputs.hpp"
#include "verifier/model/signature.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::Term;
using smt::Terms;

// Runs calls symbolically, one after another.
struct Execution {
  const verify::Model& model;
  Term relations;  // Of the calls whose outputs stay variables.
  smt::Substitution proved{};
  smt::Substitution guessed{};

  void call(std::size_t index, const Behaviour& behaviour, const Terms& before, const Terms& args,
            const Terms& after, const Terms& results) {
    const verify::Method& method = model.methods[index];
    const Terms variables = smt::concat(after, results);
    const Terms outputs = smt::Substitution(model.state, before)
                              .bind(method.args, args)
                              .bind(smt::concat(model.next, method.results), variables)(behaviour.outputs);
    guessed.bind(variables, guessed(outputs));
    if (behaviour.functional) {
      proved.bind(variables, proved(outputs));
    } else {
      relations = relations && model.step(method, before, args, after, results);
    }
  }
};

Term postcondition_at(const verify::Model& model, const Terms& state) {
  const smt::Script::Entry* entry = model.script.find("postcondition");
  if (entry == nullptr || model.find_method("postcondition")) return model.store->boolean(true);
  return smt::Substitution(model.state, state)(bind_by_name(model, *entry, {}, model.state));
}

bool is_hard(Term term) {
  if (term.is(Op::Mul)) return !term[0].is(Op::Literal) && !term[1].is(Op::Literal);
  if (term.is(Op::Div) || term.is(Op::Mod)) return !term[1].is(Op::Literal);
  return info(term->op).name.starts_with("str.");
}

}  // namespace

Behaviour study_method(const verify::Model& model, std::size_t method, smt::Decider& decider,
                       Deadline deadline) {
  const verify::Method& studied = model.methods[method];
  const Terms variables = smt::concat(model.next, studied.results);
  Behaviour behaviour;
  behaviour.outputs = solved_outputs(output_rules(model, studied))(variables);
  const Term assignment = all_equal(*model.store, variables, behaviour.outputs);
  const auto is_open = [&](Term output) { return mentions(output, variables); };
  const Deadline early = deadline.within(deadline.remaining() / 2);
  behaviour.functional =
      std::ranges::none_of(behaviour.outputs, is_open) &&
      decider.status(model.axioms && !eq(studied.relation, assignment), early) == smt::Status::Unsat;
  if (behaviour.functional) return behaviour;

  // The checks stop at the first fault. Only determinism and totality matter here; the later checks are for
  // tables, which chain many calls.
  const verify::MethodStatus status = check_method(model, method, decider, deadline);
  const bool later_check_ran = std::ranges::any_of(status.obligations, [&](const verify::Obligation& asked) {
    return asked.name != studied.name + ".deterministic" && asked.name != studied.name + ".total";
  });
  if (!later_check_ran) behaviour.fault = status.fault;
  behaviour.doubts = status.assumptions;
  behaviour.doubts.insert(behaviour.doubts.end(), status.undecided.begin(), status.undecided.end());
  return behaviour;
}

bool Question::only_about_inputs(Term formula) const {
  return std::ranges::all_of(smt::variables(formula),
                             [this](Term variable) { return std::ranges::count(inputs, variable) > 0; });
}

Question pose_question(const verify::Pair& pair, const Behaviour& first, const Behaviour& second) {
  const verify::Model& model = pair.model;
  const verify::Pair::Order& forward = pair.forward;
  const verify::Pair::Order& backward = pair.backward;
  Execution run{model, model.store->boolean(true)};
  run.call(pair.first, first, pair.state, pair.first_args, forward.middle, forward.first_results);
  run.call(pair.second, second, forward.middle, pair.second_args, forward.end, forward.second_results);
  run.call(pair.second, second, pair.state, pair.second_args, backward.middle, backward.second_results);
  run.call(pair.first, first, backward.middle, pair.first_args, backward.end, backward.first_results);
  const Term goal =
      pair.commute && postcondition_at(model, forward.end) && postcondition_at(model, backward.end);
  Flattener flatten(pair.inputs());
  return {pair.inputs(),
          model.valid(pair.state) && run.proved(run.relations),
          run.proved(goal),
          {flatten(run.guessed(goal)), flatten(run.guessed(run.relations))}};
}

Terms without_hard_theories(const Terms& terms) {
  std::map<Op, const smt::Function*> stand_ins;
  const auto hide = [&stand_ins](Term part) {
    if (!is_hard(part)) return part;
    const smt::Function*& function = stand_ins[part->op];
    if (function == nullptr)
      function = part.store().declare_function("opaque", smt::sorts_of(part->args), part->sort);
    return call(function, part->args);
  };
  Terms hidden;
  for (const Term term : terms) hidden.push_back(smt::rewrite(term, hide));
  return hidden;
}

}  // namespace proust::synth
