#include "synth/search/minimizer.hpp"

#include <algorithm>
#include <limits>
#include <random>
#include <span>

#include "tests/support/catch.hpp"

namespace proust::synth {
namespace {

// Random clauses and penalties over twelve choices. An assignment is a number with a bit for each.
struct Puzzle {
  static constexpr unsigned size = 12;

  explicit Puzzle(unsigned seed) : random(seed) {
    for (unsigned i = 0; i < size; ++i) choices.push_back(formula.fresh());
    for (unsigned i = 0; i < 30; ++i) {
      Cost cost;
      cost.*Cost::parts.at(i % 3) = 1 + static_cast<std::int64_t>(random() % (i % 2 == 0 ? 3 : 30));
      penalties.push_back({choices[random() % size], cost});
    }
  }

  Literal random_literal(unsigned one_negative_in) {
    const Literal choice = choices[random() % size];
    return random() % one_negative_in == 0 ? !choice : choice;
  }

  void add_clauses(unsigned count, unsigned one_negative_in) {
    for (unsigned i = 0; i < count; ++i) {
      formula.add(
          clauses.emplace_back(Literals{random_literal(one_negative_in), random_literal(one_negative_in),
                                        random_literal(one_negative_in)}));
    }
  }

  [[nodiscard]] bool allows(unsigned chosen, const Literals& assumed = {}) const {
    const auto holds = [chosen](Literal literal) {
      return (chosen >> (literal.variable() - 1) & 1U) != literal.code % 2;
    };
    return std::ranges::all_of(assumed, holds) && std::ranges::all_of(clauses, [&](const Literals& clause) {
             return std::ranges::any_of(clause, holds);
           });
  }

  [[nodiscard]] bool has_solution(const Literals& assumed) const {
    for (unsigned chosen = 0; chosen < 1U << size; ++chosen) {
      if (allows(chosen, assumed)) return true;
    }
    return false;
  }

  [[nodiscard]] Cost cost_of(unsigned chosen) const {
    Cost total;
    for (const Penalty& penalty : penalties)
      total = (chosen >> (penalty.when.variable() - 1) & 1U) != 0 ? total + penalty.cost : total;
    return total;
  }

  [[nodiscard]] Minimum minimum(Cost bound, std::size_t effort = 10'000'000) const {
    return minimize(formula, choices, penalties, bound, effort, Deadline::never());
  }

