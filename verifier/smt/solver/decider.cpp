#include "verifier/smt/solver/decider.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/smt/solver/attempt.hpp"
#include "verifier/smt/solver/lowering.hpp"
#include "verifier/smt/solver/sequences.hpp"
#include "verifier/smt/solver/weakening.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::smt {
namespace {

constexpr std::size_t effort_for_remainders = 3'000'000;
constexpr std::size_t effort_for_abstraction = 2'000'000;
// With less, the standby gets only the time that the others do not use.
constexpr Deadline::Seconds least_time_to_split{3};

bool has_remainders(Term formula) {
  return contains(formula, [](Term part) { return part.is(Op::Mod); });
}

// Solvers are quick with the remainder of a key, but not with that of a product or of another remainder,
// nor with a run that starts at one.
bool has_hard_remainders(Term formula) {
  TermSet hard;
  for (const Term part : subterms({formula})) {
    const bool over_hard = std::ranges::any_of(part->args, [&](Term arg) { return hard.contains(arg); });
    if (part.is(Op::Mod) && over_hard) return true;
    if (part.is(Op::Add) && part[0].is(Op::Mod) && !part[1].is(Op::Literal)) return true;
    const bool is_sum = part.is(Op::Add) || part.is(Op::Sub);
    if (part.is(Op::Mul) || part.is(Op::Mod) || part.is(Op::Div) || (is_sum && over_hard)) hard.insert(part);
  }
  return false;
}

std::optional<Answer> attempt_easier(Solver& solver, const Query& query, SimplerSorts& sorts,
                                     Deadline deadline) {
  const Term lowered = lower_arrays(query.formula);
  // A witness for people should have strings of the solver's choosing, which it can shrink.
  Abstraction easier(lowered, sorts, query.want != Query::Want::SmallWitness);
  // The effort decides; the clock is for a solver that does not count its steps.
  const Deadline limit = deadline.within(deadline.remaining() / 2);
  const bool stalls_on_any = solver.backend() == Backend::Cvc5 && easier.formula() != lowered;
  if (stalls_on_any ? has_remainders(easier.formula()) : has_hard_remainders(easier.formula())) {
    const Solver::EffortLimit effort(solver, effort_for_remainders);
    const Term opaque = with_opaque_remainders(easier.formula());
    // The instances of an invariant can swamp a proof that does not need them.
    const Terms weaker = without_premises(opaque);
    if ((!weaker.empty() && refutes(solver, weaker.back(), limit)) || refutes(solver, opaque, limit))
      return Answer{Status::Unsat};
  }
  if (easier.formula() == lowered) return std::nullopt;
  const Solver::EffortLimit effort(solver, effort_for_abstraction);
  if (!easier.changes_sorts() || !query.named.empty())
    return refutes(solver, easier.formula(), limit) ? std::optional(Answer{Status::Unsat}) : std::nullopt;
  Query simpler{easier.formula(), std::max(query.want, Query::Want::Witness)};
  for (const Term leaf : query.focus) {
    if (leaf->args.empty()) simpler.focus.push_back(easier.image(leaf));
  }
  try {
    std::optional<Answer> answer = attempt_grounded(solver, simpler, limit);
    if (!answer || answer->status == Status::Unsat) return answer;
    Interpretation witness = easier.concrete(answer->witness.value());
    if (evaluate(query.formula, witness).truth()) return Answer{Status::Sat, std::move(witness), true};
  } catch (const NotEvaluable&) {  // Then it decides nothing.
  }
  return std::nullopt;
}

// A query on which one approach stalls is often trivial for another, so all get short turns first. That is
// only for a status: a witness would then depend on the machine's speed, and output must not.
Answer attempt_in_turns(Solver& solver, const Query& query, Deadline deadline) {
  bool stalls = solver.backend() == Backend::Cvc5;  // On remainders, it mostly does.
  for (Deadline::Seconds turn{1}; query.want == Query::Want::Status && turn * 3 < deadline.remaining();
       turn *= 4) {
    if (stalls && has_remainders(query.formula) &&
        refutes(solver, with_opaque_remainders(query.formula), deadline.within(turn)))
      return {Status::Unsat};
    Answer answer = attempt(solver, query, deadline.within(turn));
    if (!answer.timed_out) return answer;
    stalls = true;
  }
  return attempt(solver, query, deadline);
}

}  // namespace

