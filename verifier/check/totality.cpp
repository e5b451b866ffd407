#include "verifier/check/totality.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "verifier/base/text.hpp"
#include "verifier/check/choice_advice.hpp"
#include "verifier/check/guesses.hpp"
#include "verifier/model/samples.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

constexpr Deadline::Seconds quantified_try{2};
// Where tests can stand in for a proof, a second solver must not use up the time of the other checks.
constexpr Deadline::Seconds standby_try{0.5};
constexpr std::size_t test_rounds = 600;
constexpr std::size_t max_test_solver_calls = 30;

// The relation with the outputs that it spells out put in, and the outputs that are left.
std::pair<Term, Terms> residue(const Model& model, const Method& method) {
  smt::Substitution solved;
  Terms open;
  for (const OutputRule& rule : output_rules(model, method)) {
    if (rule.known.is_true()) {
      solved.bind(rule.output, solved(rule.value));
    } else {
      open.push_back(rule.output);
    }
  }
  return {solved(method.relation), open};
}

Term no_outcome(Term relation, const Terms& outputs) {
  Terms bound;
  for (const Term output : outputs) bound.push_back(output.store().bound(output->text, output->sort));
  return smt::forall(bound, !smt::Substitution(outputs, bound)(relation));
}

class TotalityCheck {
 public:
  TotalityCheck(Inquiry& inquiry, const Model& model, std::size_t index, Term given,
                std::vector<Requirement::Line> lines)
      : inquiry_(inquiry), model_(model), index_(index), method_(model.methods[index]), given_(given) {
    requirement_ = {{method_.name + ".total", fmt::format("'{}' is total", method_.name),
                     given && no_outcome(method_.relation, smt::concat(model.next, method_.results))},
                    method_.at,
                    fmt::format("'{}' is not total: its relation allows no outcome here", method_.name),
                    std::move(lines)};
  }

  // `hint` is a formula that holds wherever the method has no outcome.
  bool prove(Term hint) {
    if (refute(hint && guesses_fail(model_, method_), Deadline::Seconds::max())) return true;
    const auto [relation, open] = residue(model_, method_);
    if (!relation->quantified && refute(no_outcome(relation, open), quantified_try)) return true;
    // A precondition can hide from small instances, so it is looked for on its own.
    Terms conditions = smt::conjuncts(relation);
    std::erase_if(conditions, [&outputs = open](Term part) { return mentions(part, outputs); });
    search(!conjunction(*model_.store, conditions), quantified_try);
    return false;
  }

  void prove_or_test() {
    requirement_.advice = [this] { return advice_on_early_results(model_, method_); };
    standby_time_ = standby_try;
    if (prove(model_.store->boolean(true))) return;
    if (!seed_) search(model_.store->boolean(true), quantified_try);
    const std::size_t tested = seed_ && !solver_failed_ ? run_samples(*seed_) : 0;
    if (tested == 0 || inquiry_.deadline.passed()) return give_up();
    requirement_.obligation.kind = Obligation::Kind::assumed;
    inquiry_.status.obligations.push_back(requirement_.obligation);
    inquiry_.status.assumptions.push_back(fmt::format(
        "{} (not proved; tested on {})", requirement_.obligation.claim, count_of(tested, "small instance")));
  }

  void give_up() {
    inquiry_.status.obligations.push_back(requirement_.obligation);
    inquiry_.leave_undecided(requirement_.obligation, inquiry_.deadline.passed() ? "timed out" : reason_);
  }

 private:
  bool refute(Term suspicion, Deadline::Seconds limit) {
    if (search(suspicion, limit) != smt::Status::Unsat) return false;
    Obligation& proved = inquiry_.status.obligations.emplace_back(requirement_.obligation);
    proved.formula = given_ && suspicion;
    proved.decided_by = decided_by_;
    return true;
  }

