#include <fmt/format.h>

#include <cmath>
#include <random>

#include "tests/support/catch.hpp"
#include "tests/synth/synthesized.hpp"
#include "verifier/workload/read_only.hpp"

// Random small models, against oracles that enumerate and use no solver.
namespace proust::synth {
namespace {

using verify::Call;
using verify::Guarantee;

// Methods that move one cell between `levels` levels. With `keyed`, there is a cell for each key.
std::string random_model(std::mt19937& random, std::size_t methods, std::size_t levels, bool keyed) {
  const std::string sort = keyed ? "(Array Int Int)" : "Int";
  const std::string cell = keyed ? "(select c0 k)" : "c0";
  std::string text =
      keyed ? fmt::format("(define-fun invariant ((c {})) Bool (forall ((k Int)) (<= 0 (select c k) {})))\n",
                          sort, levels - 1)
            : fmt::format("(define-fun invariant ((c Int)) Bool (<= 0 c {}))\n", levels - 1);
  const auto random_function = [&](std::size_t range) {
    std::string term = std::to_string(random() % range);
    for (std::size_t level = 1; level < levels; ++level)
      term = fmt::format("(ite (= {} {}) {} {})", cell, level, random() % range, term);
    return term;
  };
  for (std::size_t m = 0; m < methods; ++m) {
    const std::size_t effect = m == 0 ? 0 : random() % 3;  // The first method reaches every level.
    const std::string next = effect == 0   ? fmt::format("(ite (= {0} {1}) 0 (+ {0} 1))", cell, levels - 1)
                             : effect == 1 ? cell
                                           : random_function(levels);
    const std::string result = effect != 1 && random() % 2 == 0 ? "0" : random_function(2);
    text += fmt::format("(define-fun m{0} ((c0 {1}) {2} (c1 {1}) (r Int)) Bool (and (= c1 {3}) (= r {4})))\n",
                        m, sort, keyed ? "(k Int)" : "", keyed ? "(store c0 k " + next + ")" : next, result);
  }
  return text;
}

// A way to come to a cell of `c`. A second component, `at`, may lead there; the method `move` changes it.
struct KeyKind {
  std::string args;
  std::string key;
  std::string index_sort = "Int";
  std::string at_sort = "Int";
  std::string moved = "at0";
  std::string defined = "true";
  std::string inner_key{};  // For a second level of arrays.
};

const std::array<KeyKind, 7> key_kinds{{
    {"(k Int)", "(div (+ k 1) 2)"},
    {"(k Int)", "(- at0 1)", "Int", "Int", "(ite (< at0 2) (+ at0 1) 0)"},
    {"(k Int)", "(select at0 k)", "Int", "(Array Int Int)", "(store at0 k (- 1 (select at0 k)))"},
    {"(k Int)", "(target (select at0 k))", "Int", "(Array Int Link)",
     "(store at0 k (ite (= (select at0 k) cut) (to (mod k 2)) cut))", "(distinct (select at0 k) cut)"},
    {"(k Int) (j Bool)", "k", "Int", "Int", "at0", "true", "(ite j 1 0)"},
    {"(k Int)", "(spot (mod k 2) (div k 2))", "Spot"},
    {"(k (_ BitVec 128))", "k", "(_ BitVec 128)"},
}};

// Methods that flip, set, clear or only read a cell.
std::string random_model(std::mt19937& random, const KeyKind& kind) {
  const bool nested = !kind.inner_key.empty();
  const std::string cells =
      fmt::format("(Array {} {})", kind.index_sort, nested ? "(Array Int Bool)" : "Bool");
  const std::string outer = fmt::format("(select c0 {})", kind.key);
  const std::string cell = nested ? fmt::format("(select {} {})", outer, kind.inner_key) : outer;
  std::string text =
      "(declare-datatype Link ((cut) (to (target Int))))\n(declare-datatype Spot ((spot (x Int) (y Int))))\n";
  const auto add_method = [&](const std::string& name, const std::string& next, const std::string& at,
                              const std::string& result) {
    text += fmt::format(
        "(define-fun {0} ((c0 {1}) (at0 {2}) {3} (c1 {1}) (at1 {2}) (r Int)) Bool\n"
        "  (and (= c1 {4}) (= at1 {5}) (= r {6})))\n",
        name, cells, kind.at_sort, kind.args, next, at, result);
  };
  const std::string read = fmt::format("(ite (and {} {}) 1 0)", kind.defined, cell);
  for (std::size_t m = 0; m < 2; ++m) {
    const std::array<std::string, 3> values{"(not " + cell + ")", "true", "false"};
    const std::string& value = values.at(m == 0 ? 0 : random() % values.size());
    const std::string element =
        nested ? fmt::format("(store {} {} {})", outer, kind.inner_key, value) : value;
    add_method(fmt::format("m{}", m),
               fmt::format("(ite {} (store c0 {} {}) c0)", kind.defined, kind.key, element), "at0",
               random() % 2 == 0 ? "0" : read);
  }
  add_method("look", "c0", "at0", read);
  if (kind.moved != "at0") add_method("move", "c0", kind.moved, "0");
  return text;
}

struct Use {
  unsigned observes = 0;  // A bit for each location.
  unsigned modifies = 0;

