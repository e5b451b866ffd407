#include "synth/search/minimizer.hpp"

#include <random>

#include "tests/support/catch.hpp"

namespace proust::synth {
namespace {

// Random clauses and penalties over ten choices.
struct Puzzle {
  static constexpr unsigned size = 10;

  explicit Puzzle(unsigned seed) : random(seed) {
    for (unsigned i = 0; i < size; ++i)
      choices.push_back(store.variable(std::to_string(i), store.bool_sort()));
    for (unsigned i = 0; i < 30; ++i) {
      Cost cost;
      cost.*Cost::parts.at(i % 3) = 1 + static_cast<std::int64_t>(random() % (i % 2 == 0 ? 3 : 1000));
      penalties.push_back({choices[random() % size], cost});
    }
  }

  Term random_clause() {
    const auto literal = [this] { return eq(choices[random() % size], store.boolean(random() % 4 != 0)); };
    return disjunction(store, {literal(), literal(), literal()});
  }

  // Nothing if `chosen` breaks the constraint.
  [[nodiscard]] std::optional<Cost> cost_of(unsigned chosen, Term constraint) const {
    smt::Interpretation values;
    for (unsigned i = 0; i < size; ++i) values.set(choices[i], {choices[i]->sort, chosen >> i & 1U});
    if (!evaluate(constraint, values).truth()) return std::nullopt;
    Cost total;
    for (const Penalty& penalty : penalties)
      total = values.get(penalty.when).truth() ? total + penalty.cost : total;
    return total;
  }

  std::mt19937 random;
  smt::TermStore store;
  Terms choices;
  std::vector<Penalty> penalties;
};

unsigned as_bits(const std::vector<bool>& chosen) {
  unsigned bits = 0;
  for (std::size_t i = 0; i < chosen.size(); ++i) bits |= chosen[i] ? 1U << i : 0;
  return bits;
}

constexpr Cost no_bound{std::numeric_limits<std::int64_t>::max()};

}  // namespace

TEST_CASE("the minimizer finds the first of the cheapest solutions, as constraints are added") {
  smt::Solver solver = smt::Solver::propositional();
  for (unsigned seed = 0; seed < 12; ++seed) {
    Puzzle puzzle(seed);
    Minimizer minimizer(solver, puzzle.store, puzzle.choices, puzzle.penalties, 100'000);
    Terms clauses;
    for (unsigned round = 0; round < 3; ++round) {
      CAPTURE(seed, round);
      for (unsigned i = 0; i < 10; ++i) minimizer.require(clauses.emplace_back(puzzle.random_clause()));
      std::optional<std::pair<Cost, unsigned>> best;
      for (unsigned chosen = 0; chosen < 1U << Puzzle::size; ++chosen) {
        const std::optional<Cost> cost = puzzle.cost_of(chosen, conjunction(puzzle.store, clauses));
        if (cost && (!best || *cost < best->first)) best = {*cost, chosen};
      }
      REQUIRE(best);
      CHECK(as_bits(minimizer.minimize(no_bound, Deadline::never()).value()) == best->second);
      CHECK_FALSE(minimizer.minimize(best->first, Deadline::never()));
      CHECK(minimizer.minimize(best->first + Cost{.size = 1}, Deadline::never()));
      CHECK(minimizer.exact());
    }
  }
}

TEST_CASE("out of effort, the minimizer still meets the constraints, and no longer claims to be exact") {
  smt::Solver solver = smt::Solver::propositional();
  Puzzle puzzle(1);
  Minimizer minimizer(solver, puzzle.store, puzzle.choices, puzzle.penalties, 2);
  Terms clauses;
  for (unsigned i = 0; i < 25; ++i) minimizer.require(clauses.emplace_back(puzzle.random_clause()));
  CHECK(puzzle.cost_of(as_bits(minimizer.minimize(no_bound, Deadline::never()).value()),
                       conjunction(puzzle.store, clauses)));
  CHECK_FALSE(minimizer.exact());
}

}  // namespace proust::synth