  std::mt19937 random;
  Formula formula;
  Literals choices;
  std::vector<Literals> clauses;
  std::vector<Penalty> penalties;
};

unsigned as_bits(const std::vector<bool>& chosen) {
  unsigned bits = 0;
  for (std::size_t i = 0; i < chosen.size(); ++i) bits |= chosen[i] ? 1U << i : 0;
  return bits;
}

constexpr Cost no_bound{std::numeric_limits<std::int64_t>::max()};

}  // namespace

TEST_CASE("the SAT solver's solutions and cores hold up to enumeration, as clauses and assumptions change") {
  std::size_t cores = 0;
  for (unsigned seed = 0; seed < 20; ++seed) {
    Puzzle puzzle(seed);
    Sat sat(puzzle.formula);
    Literals assumed;
    for (unsigned step = 0; step < 40; ++step) {
      CAPTURE(seed, step);
      if (step % 4 == 0) {
        puzzle.add_clauses(6, 2);
        for (const Literals& clause : std::span(puzzle.clauses).last(6)) sat.add(clause);
      }
      assumed.resize(puzzle.random() % (assumed.size() + 1));
      for (unsigned i = 0; i < 2; ++i) assumed.push_back(puzzle.random_literal(2));
      const Sat::Status status = sat.solve(assumed, 10'000'000);
      REQUIRE(status != Sat::Status::unknown);
      if (status == Sat::Status::sat) {
        std::vector<bool> chosen;
        for (const Literal choice : puzzle.choices) chosen.push_back(sat.holds(choice));
        REQUIRE(puzzle.allows(as_bits(chosen), assumed));
        continue;
      }
      Literals core;
      for (const std::size_t position : sat.core()) core.push_back(assumed.at(position));
      REQUIRE_FALSE(puzzle.has_solution(core));
      cores += !core.empty() && core.size() < assumed.size() ? 1U : 0U;
    }
  }
  CHECK(cores > 50);
}

TEST_CASE("the SAT solver finds no room for seven pigeons in six holes, unless it is stopped first") {
  Sat sat{Formula()};
  std::vector<Literals> pigeons(7);
  for (std::size_t p = 0; p < pigeons.size(); ++p) {
    for (std::size_t hole = 0; hole < 6; ++hole) {
      pigeons[p].push_back(sat.fresh());
      for (std::size_t other = 0; other < p; ++other) sat.add({!pigeons[p][hole], !pigeons[other][hole]});
    }
    sat.add(pigeons[p]);
  }
  CHECK(sat.solve({}, 100) == Sat::Status::unknown);
  CHECK(sat.solve({}, 100'000'000) == Sat::Status::unsat);
}

TEST_CASE("the minimizer finds the first of the cheapest solutions, as constraints are added") {
  for (unsigned seed = 0; seed < 30; ++seed) {
    Puzzle puzzle(seed);
    for (unsigned round = 0; round < 3; ++round) {
      CAPTURE(seed, round);
      puzzle.add_clauses(10, 4);
      std::optional<std::pair<Cost, unsigned>> best;
      for (unsigned chosen = 0; chosen < 1U << Puzzle::size; ++chosen) {
        if (puzzle.allows(chosen) && (!best || puzzle.cost_of(chosen) < best->first))
          best = {puzzle.cost_of(chosen), chosen};
      }
      REQUIRE(best);
      const Minimum found = puzzle.minimum(no_bound);
      CHECK(found.exact);
      CHECK(as_bits(found.chosen.value()) == best->second);
      CHECK_FALSE(puzzle.minimum(best->first).chosen);
      CHECK(puzzle.minimum(best->first + Cost{.size = 1}).chosen);
    }
  }
}

TEST_CASE("out of effort, the minimizer still meets the constraints, and no longer claims to be exact") {
  Puzzle puzzle(1);
  for (const Literal choice : puzzle.choices)
    puzzle.formula.add(
        puzzle.clauses.emplace_back(Literals{choice, puzzle.choices[choice.variable() % Puzzle::size]}));
  const Minimum found = puzzle.minimum(no_bound, 80);
  CHECK(puzzle.allows(as_bits(found.chosen.value())));
  CHECK_FALSE(found.exact);
}

TEST_CASE("wherever the SAT solver gives up, an answer that is called exact is the cheapest") {
  std::size_t exact = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    Puzzle puzzle(seed);
    puzzle.add_clauses(40, 2);
    // Few penalties of the first part make that one easy, and leave the conflicts to the later ones.
    for (Penalty& penalty : std::span(puzzle.penalties).subspan(std::size_t{3} * (seed % 3)))
      penalty.cost.false_conflicts = 0;
    std::int64_t least = no_bound.false_conflicts;
    for (unsigned chosen = 0; chosen < 1U << Puzzle::size; ++chosen) {
      if (puzzle.allows(chosen)) least = std::min(least, puzzle.cost_of(chosen).false_conflicts);
    }
    for (const std::size_t effort : {2'000U, 11'000U, 23'000U}) {
      CAPTURE(seed, effort);
      const Minimum found = puzzle.minimum(no_bound, effort);
      if (!found.exact) continue;
      ++exact;
      CHECK((found.chosen ? puzzle.cost_of(as_bits(*found.chosen)) : no_bound).false_conflicts == least);
    }
  }
  CHECK(exact > 50);
}

}  // namespace proust::synth