  [[nodiscard]] bool conflicts(Use other) const {
    return ((modifies & other.observes) | (observes & other.modifies)) != 0;
  }
  friend bool operator==(Use, Use) = default;
};
using Uses = std::vector<std::vector<Use>>;  // By call and state.

// Every state that calls on keys 0 to 2 reach, and what each call does there.
struct Machine {
  Machine(const verify::Model& model, smt::Decider& decider) {
    for (std::size_t m = 0; m < model.methods.size(); ++m) {
      std::vector<smt::Values> choices(1);
      for (const Term arg : model.methods[m].args) {
        std::vector<smt::Values> longer;
        for (std::int64_t key = 0; key < (arg.is(smt::SortKind::Bool) ? 2 : 3); ++key) {
          for (const smt::Values& chosen : choices) longer.emplace_back(chosen).emplace_back(arg->sort, key);
        }
        choices = std::move(longer);
      }
      for (const smt::Values& args : choices) calls.push_back({m, args});
    }
    verify::Executor executor(model, {}, decider, Deadline::never());
    states.push_back(smt::evaluate(model.state, {}));
    for (std::size_t s = 0; s < states.size(); ++s) {
      steps.emplace_back();
      for (const Call& call : calls) {
        const verify::Outcome outcome = executor.run(states[s], call).value();
        const auto next = static_cast<std::size_t>(std::ranges::find(states, outcome.state) - states.begin());
        if (next == states.size()) states.push_back(outcome.state);
        steps[s].emplace_back(next, outcome.results[0].number().to_int64().value());
      }
    }
  }

  [[nodiscard]] bool sound(const Uses& uses, Guarantee guarantee) const {
    for (std::size_t s = 0; s < states.size(); ++s) {
      for (std::size_t m = 0; m < calls.size(); ++m) {
        for (std::size_t n = 0; n < calls.size(); ++n) {
          const auto [after_m, m_first] = steps[s][m];
          const auto [after_n, n_first] = steps[s][n];
          const bool commute = steps[after_m][n] == std::pair(steps[after_n][m].first, n_first) &&
                               steps[after_n][m].second == m_first;
          const bool moved = guarantee == Guarantee::transactional && uses[n][s] != uses[n][after_m];
          if ((!commute || moved) &&
              !(uses[m][s].conflicts(uses[n][s]) && uses[m][s].conflicts(uses[n][after_m])))
            return false;
        }
      }
    }
    return true;
  }

  [[nodiscard]] Uses uses_under(const verify::Model& model, const verify::Table& table) const {
    Uses uses;
    for (const Call& call : calls) {
      uses.emplace_back();
      for (const smt::Values& state : states) {
        Use& use = uses.back().emplace_back();
        for (const verify::Access& access : footprint_of(model, table, state, call)) {
          const unsigned bits = (2U << access.last) - (1U << access.first);
          use.observes |= observes(access.mode) ? bits : 0;
          use.modifies |= modifies(access.mode) ? bits : 0;
        }
      }
    }
    return uses;
  }

  std::vector<Call> calls;
  std::vector<smt::Values> states;
  std::vector<std::vector<std::pair<std::size_t, std::int64_t>>> steps;  // The next state and the result.
};

// Tries every way to give a mode to each location, for each class of states that a method's guards tell
// apart. Of three states or fewer, a guard can pick out any one class, so this is the whole search space.
class Exhaustion {
 public:
  using Price = std::pair<std::int64_t, std::int64_t>;  // False conflicts, then locations.

  Exhaustion(const verify::Model& model, const Machine& machine, smt::Pool& pool) : machine_(machine) {
    const verify::Workload workload = default_workload(model);
    const std::vector<bool> pure = pure_methods(model, pool, Deadline::never());
    verify::Sample sample(model, workload, pure, pool, Deadline::never());
    Hashes hashes(model);
    const Space space = derive_space(model, workload, pure, {}, hashes, pool, Deadline::never());
    demand_ = measure_demand(model, space, sample, Deadline::never());
    for (std::size_t m = 0; m < model.methods.size(); ++m) {
      for (std::size_t s = 0; s < machine.states.size(); ++s) {
        smt::Interpretation values;
        values.set(model.state, machine.states[s]);
        classes_[{m, view_from(space, m, evaluate(view_terms(space.methods[m]), values)).valuation}]
            .push_back(s);
      }
    }
  }

