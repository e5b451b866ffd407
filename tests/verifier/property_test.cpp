#include <fmt/format.h>

#include <cstdlib>
#include <deque>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "tests/verifier/array_object.hpp"
#include "tests/verifier/finite_object.hpp"
#include "tests/verifier/solvers.hpp"
#include "verifier/check/attack.hpp"
#include "verifier/check/table_check.hpp"
#include "verifier/schedule/explorer.hpp"

namespace proust::verify {
namespace {

// For the models whose state is an Int from 0 to 3.
bool has_bad_schedule(const Model& model, smt::Decider& decider) {
  std::vector<Call> calls;
  calls.reserve(2 * model.methods.size());
  for (std::size_t i = 0; i < 2 * model.methods.size(); ++i) {
    calls.push_back({i / 2, {Value(model.store->bool_sort(), static_cast<std::int64_t>(i % 2))}});
  }
  StateGraph graph(model, model.table, {}, calls, decider, Deadline::never());
  for (std::int64_t state = 0; state < 4; ++state) {
    for (const Strategy strategy : all_strategies) {
      const std::size_t start = graph.number({Value(model.store->int_sort(), state)});
      if (explore(graph, strategy, start, {4, calls.size()}, Deadline::never())) return true;
    }
  }
  return false;
}

unsigned setting(const char* name, unsigned otherwise) {
  const char* text = std::getenv(name);
  return text == nullptr ? otherwise : static_cast<unsigned>(std::stoul(text));
}

// The solver answers by itself, so that the search on small instances cannot cover for it. Starting it takes
// longer than most queries, so these models share one, and stay alive as long as it refers to their sorts.
void compare_with_enumeration(smt::Backend backend, unsigned first_seed, unsigned end_seed,
                              std::map<smt::Status, unsigned>& seen) {
  std::deque<Model> models;
  smt::Decider decider({backend});
  const std::chrono::seconds limit(setting("PROUST_QUERY_SECONDS", 10));
  for (unsigned seed = first_seed; seed < end_seed; ++seed) {
    const test::ArrayObject object(seed);
    CAPTURE(seed, object.text());
    const Model& model = models.emplace_back(test::model_from(object.text()));
    const std::array holds = object.clauses();
    const Pair pair(model, 0, 0);
    std::unordered_map<Term, smt::Answer> answers;  // Clauses often coincide.
    for (std::size_t clause = 0; clause < holds.size(); ++clause) {
      const Term violation = pair.violation(model.table, all_clauses.at(clause));
      if (!answers.contains(violation))
        answers.emplace(violation, decider.decide({violation}, Deadline::after(limit)));
      const smt::Answer& answer = answers.at(violation);
      CAPTURE(clause, answer.reason);
      CHECK(answer.status != (holds.at(clause) ? smt::Status::Sat : smt::Status::Unsat));
      CHECK_FALSE(answer.solver_failed);
      ++seen[answer.status];
    }
  }
}

}  // namespace

// For a longer run of one such test, which takes about 20 CPU-minutes, give verifier_tests its name and set
// PROUST_QUERY_SECONDS=3 PROUST_FIRST_SEED=0 PROUST_SEEDS=20000.
TEST_CASE("on random models with arrays over small sorts, every clause matches enumeration") {
  const auto compare = [](smt::Backend backend) {
    using enum smt::Status;
    constexpr unsigned batch = 20;
    const unsigned first = setting("PROUST_FIRST_SEED", 0);
    const unsigned end = first + setting("PROUST_SEEDS", 120);
    std::map<smt::Status, unsigned> seen;
    for (unsigned seed = first; seed < end; seed += batch)
      compare_with_enumeration(backend, seed, std::min(end, seed + batch), seen);
    fmt::print("{}: {} clauses hold, {} fail, {} undecided\n", to_string(backend), seen[Unsat], seen[Sat],
               seen[Unknown]);
    // Alternating quantifiers can defeat a solver, but that must be rare.
    CHECK(20 * seen[Unknown] < std::min(seen[Unsat], seen[Sat]));
  };
  SECTION("z3") { compare(smt::Backend::Z3); }
  SECTION("cvc5") {
    if (test::has_cvc5()) compare(smt::Backend::Cvc5);
  }
}

TEST_CASE("without a solver, small instances refute no true clause of a random model, and most false ones") {
  std::size_t false_clauses = 0;
  std::size_t refuted = 0;
  for (unsigned seed = 0; seed < 80; ++seed) {
    const test::ArrayObject object(seed);
    CAPTURE(seed, object.text());
    const Model model = test::model_from(object.text());
    const std::array holds = object.clauses();
    const auto hits =
        attack_table(model, model.table, [](const Claim&) { return true; }, 1, Deadline::never());
    for (const auto& [claim, example] : hits) CHECK_FALSE(holds.at(static_cast<std::size_t>(claim.clause)));
    false_clauses += static_cast<std::size_t>(std::ranges::count(holds, false));
    refuted += hits.size();
  }
  CHECK(2 * refuted > false_clauses);
}

TEST_CASE("on random finite models, every clause of every pair matches enumeration") {
  const smt::Backend backend = GENERATE(from_range(test::installed_solvers()));
  std::map<std::pair<Verdict, Verdict>, int> seen;
  for (unsigned seed = 0; seed < (backend == smt::Backend::Z3 ? 80 : 32); ++seed) {
    const test::FiniteObject object(seed);
    CAPTURE(to_string(backend), seed, object.text());
    const Model model = test::model_from(object.text());
    smt::Pool pool({backend}, 1);  // A solver refers to the sorts of the model that it serves.
    const CheckedModel checked = check_model(model, pool, Deadline::never());
    CHECK(checked.status_as_written().undecided.empty());
    TableResult result = check_table(checked, model.table, pool, Deadline::never());
    std::array<bool, 2> expected{true, true};  // pairwise, transactional
    for (const PairResult& pair : result.pairs) {
      for (std::size_t clause = 0; clause < all_clauses.size(); ++clause) {
        const bool holds = object.holds(pair.first, pair.second, clause);
        REQUIRE(pair.clauses.at(clause).verdict == (holds ? Verdict::sound : Verdict::unsound));
        expected = {expected[0] && (holds || clause == 2), expected[1] && holds};
      }
    }
    CHECK((result.verdict(Guarantee::pairwise) == Verdict::sound) == expected[0]);
    CHECK((result.verdict(Guarantee::transactional) == Verdict::sound) == expected[1]);
    ++seen[{result.verdict(Guarantee::pairwise), result.verdict(Guarantee::transactional)}];

    explain_failures(model, model.table, result, pool, Deadline::never(), 1);
    const auto is_explained = [](const PairResult& pair) {
      return std::ranges::any_of(pair.clauses, [](const ClauseResult& clause) {
        return clause.counterexample && clause.counterexample->replayed;
      });
    };
    CHECK(std::ranges::any_of(result.pairs, is_explained) != expected[1]);
    if (expected[1] && model.state[0].is(smt::SortKind::Int))
      CHECK_FALSE(has_bad_schedule(model, pool.decider()));
  }
  // Sound, sound only pairwise, and unsound: the tables do lie on each side of both lines.
  CHECK(seen.size() == 3);
}

}  // namespace proust::verify
