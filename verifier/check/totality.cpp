#include "verifier/check/totality.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "verifier/base/text.hpp"
#include "verifier/model/samples.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

constexpr std::size_t max_guessed_outcomes = 16;
constexpr Deadline::Seconds quantified_try{2};
constexpr std::size_t test_rounds = 600;
constexpr std::size_t max_test_solver_calls = 30;

// Terms to try for an output where the relation does not spell it out.
Terms candidate_terms(const Model& model, const Method& method, const OutputRule& rule) {
  if (rule.known.is_true()) return {rule.value};
  const smt::Sort sort = rule.output->sort;
  if (sort->kind == smt::SortKind::Bool) return {model.store->boolean(false), model.store->boolean(true)};
  if (!rule.value.is_null()) return {rule.value};
  const auto component = std::ranges::find(model.next, rule.output);
  Terms found;
  if (component != model.next.end())
    found.push_back(model.state[static_cast<std::size_t>(component - model.next.begin())]);
  for (const Term input : smt::concat(method.args, model.state)) {
    if (input->sort == sort) smt::add_once(found, input);
  }
  // A variable stands for any value, which is all that an output needs if the relation leaves it free.
  return found.empty() ? smt::copies({rule.output}, "any") : found;
}

// None of the outcomes that the relation's form suggests satisfies it.
Term guesses_fail(const Model& model, const Method& method) {
  std::vector<smt::Substitution> guesses(1);
  Terms parts;
  for (const OutputRule& rule : output_rules(model, method)) {
    Terms candidates = candidate_terms(model, method, rule);
    if (guesses.size() * candidates.size() > max_guessed_outcomes) {
      candidates = {rule.value.is_null() ? candidates.front() : rule.value};
    }
    std::vector<smt::Substitution> longer;
    for (const smt::Substitution& guess : guesses) {
      if (rule.element.is_null()) {
        for (const Term candidate : candidates)
          longer.emplace_back(guess).bind(rule.output, guess(candidate));
        continue;
      }
      // An array with given elements always exists, so its definition may be taken for granted.
      const Term array = smt::copies({rule.output}, fmt::format("guess{}", parts.size())).front();
      const Term key = model.store->bound("key", rule.key->sort);
      parts.push_back(smt::forall(
          {key}, eq(select(array, key), smt::Substitution(guess).bind(rule.key, key)(rule.element))));
      longer.emplace_back(guess).bind(
          rule.output, rule.value.is_null() ? array : ite(guess(rule.known), guess(rule.value), array));
    }
    guesses = std::move(longer);
  }
  for (const smt::Substitution& guess : guesses) parts.push_back(!guess(method.relation));
  return conjunction(*model.store, parts);
}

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

  void test() {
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
    inquiry_.status.obligations.emplace_back(requirement_.obligation).formula = given_ && suspicion;
    return true;
  }

  // A suspect call is a fault only once the relation itself, with nothing guessed, has no outcome for it.
  smt::Status search(Term suspicion, Deadline::Seconds limit) {
    Terms focus;
    for (const Requirement::Line& line : requirement_.witness) focus = smt::concat(focus, line.variables);
    const smt::Answer answer = inquiry_.ask(given_ && suspicion, focus, limit);
    if (answer.status == smt::Status::Unknown && !solver_failed_) reason_ = answer.reason;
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

  // States are drawn afresh, or reached by a call from one that is known to be valid.
  std::size_t run_samples(const smt::Interpretation& seed) {
    const Deadline limit = testing_deadline();
    Executor executor(model_, seed, inquiry_.decider, limit);
    Samples samples(model_);
    std::vector<Values> states;
    std::set<Values> tested;
    for (std::size_t round = 0;
         round < test_rounds && executor.solver_calls() < max_test_solver_calls && !limit.passed(); ++round) {
      Values state = round == 0 ? evaluate(model_.state, seed) : samples.draw(model_.state);
      if (round % 3 != 0 && !states.empty()) {
        const std::size_t method = samples.below(model_.methods.size());
        const Values& from = states[samples.below(states.size())];
        const std::optional<Outcome> reached =
            executor.run(from, {method, samples.draw(model_.methods[method].args)});
        if (reached) state = reached->state;
      }
      const Values args = samples.draw(method_.args);
      Values instance = state;
      instance.insert(instance.end(), args.begin(), args.end());
      if (tested.contains(instance) || executor.holds(model_.invariant, model_.state, state) != true)
        continue;
      states.push_back(state);
      if (try_call(executor, seed, state, args)) tested.insert(instance);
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
  bool solver_failed_ = false;
};

}  // namespace

void check_total(Inquiry& inquiry, std::size_t method) {
  const Model& model = inquiry.model;
  const Method& checked = model.methods[method];
  TotalityCheck check(inquiry, model, method, model.valid(model.state),
                      {{"state", model.state}, {"call", checked.args, checked.name}});
  if (!check.prove(model.store->boolean(true))) check.test();
}

void check_inverse_total(Inquiry& inquiry, const Method& inverse, Term given, const Terms& restored,
                         const std::vector<Requirement::Line>& lines) {
  Model undoing = inquiry.model;
  undoing.methods = {inverse};
  TotalityCheck check(inquiry, undoing, 0, given, lines);
  if (!check.prove(!smt::Substitution(undoing.next, restored)(inverse.relation))) check.give_up();
}

}  // namespace proust::verify