  // A suspect call is a fault only once the relation itself, with nothing guessed, has no outcome for it.
  smt::Status search(Term suspicion, Deadline::Seconds limit) {
    Terms focus;
    for (const Requirement::Line& line : requirement_.witness) focus = smt::concat(focus, line.variables);
    const smt::Answer answer = inquiry_.ask(given_ && suspicion, focus, limit, standby_time_);
    if (answer.status == smt::Status::Unknown && !solver_failed_) reason_ = answer.reason;
    decided_by_ = answer.decided_by;
    solver_failed_ = solver_failed_ || answer.solver_failed;
    if (!answer.witness) return answer.status;
    const smt::Interpretation& witness = *answer.witness;
    Executor executor(model_, witness, inquiry_.decider, testing_deadline());
    const Terms inputs = smt::variables(given_);
    if (executor.holds(given_, inputs, evaluate(inputs, witness)) != true) return answer.status;
    try_call(executor, witness, evaluate(model_.state, witness), evaluate(method_.args, witness));
    if (!seed_) seed_ = witness;
    return answer.status;
  }

  [[nodiscard]] Deadline testing_deadline() const { return inquiry_.deadline.within(quantified_try); }

  bool try_call(Executor& executor, const smt::Interpretation& constants, const Values& state,
                const Values& args) const {
    const smt::Status status = executor.attempt(state, {index_, args}).status;
    if (status != smt::Status::Unsat) return status == smt::Status::Sat;
    smt::Interpretation witness = constants;
    witness.set(model_.state, state);
    witness.set(method_.args, args);
    inquiry_.fail(requirement_, witness);
  }

  // The model's own constants come first, since a method most often fails at a bound that it names. Later
  // states are drawn afresh, or reached by a call from one that is known to be valid.
  std::size_t run_samples(const smt::Interpretation& seed) {
    const Deadline limit = testing_deadline();
    Executor executor(model_, seed, inquiry_.decider, limit);
    Samples samples(model_);
    std::vector<Values> states;
    std::set<std::pair<Values, Values>> tested;
    const auto may_go_on = [&](std::size_t solver_calls) {
      return tested.size() < test_rounds && executor.solver_calls() < solver_calls && !limit.passed();
    };
    const auto try_instance = [&](const Values& state, const Values& args) {
      if (tested.contains({state, args}) || executor.holds(model_.invariant, model_.state, state) != true)
        return;
      states.push_back(state);
      if (try_call(executor, seed, state, args)) tested.emplace(state, args);
    };
    const Values start = evaluate(model_.state, seed);
    try_instance(start, samples.draw(method_.args));
    for (const Value& constant : constants_of(model_, method_, seed)) {
      for (const auto& [state, args] : instances_around(constant, start, method_.args)) {
        if (tested.size() < test_rounds / 2 && may_go_on(max_test_solver_calls * 2 / 3))
          try_instance(state, args);
      }
    }
    for (std::size_t round = 0; round < test_rounds && may_go_on(max_test_solver_calls); ++round) {
      Values state = samples.draw(model_.state);
      if (round % 3 != 0 && !states.empty()) {
        const std::size_t method = samples.below(model_.methods.size());
        const Values& from = states[samples.below(states.size())];
        const std::optional<Outcome> reached =
            executor.run(from, {method, samples.draw(model_.methods[method].args)});
        if (reached) state = reached->state;
      }
      try_instance(state, samples.draw(method_.args));
    }
    return tested.size();
  }

  Inquiry& inquiry_;
  const Model& model_;
  std::size_t index_;
  const Method& method_;
  Term given_;
  Requirement requirement_;
  std::optional<smt::Interpretation> seed_;  // A valid state, with values for the declared constants.
  std::string reason_ = "no proof was found, and no small instance could be run";
  std::string_view decided_by_;  // Of the last search.
  Deadline::Seconds standby_time_ = Deadline::Seconds::max();
  bool solver_failed_ = false;
};

}  // namespace

void check_total(Inquiry& inquiry, std::size_t method) {
  const Model& model = inquiry.model;
  const Method& checked = model.methods[method];
  TotalityCheck check(inquiry, model, method, model.valid(model.state),
                      {{"state", model.state}, {"call", checked.args, checked.name}});
  check.prove_or_test();
}

void check_inverse_total(Inquiry& inquiry, const Method& inverse, Term given, const Terms& restored,
                         const std::vector<Requirement::Line>& lines) {
  Model undoing = inquiry.model;
  undoing.methods = {inverse};
  TotalityCheck check(inquiry, undoing, 0, given, lines);
  if (!check.prove(!smt::Substitution(undoing.next, restored)(inverse.relation))) check.give_up();
}

}  // namespace proust::verify
