#include "synth/search/critic.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/predicates/invariants.hpp"
#include "verifier/model/naming.hpp"

namespace proust::synth {

using verify::Clause;

namespace {

// The keys that one call covers by one row, each as its parts. An end with no parts is open.
struct Cover {
  std::size_t region = 0;
  verify::Mode mode = verify::Mode::rd;
  Term guard;
  Terms low{};
  Terms high{};
};
using Covers = std::vector<Cover>;

Terms parts_of(Term key, const KeyFamily& family) {
  if (family.numbers.size() == 1) return {key};
  Terms parts;
  for (std::size_t f = 0; f < family.numbers.size(); ++f) parts.push_back(field(key, 0, f));
  return parts;
}

smt::Substitution at_call(const verify::Model& model, std::size_t method, const Terms& state,
                          const Terms& args, const Terms& results) {
  smt::Substitution call(model.state, state);
  call.bind(model.methods[method].args, args).bind(model.methods[method].results, results);
  return call;
}

Covers covers_of(const Space& space, const std::vector<Candidate>& rows, std::size_t method,
                 const smt::Substitution& to_call) {
  const auto parts_at = [&](std::optional<std::size_t> position) {
    if (!position) return Terms();
    const MethodSpace::Key& key = space.methods[method].keys[*position];
    return to_call(parts_of(key.term, space.families[key.family]));
  };
  Covers covers;
  for (const Candidate& row : rows) {
    if (row.method != method) continue;
    covers.push_back({row.slot.region, row.mode, to_call(guard_of(space, row)), parts_at(row.slot.low),
                      parts_at(row.slot.high)});
  }
  return covers;
}

// A range runs along the last part of a key.
Term overlap(const Cover& a, const Cover& b) {
  smt::TermStore& store = a.guard.store();
  const auto in_order = [&store](const Terms& low, const Terms& high) {
    if (low.empty() || high.empty()) return store.boolean(true);
    return all_equal(store, {low.begin(), low.end() - 1}, high) && le(low.back(), high.back());
  };
  if (a.low != a.high || b.low != b.high) return in_order(a.low, b.high) && in_order(b.low, a.high);
  return a.low.empty() || b.low.empty() ? store.boolean(true) : all_equal(store, a.low, b.low);
}

Term covers_conflict(smt::TermStore& store, const Covers& first, const Covers& second) {
  Terms ways;
  for (const Cover& a : first) {
    for (const Cover& b : second) {
      if (a.region == b.region && clash(a.mode, b.mode)) ways.push_back(a.guard && b.guard && overlap(a, b));
    }
  }
  return disjunction(store, ways);
}

// The two differ at the keys that some new variables stand for.
Term covers_differ(smt::TermStore& store, const Space& space, const Layout& layout, const Covers& before,
                   const Covers& after) {
  Terms ways;
  for (std::size_t r = 0; r < layout.size(); ++r) {
    Cover probe{r, verify::Mode::rd, store.boolean(true)};
    if (layout[r].kind != Region::Kind::fixed) {
      const KeyFamily& family = space.families[layout[r].family];
      for (const Term part : parts_of(family.key, family)) {
        probe.low.push_back(
            store.variable(fmt::format("{}.{}", layout[r].family, probe.low.size()), part->sort, "probe"));
      }
      probe.high = probe.low;
    }
    for (const verify::Mode mode : {verify::Mode::rd, verify::Mode::up}) {
      probe.mode = mode;
      ways.push_back(!eq(covers_conflict(store, before, {probe}), covers_conflict(store, after, {probe})));
    }
  }
  return disjunction(store, ways);
}

}  // namespace

std::string story_of(const verify::Model& model, Clause clause, const smt::Values& state,
                     const verify::Call& first, const verify::Call& second) {
  constexpr std::size_t longest = 400;
  std::string where = verify::describe(model.state, state);
  if (where.size() > longest) where.replace(longest, std::string::npos, "...");
  return fmt::format(fmt::runtime(clause == Clause::stable ? "at {0}, {1} moves the footprint of {2} ({3})"
                                                           : "at {0}, {1} and {2} do not commute ({3})"),
                     where, describe(model, first), describe(model, second), to_string(clause));
}

Critic::Critic(const verify::Model& model, const Space& space, verify::Guarantee guarantee, smt::Pool& pool)
    : model_(model),
      space_(space),
      guarantee_(guarantee),
      pool_(pool),
      blur_(space),
      independent_(model),
      cases_(model.methods.size() * model.methods.size()) {
  for (const verify::Method& method : model.methods) changed_.push_back(frame_of(model, method).changed);
}

Lesson Critic::lesson_from(const verify::Pair& pair, Clause clause,
                           const smt::Interpretation& witness) const {
  const auto view = [&](std::size_t method, const Terms& state, const Terms& args, const Terms& results) {
    Terms terms = at_call(model_, method, state, args, results)(view_terms(space_.methods[method]));
    for (Term& term : terms) term = blur_(term);
    return view_from(space_, method, evaluate(terms, witness));
  };
  return {clause, view(pair.first, pair.state, pair.first_args, pair.forward.first_results),
          view(pair.second, pair.state, pair.second_args, pair.backward.second_results),
          view(pair.second, pair.forward.middle, pair.second_args, pair.forward.second_results),
          story_of(model_, clause, evaluate(pair.state, witness),
                   {pair.first, evaluate(pair.first_args, witness)},
                   {pair.second, evaluate(pair.second_args, witness)})};
}

// A table that is sound in more states than there are is sound, and most proofs are quicker without a
// quantified invariant. Once that has stalled the solver, the search does without it altogether.
smt::Answer Critic::decide(Term violation, std::size_t& stalls, Findings& findings, smt::Decider& decider,
                           Deadline deadline) const {
  constexpr Deadline::Seconds per_query{6};
  constexpr std::size_t effort_before_a_stall = 1'500'000;
  const auto ask = [&](Term formula) {
    ++findings.queries;
    // Asked only for the status, the decider has more ways to a proof, but without quantifiers it would
    // then find each witness twice.
    if (!formula->quantified) {
      smt::Answer answer =
          decider.decide({formula, smt::Query::Want::Witness}, deadline.within(per_query / 4));
      if (!answer.timed_out) return answer;
    }
    smt::Answer answer = decider.decide({formula}, deadline.within(per_query));
    if (answer.status != smt::Status::Sat || answer.witness) return answer;
    return decider.decide({formula, smt::Query::Want::Witness}, deadline.within(per_query));
  };
  const Term relaxed = without_quantified_invariant(model_, violation);
  if (relaxed == violation) return ask(violation);
  if (stalls == 0) {
    const smt::Solver::EffortLimit limit(decider.solver(), effort_before_a_stall);
    if (refutes(decider.solver(), relaxed, deadline.within(per_query))) {
      ++findings.queries;
      return {smt::Status::Unsat};
    }
    smt::Answer answer = ask(violation);
    if (answer.status == smt::Status::Unsat || answer.witness) return answer;
    ++stalls;
  }
  smt::Answer answer = ask(relaxed);
  findings.exact = findings.exact && answer.status == smt::Status::Unsat;
  return answer;
}

// Where no footprint moves, the same-state clause covers both orders of a pair. Together with the stable
// clause it implies the sequential one, which takes a solver far longer.
std::vector<std::pair<Clause, Term>> Critic::violations(std::size_t first, std::size_t second,
                                                        const Design& design) {
  smt::TermStore& store = *model_.store;
  const auto at = [&](const Terms& state, std::size_t method, const Terms& args, const Terms& results) {
    return covers_of(space_, design.rows, method, at_call(model_, method, state, args, results));
  };
  std::optional<verify::Pair>& known = cases_[first * model_.methods.size() + second].pair;
  if (!known) known.emplace(model_, first, second);
  const verify::Pair& pair = *known;
  Terms middle = pair.state;
  for (const std::size_t c : changed_[first]) middle[c] = pair.forward.middle[c];
  const Covers own = at(pair.state, first, pair.first_args, pair.forward.first_results);
  const Covers before = at(pair.state, second, pair.second_args, pair.backward.second_results);
  const bool same_results = changed_[first].empty() || independent_(first, second);
  const Covers after =
      at(middle, second, pair.second_args, (same_results ? pair.backward : pair.forward).second_results);
  const Term met_before = covers_conflict(store, own, before);
  const Term met_after = covers_conflict(store, own, after);
  const Term clash = independent_(first, second) ? store.boolean(false) : pair.runs() && !pair.commute;
  std::vector<std::pair<Clause, Term>> found;
  if (first <= second) found.emplace_back(Clause::same_state, clash && !met_before);
  if (includes(guarantee_, Clause::stable)) {
    // A lesson needs the results even if this design does not.
    const Term given =
        views_results(model_, space_, second) ? pair.first_runs && pair.second_runs : pair.first_runs;
    found.emplace_back(Clause::stable, given && covers_differ(store, space_, design.layout, before, after) &&
                                           !(met_before && met_after));
  } else if (met_after != met_before) {
    found.emplace_back(Clause::sequential, clash && !met_after);
  }
  return found;
}

void Critic::examine_case(std::size_t number, const Design& design, Findings& findings, smt::Decider& decider,
                          Deadline deadline) {
  const std::size_t first = number / model_.methods.size();
  const std::size_t second = number % model_.methods.size();
  if (changed_[first].empty() && changed_[second].empty()) return;
  Case& subject = cases_[number];
  for (const auto& [clause, violation] : violations(first, second, design)) {
    if (violation.is_false() || subject.proved.contains(violation)) continue;
    const Term blurred = blur_(violation);
    const smt::Answer answer = decide(with_invariant_by_cells(model_, blurred),
                                      stalls_.at(number % stalls_.size()), findings, decider, deadline);
    findings.exact = findings.exact && (blurred == violation || answer.status == smt::Status::Unsat);
    if (answer.status == smt::Status::Unsat) {
      subject.proved.insert(violation);
      continue;
    }
    try {
      if (answer.witness) {
        findings.lessons.push_back(lesson_from(subject.pair.value(), clause, *answer.witness));
        continue;
      }
    } catch (const smt::NotEvaluable&) {  // Then it teaches no more than a missing witness.
    }
    findings.doubts.emplace_back(first, second);
    return;
  }
}

Critic::Findings Critic::examine(const Design& design, Deadline deadline) {
  std::vector<Findings> by_case(cases_.size());
  pool_.for_each(cases_.size(), [&](std::size_t c, smt::Decider& decider) {
    if (deadline.passed()) throw smt::SolverTimeout();
    examine_case(c, design, by_case[c], decider, deadline);
  });
  stalls_.fill(std::ranges::max(stalls_));
  Findings all;
  for (const Findings& findings : by_case) {
    all.lessons.insert(all.lessons.end(), findings.lessons.begin(), findings.lessons.end());
    all.doubts.insert(all.doubts.end(), findings.doubts.begin(), findings.doubts.end());
    all.exact = all.exact && findings.exact;
    all.queries += findings.queries;
  }
  return all;
}

}  // namespace proust::synth
