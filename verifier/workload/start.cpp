#include "verifier/workload/start.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>
#include <set>

#include "verifier/base/error.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

using smt::Op;
using smt::SortKind;

constexpr std::array roomy_numbers{100, 1000, 10};
constexpr std::int64_t most_spelled_keys = 1024;
constexpr std::size_t trials_of_a_function = 64;

Terms meaning_of(const Model& model) {
  Terms formulas{model.axioms, model.invariant};
  if (!model.initial.is_null()) formulas.push_back(model.initial);
  for (const Method& method : model.methods) formulas.push_back(method.relation);
  return formulas;
}

bool applies(Term term, const smt::Function* function) {
  return contains(term, [function](Term part) { return part->function == function; });
}

class StartFinder {
 public:
  StartFinder(const Model& model, const Workload& workload, smt::Decider& decider, Deadline deadline)
      : model_(model),
        store_(*model.store),
        workload_(workload),
        decider_(decider),
        deadline_(deadline),
        // That the initial states meet the invariant is one of the model's checks.
        wanted_(smt::conjuncts((workload.start == model.initial ? model.axioms : model.valid(model.state)) &&
                               workload.start)) {}

  Start run() && {
    const Terms symbols = declared_symbols(model_);
    Terms formulas = wanted_;
    Terms by_element;
    std::erase_if(formulas, [&](Term formula) {
      const bool spelled = element_rule(formula).has_value();
      if (spelled) by_element.push_back(formula);
      return spelled;
    });
    for (const Term symbol : symbols) {
      if (symbol->args.empty() && symbol.is(SortKind::Int)) make_roomy(symbol, formulas);
    }
    solve(formulas);
    for (const Term formula : by_element) spell_out(formula);
    for (const Term symbol : symbols) {
      if (symbol->args.empty()) {
        start_.constant_choices.push_back(
            {symbol->function->name, to_string(evaluate(symbol, start_.constants))});
      } else {
        start_.function_choices.push_back({symbol->function->name, scatter(symbol->function)});
      }
    }
    start_.state = evaluate(model_.state, start_.constants);
    return std::move(start_);
  }

 private:
  [[nodiscard]] Deadline share() const { return deadline_.within(deadline_.remaining() / 8); }

  // The array and its element, if `formula` gives each element of an array over Int as a function of its key.
  // No finite value is such an array.
  [[nodiscard]] std::optional<std::pair<Term, Term>> element_rule(Term formula) const {
    if (!formula.is(Op::Forall) || !formula[0].is(SortKind::Int) || !formula[1].is(Op::Eq))
      return std::nullopt;
    for (std::size_t side = 0; side < 2; ++side) {
      const Term cell = formula[1][side];
      const Term element = formula[1][1 - side];
      if (cell.is(Op::Select) && cell[1] == formula[0] && std::ranges::count(model_.state, cell[0]) > 0 &&
          !element->open.empty() && !mentions(element, model_.state))
        return std::pair(cell[0], element);
    }
    return std::nullopt;
  }

  void spell_out(Term formula) {
    const auto [array, element] = element_rule(formula).value();
    const Term key = store_.variable("key", store_.int_sort(), "start");
    const Term at_key = smt::Substitution({formula[0]}, {key})(element);
    const KeyRange keys = workload_.keys;
    std::vector<Value::Entry> entries;
    smt::Evaluator evaluator;
    for (std::int64_t k = keys.low; k <= std::min(keys.high, keys.low + most_spelled_keys - 1); ++k) {
      start_.constants.set(key, {key->sort, k});
      entries.emplace_back(Value(key->sort, k), evaluator(at_key, start_.constants));
    }
    const Value otherwise = entries.front().second;
    start_.constants.set(array, Value::array(array->sort, otherwise, std::move(entries)));
    start_.approximate = true;
  }

  // The smallest capacity, say, would be priced as an object that is always full or empty.
  void make_roomy(Term constant, Terms& formulas) {
    for (const int number : roomy_numbers) {
      const Term wish = eq(constant, store_.integer(number));
      if (decider_.status(conjunction(store_, formulas) && wish, share()) != smt::Status::Sat) continue;
      formulas.push_back(wish);
      return;
    }
  }

  void solve(Terms formulas) {
    const auto ask = [&] {
      return decider_.decide({conjunction(store_, formulas), smt::Query::Want::SmallWitness, model_.state},
                             share());
    };
    smt::Answer answer = ask();
    if (answer.status == smt::Status::Unsat)
      throw InputError("error: no state satisfies both the workload's state and the invariant");
    if (!answer.witness && std::erase_if(formulas, [](Term formula) { return formula->quantified; }) > 0) {
      start_.approximate = true;
      answer = ask();
    }
    if (!answer.witness)
      throw smt::SolverFailure("found no state to start the workload from: " + answer.reason);
    start_.constants = std::move(*answer.witness);
  }