  [[nodiscard]] Price price(const Uses& uses) const {
    const auto use_of = [&](const View& view) {
      return uses[view.method][classes_.at({view.method, view.valuation}).front()];
    };
    Price total;
    for (const auto& [first, second, share] : demand_.pairs) {
      total.first += use_of(first).conflicts(use_of(second)) ? std::llround(share / demand_.grain) : 0;
    }
    for (const auto& [view, share, idle] : demand_.calls) {
      total.second += std::popcount(use_of(view).observes | use_of(view).modifies) *
                      std::llround(share * Cost::per_location);
    }
    return total;
  }

  [[nodiscard]] Price cheapest(unsigned locations, Guarantee guarantee) const {
    Price best{std::numeric_limits<std::int64_t>::max(), 0};
    Uses uses(machine_.calls.size(), std::vector<Use>(machine_.states.size()));
    const unsigned mask = (1U << locations) - 1;
    for (unsigned code = 0; code < 1U << (classes_.size() * 2 * locations); ++code) {
      unsigned digits = code;
      for (const auto& [key, states] : classes_) {
        for (const std::size_t s : states) uses[key.first][s] = {digits & mask, digits >> locations & mask};
        digits >>= 2 * locations;
      }
      if (machine_.sound(uses, guarantee)) best = std::min(best, price(uses));
    }
    return best;
  }

 private:
  const Machine& machine_;
  Demand demand_;
  std::map<std::pair<std::size_t, Valuation>, std::vector<std::size_t>> classes_;
};

}  // namespace

TEST_CASE("on random tiny models, nothing is cheaper than a table that is called optimal") {
  const unsigned seed = GENERATE(range(0U, 16U));
  std::mt19937 random(seed);
  const unsigned locations = 1 + seed % 2;
  const Guarantee guarantee = seed % 4 < 2 ? Guarantee::transactional : Guarantee::pairwise;
  const std::string text = random_model(random, locations == 1 ? 3 : 2, locations == 1 ? 3 : 2, false);
  CAPTURE(seed, text);
  const verify::Model model = test::model_from(text, {locations});
  const Synthesis synthesis = synthesized(model, {}, guarantee);
  smt::Pool pool({smt::Backend::Z3}, verify::Sample::lanes);
  const Machine machine(model, pool.decider());
  const Uses uses = machine.uses_under(model, table_of(model, synthesis));
  CHECK(machine.sound(uses, guarantee));
  REQUIRE(synthesis.standing == Standing::optimal);
  const Exhaustion exhaustion(model, machine, pool);
  CHECK(exhaustion.price(uses) == exhaustion.cheapest(locations, guarantee));
}

TEST_CASE("on random keyed models, enumeration accepts the table, and rejects it without its rows") {
  const unsigned seed = GENERATE(range(0U, 8U));
  std::mt19937 random(seed);
  const Guarantee guarantee = seed % 2 == 0 ? Guarantee::transactional : Guarantee::pairwise;
  const std::string text = random_model(random, 3, 3, true) +
                           "(define-fun first ((c0 (Array Int Int)) (c1 (Array Int Int)) (r Int)) Bool (and "
                           "(= c1 c0) (= r (select c0 0))))";
  CAPTURE(seed, text);
  const verify::Model model = test::model_from(text, {2 + seed % 4});
  const Synthesis synthesis = synthesized(model, R"({"keys": 8, "calls": 500})", guarantee);
  smt::Decider decider({smt::Backend::Z3});
  const Machine machine(model, decider);
  CHECK(machine.sound(machine.uses_under(model, table_of(model, synthesis)), guarantee));
  std::vector<Row> fewer = synthesis.table.rows;
  std::erase_if(fewer, [](const Row& row) { return row.method == 0; });
  CHECK_FALSE(
      machine.sound(machine.uses_under(model, table_of(model, model.table.locations, fewer)), guarantee));
}

TEST_CASE("on random models with each kind of derived key, enumeration accepts a table that uses the key") {
  const unsigned seed = GENERATE(range(0U, 14U));
  std::mt19937 random(seed);
  const Guarantee guarantee = seed < key_kinds.size() ? Guarantee::transactional : Guarantee::pairwise;
  const std::string text = random_model(random, key_kinds.at(seed % key_kinds.size()));
  CAPTURE(seed, text);
  const verify::Model model = test::model_from(text, {16});
  const Synthesis synthesis = synthesized(model, R"({"keys": 8, "calls": 200})", guarantee);
  smt::Decider decider({smt::Backend::Z3});
  const Machine machine(model, decider);
  const auto accepts = [&](const std::vector<Row>& rows) {
    return machine.sound(machine.uses_under(model, table_of(model, 16, rows)), guarantee);
  };
  CHECK(accepts(synthesis.table.rows));
  // Calls on the cell before a shared position always meet, so there a fixed location does as well.
  if (seed % key_kinds.size() == 1) return;
  std::vector<Row> fixed = synthesis.table.rows;
  std::erase_if(fixed, [](const Row& row) { return !row.first.is(smt::Op::Literal); });
  CHECK_FALSE(accepts(fixed));
}

}  // namespace proust::synth