Decider::Decider(const std::vector<Backend>& backends) {
  for (const Backend backend : backends) {
    if (backend != Backend::StandbyCvc5) {
      solvers_.emplace_back(backend);
    } else if (is_installed(backend)) {
      standby_.emplace(Backend::Cvc5);
    }
  }
}

Answer Decider::decide(const Query& query, Deadline deadline) {
  if (query.formula.is_false()) return {Status::Unsat};
  if (query.formula.is_true() && query.named.empty()) return {Status::Sat, Interpretation(), true};
  return standby_ ? ask_in_relay(*standby_, query, deadline) : ask_all(query, deadline);
}

Answer Decider::ask(Solver& solver, const Query& query, Deadline deadline) {
  std::optional<Answer> easy = attempt_easier(solver, query, simpler_sorts_, deadline);
  if (!easy && has_sort(query.formula, holds_own_set))
    return {.reason =
                "no solver takes a datatype that holds a set of itself, and its easier form did not do"};
  // The standby gets a query that has had its short turns, and needs its little time in one piece.
  const auto try_hard = standby_ && &solver == &*standby_ ? attempt : attempt_in_turns;
  Answer answer = easy ? std::move(*easy) : try_hard(solver, query, deadline);
  if (answer.status != Status::Unknown) answer.decided_by = to_string(solver.backend());
  return answer;
}

// Z3 is the better solver for most models, so it gets most of the time until the standby has shown its worth.
Answer Decider::ask_in_relay(Solver& standby, const Query& query, Deadline deadline) {
  const auto share = [&deadline](double part) { return deadline.within(deadline.remaining() * part); };
  const bool split = deadline.remaining() >= least_time_to_split;
  const bool brief = split && standby_helped_;
  Answer first = ask_all(query, brief ? share(1.0 / 8) : split ? share(2.0 / 3) : deadline);
  if (first.status != Status::Unknown || deadline.passed()) return first;
  const bool resumes = brief && first.timed_out;
  // A later search for a witness may never reach the standby, so its sat is evaluated now.
  Query evaluated = query;
  evaluated.want = std::max(query.want, Query::Want::Witness);
  const Deadline rest = first.timed_out ? deadline : deadline.within(query.standby_time);
  Answer second = ask(standby, evaluated, resumes ? share(3.0 / 4) : rest);
  if (second.status != Status::Unknown) {
    standby_helped_ = true;
    standby.version(deadline);  // It is kept, and there may be no time for it later.
    return second;
  }
  if (resumes) first = ask_all(query, deadline);
  if (first.status != Status::Unknown) return first;
  if (second.reason != first.reason) first.reason += ", and " + second.reason;
  first.timed_out = first.timed_out || second.timed_out;
  return first;
}

Answer Decider::ask_all(const Query& query, Deadline deadline) {
  std::optional<Answer> agreed;
  bool all_decided = true;
  for (Solver& solver : solvers_) {
    const bool explained = agreed && agreed->replayed;
    Answer answer = ask(solver, explained ? Query{query.formula} : query, deadline);
    all_decided = all_decided && answer.status != Status::Unknown;
    if (agreed && agreed->status != answer.status && agreed->status != Status::Unknown &&
        answer.status != Status::Unknown) {
      throw SolverDisagreement(fmt::format("{} answered {} but {} answered {}",
                                           to_string(solvers_.front().backend()), to_string(agreed->status),
                                           to_string(solver.backend()), to_string(answer.status)));
    }
    // A replayed witness needs no second opinion; anything else is only as good as the weakest answer.
    if (!agreed || (!explained && (answer.replayed || answer.status == Status::Unknown)))
      agreed = std::move(answer);
  }
  Answer answer = std::move(agreed).value();
  if (all_decided && solvers_.size() > 1) answer.decided_by = "z3 and cvc5";
  return answer;
}

Versions Decider::versions(Deadline deadline) {
  Versions found;
  for (Solver& solver : solvers_) found.emplace(to_string(solver.backend()), solver.version(deadline));
  if (standby_ && standby_helped_) found.emplace(to_string(standby_->backend()), standby_->version(deadline));
  return found;
}

std::string standalone_query(Term formula) {
  const Term lowered = lower_arrays(with_sequence_facts(formula) && sequence_extensionality(formula));
  QueryWriter writer;
  std::string text = "(set-logic ALL)\n" + writer.declare_sorts({lowered});
  text += writer.declare_symbols({lowered});
  for (const Term part : conjuncts(lowered)) text += fmt::format("(assert {})\n", writer.write(part));
  return text + "(check-sat)\n";
}

}  // namespace proust::smt
