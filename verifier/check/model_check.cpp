#include "verifier/check/model_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/check/inquiry.hpp"
#include "verifier/smt/solver/weakening.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/print.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

void check_assertions(Inquiry& inquiry) {
  const Model& model = inquiry.model;
  if (model.axioms.is_true()) return;
  inquiry.require_satisfiable(
      {"assertions", "the assertions are consistent", model.axioms, Obligation::Kind::satisfiable},
      model.script.assertions.empty() ? 0 : model.script.assertions.back().at,
      fmt::format("the assertions cannot all hold (M is {}), so every table would pass",
                  model.table.locations));
  for (const smt::Script::Assertion& assertion : model.script.assertions) {
    constexpr std::size_t longest = 100;
    if (assertion.formula.is_true()) continue;
    const std::string text = to_string(assertion.formula);
    inquiry.status.assumptions.push_back(fmt::format("the assertion at {} holds{}",
                                                     model.source->place(assertion.at),
                                                     text.size() > longest ? "" : ": " + text));
  }
}

bool has_real_arithmetic(const Model& model) {
  return std::ranges::any_of(model.methods, [](const Method& method) {
    return smt::contains(method.relation, [](Term part) {
      return part->op >= smt::Op::RealAdd && part->op <= smt::Op::RealDiv;
    });
  });
}

// No proof rests on this, so it gets little time, and is assumed if it stays open.
void check_initial_exists(Inquiry& inquiry, Term initial) {
  constexpr Deadline::Seconds limit{2};
  const Obligation exists{"initial", "there is an initial state", initial, Obligation::Kind::satisfiable};
  inquiry.status.obligations.push_back(exists);
  const smt::Answer answer = inquiry.ask(smt::without_array_definitions(initial), {}, limit);
  inquiry.status.obligations.back().decided_by = answer.decided_by;
  if (answer.status == smt::Status::Unsat)
    inquiry.model.source->fail(place_of(inquiry.model, "initial"), "no state satisfies 'initial'");
  if (answer.status != smt::Status::Unknown) return;
  if (answer.solver_failed || answer.refuted || inquiry.deadline.passed())
    return inquiry.leave_undecided(exists, answer.reason);
  inquiry.status.assumptions.push_back(exists.claim + " (not proved; the table's proof does not use it)");
}

void check_invariant(Inquiry& inquiry) {
  const Model& model = inquiry.model;
  inquiry.require_satisfiable(
      {"invariant", "the invariant is satisfiable", model.valid(model.state), Obligation::Kind::satisfiable},
      place_of(model, "invariant"), "no state satisfies the invariant, so every table would pass");
  if (model.initial.is_null()) return;
  const Term initial = model.axioms && model.initial;
  check_initial_exists(inquiry, initial);
  inquiry.require_of_invariant(
      {{"initial.invariant", "the invariant holds initially", initial && !model.invariant},
       place_of(model, "initial"),
       "the invariant does not hold initially",
       {{"initial state", model.state}}});
}

void check_equivalence(Inquiry& inquiry) {
  const Model& model = inquiry.model;
  const Terms& a = model.state;
  const Terms b = smt::copies(a, "b");
  const Terms c = smt::copies(a, "c");
  const auto require = [&](const std::string& property, Term violation, const std::string& how,
                           std::vector<Requirement::Line> states) {
    inquiry.require({{"same-state." + property, "'same-state' is " + property, violation},
                     place_of(model, "same-state"),
                     fmt::format("'same-state' is not {}: {}", property, how),
                     std::move(states)});
  };
  const Term related = model.valid(a) && model.valid(b) && model.same(a, b);
  require("reflexive", model.valid(a) && !model.same(a, a), "this state is not the same as itself",
          {{"state", a}});
  require("symmetric", related && !model.same(b, a), "a is the same as b, but b is not the same as a",
          {{"a", a}, {"b", b}});
  require("transitive", related && model.valid(c) && model.same(b, c) && !model.same(a, c),
          "a is the same as b, and b as c, but a is not the same as c", {{"a", a}, {"b", b}, {"c", c}});
}

void check_observers(Inquiry& inquiry) {
  const Model& model = inquiry.model;
  const Terms other = smt::copies(model.state, "b");
  const auto listed = model.script.infos.find(":proust-observers");
  for (const Observer& observer : model.observers) {
    const Term violation = model.valid(model.state) && model.valid(other) && model.same(model.state, other) &&
                           !eq(observer.body, smt::Substitution(model.state, other)(observer.body));
    // The model made no claim about a default observer, so an unfit one is dropped and is no fault.
    if (listed == model.script.infos.end()) {
      if (inquiry.ask(violation, {}, Deadline::Seconds(1)).status != smt::Status::Unsat) {
        inquiry.status.unfit_observers.push_back(observer.name);
      }
      continue;
    }
    inquiry.require(
        {{observer.name + ".observer", fmt::format("observer '{}' respects 'same-state'", observer.name),
          violation},
         listed->second.value_at,
         fmt::format("observer '{}' tells apart two states that 'same-state' equates", observer.name),
         {{"one state", model.state}, {"the other", other}, {"at", observer.parameters}}});
  }
}

}  // namespace

void ModelStatus::append(const ModelStatus& other) {
  const auto extend = [](auto& own, const auto& more) { own.insert(own.end(), more.begin(), more.end()); };
  extend(assumptions, other.assumptions);
  extend(undecided, other.undecided);
  extend(obligations, other.obligations);
  extend(unfit_observers, other.unfit_observers);
  doubts_invariant = doubts_invariant || other.doubts_invariant;
}

ModelStatus check_states(const Model& model, smt::Decider& decider, Deadline deadline) {
  Inquiry inquiry(model, decider, deadline);
  check_assertions(inquiry);
  if (has_real_arithmetic(model))
    inquiry.status.assumptions.emplace_back(
        "each Real is exact; a double is not, and its additions do not commute");
  check_invariant(inquiry);
  if (has_own_same_state(model)) {
    check_equivalence(inquiry);
    check_observers(inquiry);
  }
  return std::move(inquiry.status);
}

}  // namespace proust::verify