  // Unless the model lists its hashes, any function that makes an index is taken for one.
  [[nodiscard]] bool is_hash(const smt::Function* function) const {
    if (!model_.hashes.empty()) return std::ranges::count(model_.hashes, function) > 0;
    const auto indexes_with_it = [function](Term part) {
      return (part.is(Op::Select) || part.is(Op::Store)) && applies(part[1], function);
    };
    return std::ranges::any_of(smt::subterms(meaning_of(model_)), indexes_with_it);
  }

  // The sizes to try for a function's range, the largest first.
  [[nodiscard]] std::vector<Integer> range_sizes(const smt::Function* function, Term demands) const {
    if (function->range->kind == SortKind::Bool) return {2};
    std::set<Integer> sizes{Integer::from_size(workload_.keys.size())};
    if (is_hash(function)) sizes.insert(Integer::power_of_two(62));
    for (const Term part : smt::subterms({demands})) {
      if (!part.is(SortKind::Int) || !part->args.empty() || !(part.is(Op::Literal) || part.is(Op::Apply)))
        continue;
      if (const Integer size = evaluate(part, start_.constants).number(); size > 1) sizes.insert(size);
    }
    return {sizes.rbegin(), sizes.rend()};
  }

  // Quantifiers are only tried at some of the workload's keys.
  [[nodiscard]] bool seems_to_hold(Term demands, smt::Interpretation values) const {
    Terms points;
    const Term instance = smt::rewrite(demands, [&](Term part) {
      if (!part.is(Op::Forall)) return part;
      const Term point = store_.variable(std::to_string(points.size()), part[0]->sort, "start");
      return instantiate(part, points.emplace_back(point));
    });
    std::erase_if(points, [](Term point) { return !is_numbered(point->sort); });
    std::minstd_rand random;
    smt::Evaluator evaluator;
    for (std::size_t trial = 0; trial < trials_of_a_function; ++trial) {
      for (const Term point : points) {
        const auto offset = static_cast<std::int64_t>(random() % workload_.keys.size());
        values.set(point, {point->sort, workload_.keys.low + offset});
      }
      if (!evaluator(instance, values).truth()) return false;
    }
    return true;
  }

  static bool is_numbered(smt::Sort sort) {
    return sort->kind == SortKind::Int || sort->kind == SortKind::BitVec ||
           sort->kind == SortKind::Uninterpreted;
  }

  // A solver makes a function constant, and a constant hash sends all keys to one place.
  std::string scatter(const smt::Function* function) {
    Terms about_it = wanted_;
    std::erase_if(about_it, [function](Term formula) { return !applies(formula, function); });
    const Term demands = conjunction(store_, about_it);
    const bool can_scatter = (is_numbered(function->range) || function->range->kind == SortKind::Bool) &&
                             !start_.constants.universe().contains(function->range);
    for (const Integer& size : can_scatter ? range_sizes(function, demands) : std::vector<Integer>()) {
      smt::Interpretation trial = start_.constants;
      trial.set_rule(function, [function, size](const Values& operands) {
        return Value(function->range, Integer(scrambled(operands, function->name)) % size);
      });
      if (!seems_to_hold(demands, trial)) continue;
      start_.constants = std::move(trial);
      return size == Integer::power_of_two(62) ? "a good hash"
                                               : fmt::format("random, with {} values", size.to_string());
    }
    return "the solver's choice, nearly constant";
  }

  const Model& model_;
  smt::TermStore& store_;
  const Workload& workload_;
  smt::Decider& decider_;
  Deadline deadline_;
  Terms wanted_;
  Start start_;
};

}  // namespace

Start find_start(const Model& model, const Workload& workload, smt::Decider& decider, Deadline deadline) {
  return StartFinder(model, workload, decider, deadline).run();
}

Terms declared_symbols(const Model& model) {
  std::set<const smt::Function*> seen;
  Terms found = smt::subterms(meaning_of(model));
  std::erase_if(found,
                [&seen](Term part) { return !part.is(Op::Apply) || !seen.insert(part->function).second; });
  return found;
}

std::int64_t scrambled(const Values& operands, std::string_view salt) {
  std::uint64_t hash = 0;
  const auto stir = [&hash](std::string_view text) {
    for (const char letter : text) {
      hash = (hash + static_cast<unsigned char>(letter)) * 0x9e3779b97f4a7c15U;
      hash = (hash ^ hash >> 31U) * 0xbf58476d1ce4e5b9U;
    }
  };
  stir(salt);
  for (const Value& operand : operands) stir(to_string(operand));
  return static_cast<std::int64_t>((hash ^ hash >> 29U) >> 1U);
}

}  // namespace proust::verify
