#include "verifier/model/executor.hpp"

#include <algorithm>

#include "verifier/model/frames.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/dependence.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

constexpr std::size_t max_guesses = 20'000;
constexpr std::size_t steps_per_solver_call = 200'000;

}  // namespace

Executor::Executor(const Model& model, smt::Interpretation constants, smt::Decider& decider,
                   Deadline deadline)
    : Executor(model) {
  values_ = std::move(constants);
  decider_ = &decider;
  deadline_ = deadline;
}

Executor::Executor(const Model& model) : model_(model), plans_(model.methods.size()) {}

std::size_t Executor::effort() const { return evaluator_.effort() + steps_per_solver_call * solver_calls_; }

const Executor::Plan& Executor::plan_for(std::size_t method) {
  std::optional<Plan>& known = plans_[method];
  if (known) return *known;
  const Frame frame = frame_of(model_, model_.methods[method]);
  Plan plan{output_rules(model_, model_.methods[method]), {}, frame.changed};
  // Unchanged components need no rule, but one rule must remain for the checks to follow.
  const std::size_t kept = std::min(model_.state.size() - frame.changed.size(), plan.rules.size() - 1);
  plan.rules.erase(plan.rules.begin(), plan.rules.begin() + static_cast<std::ptrdiff_t>(kept));
  plan.checks.resize(plan.rules.size());
  for (const Term part : smt::conjuncts(frame.core)) {
    std::size_t last = plan.rules.size() - 1;
    while (last > 0 && !smt::mentions(part, {plan.rules[last].output})) --last;
    plan.checks[last].push_back(part);
  }
  return known.emplace(std::move(plan));
}

Values Executor::evaluate(const Terms& terms, const Values& state, const Call& call, const Values& results) {
  values_.set(model_.state, state);
  values_.set(model_.methods[call.method].args, call.args);
  if (!results.empty()) values_.set(model_.methods[call.method].results, results);
  return evaluator_(terms, values_);
}

std::optional<Outcome> Executor::run(const Values& state, const Call& call) {
  return attempt(state, call).outcome;
}

Executor::Attempt Executor::attempt(const Values& state, const Call& call) {
  const Method& method = model_.methods[call.method];
  const Terms inputs = smt::concat(model_.state, method.args);
  values_.set(model_.state, state);
  values_.set(method.args, call.args);
  try {
    std::size_t budget = max_guesses;
    if (const Plan& plan = plan_for(call.method); assign(plan, 0, inputs, budget)) {
      Outcome outcome{values_.universe().empty() ? state : evaluator_(model_.state, values_),
                      evaluator_(method.results, values_)};
      for (const std::size_t c : plan.changed) outcome.state[c] = values_.get(model_.next[c]);
      return {smt::Status::Sat, std::move(outcome), true};
    }
  } catch (const smt::NotEvaluable&) {  // The solver may still manage.
  }
  const smt::Answer answer = solve(method.relation, inputs, smt::concat(model_.next, method.results));
  if (!answer.witness) return {answer.status};
  return {answer.status,
          Outcome{evaluator_(model_.next, *answer.witness), evaluator_(method.results, *answer.witness)},
          answer.replayed};
}

std::optional<bool> Executor::same(const Values& a, const Values& b) {
  Values both = a;
  both.insert(both.end(), b.begin(), b.end());
  return holds(model_.same_state, smt::concat(model_.state, model_.next), both);
}

std::optional<bool> Executor::holds(Term formula, const Terms& variables, const Values& values) {
  values_.set(variables, values);
  try {
    return evaluator_(formula, values_).truth();
  } catch (const smt::NotEvaluable&) {
    const smt::Status fails = solve(!formula, variables, {}).status;
    return fails == smt::Status::Unknown ? std::nullopt : std::optional(fails == smt::Status::Unsat);
  }
}

bool Executor::assign(const Plan& plan, std::size_t rule, const Terms& inputs, std::size_t& budget) {
  if (rule == plan.rules.size()) return true;
  const Term output = plan.rules[rule].output;
  const auto works = [&](const Value& value) {
    if (budget == 0) return false;
    --budget;
    values_.set(output, value);
    const auto is_true = [this](Term part) { return evaluator_(part, values_).truth(); };
    return std::ranges::all_of(plan.checks[rule], is_true) && assign(plan, rule + 1, inputs, budget);
  };
  if (evaluator_(plan.rules[rule].known, values_).truth())
    return works(evaluator_(plan.rules[rule].value, values_));
  Terms sources = inputs;
  for (std::size_t earlier = 0; earlier < rule; ++earlier) sources.push_back(plan.rules[earlier].output);
  const OutputRule& own = plan.rules[rule];
  if (!own.element.is_null()) return works(array_by_cells(output->sort, {&own.key, 1}, own.element, sources));
  if (!own.cell.is_null()) return works(array_by_cells(output->sort, own.cell_keys, own.cell, sources));
  if (!own.value.is_null() && works(evaluator_(own.value, values_))) return true;
  const Values held = candidates(output->sort, sources);
  if (std::ranges::any_of(held, works)) return true;
  if (!output.is(smt::SortKind::Int)) return false;
  // Such as the lowest free key.
  Values next_to_held;
  std::ranges::set_difference(integers_near(output->sort, held, 1, 1), held,
                              std::back_inserter(next_to_held));
  return std::ranges::any_of(next_to_held, works);
}

// A guess: the array is taken to be regular away from the keys at which `cell` is seen to change, or if that
// cannot be told, away from the keys that the inputs hold and their neighbours.
Value Executor::array_by_cells(smt::Sort sort, std::span<const Term> levels, Term cell,
                               const Terms& sources) {
  const smt::Sort index = sort->index;
  const auto element_at = [&](const Value& key) {
    values_.set(levels.front(), key);
    return levels.size() == 1 ? evaluator_(cell, values_)
                              : array_by_cells(sort->element, levels.subspan(1), cell, sources);
  };
  if (index->kind == smt::SortKind::Int) {
    auto& known = dependences_[cell];
    if (!known.contains(levels.front()))
      known.emplace(levels.front(), smt::dependence_on(levels.front(), cell));
    const smt::Dependence& dependence = known.at(levels.front());
    const auto is_plain = [](const smt::Dependence::Lookup& lookup) {
      return lookup.use.is(smt::Op::Select) && lookup.offset.is_null();
    };
    const bool seen = dependence.exact() && std::ranges::all_of(dependence.lookups, is_plain);
    Values marks = seen ? Values() : candidates(index, sources);
    std::ranges::copy(evaluator_(dependence.boundaries, values_), std::back_inserter(marks));
    Values cuts = integers_near(index, std::move(marks), 1, 2);
    for (std::size_t l = 0; seen && l < dependence.lookups.size(); ++l)
      std::ranges::copy(evaluator_(dependence.lookups[l].use[0], values_).cuts(), std::back_inserter(cuts));
    return Value::piecewise(sort, std::move(cuts), element_at);
  }
  const Values keys = candidates(index, sources);
  Value far = keys.back();
  if (index->kind == smt::SortKind::String) {
    far = Value::string(index, far.text() + U"~");
  } else if (index->element == nullptr && index->kind != smt::SortKind::Datatype &&
             index->kind != smt::SortKind::Bool) {
    far = Value(index, far.number() + 2);
  }
  std::vector<Value::Entry> entries;
  for (const Value& key : keys) entries.emplace_back(key, element_at(key));
  return Value::array(sort, element_at(far), std::move(entries));
}

Values Executor::candidates(smt::Sort sort, const Terms& sources) const {
  Values found = all_values(sort, values_.universe());
  if (!found.empty()) return found;
  found.push_back(Value::zero(sort));
  for (const Term source : sources) gather_parts(values_.get(source), sort, found);
  // An optional result often wraps a value that the inputs hold bare.
  for (std::size_t c = 0; c < sort->constructors.size(); ++c) {
    const std::vector<smt::Field>& fields = sort->constructors[c].fields;
    if (fields.empty()) found.push_back(Value::datatype(sort, c, {}));
    if (fields.size() != 1 || fields[0].sort->kind == smt::SortKind::Datatype) continue;
    for (const Value& field : candidates(fields[0].sort, sources))
      found.push_back(Value::datatype(sort, c, {field}));
  }
  sort_uniquely(found);
  return found;
}

smt::Answer Executor::solve(Term formula, const Terms& inputs, const Terms& outputs) {
  if (decider_ == nullptr) return {};
  ++solver_calls_;
  smt::TermStore& store = *model_.store;
  smt::Query query{.formula = {}, .want = smt::Query::Want::Witness, .focus = outputs};
  // Elements of declared sorts have no literals, so distinct variables stand for them.
  bool spelled_out = true;
  const auto literal = [&](const Value& value) {
    const Term term = to_term(value, [&](const Value& element) {
      const Term name = store.variable(element.number().to_string(), element.sort(), "element");
      if (std::ranges::count(query.named, name) == 0) {
        query.named.push_back(name);
        query.names.push_back(element);
      }
      return name;
    });
    spelled_out = spelled_out && !term.is_null();
    return term.is_null() ? store.variable("steps", value.sort(), "element") : term;
  };
  smt::Substitution pinned;
  for (const Term input : inputs) pinned.bind(input, literal(values_.get(input)));
  Terms parts{smt::rewrite(pinned(formula), [&](Term part) {
    if (!part.is(smt::Op::Apply)) return part;
    Term result = literal(Value::zero(part->sort));
    for (const auto& [operands, value] : values_.results(part)) {
      Terms written;
      for (const Value& operand : operands) written.push_back(literal(operand));
      result = ite(all_equal(store, part->args, written), literal(value), result);
    }
    return result;
  })};
  for (const smt::Sort sort : smt::declared_sorts(smt::concat({formula}, outputs))) {
    const Term any = store.bound("element", sort);
    Terms cases;
    for (const Value& element : all_values(sort, values_.universe()))
      cases.push_back(eq(any, literal(element)));
    if (!cases.empty()) parts.push_back(smt::forall({any}, disjunction(store, cases)));
  }
  if (!spelled_out) return {.reason = "an array has too many irregular keys to write down"};
  for (const Term a : query.named) {
    for (const Term b : query.named) {
      if (a == b) break;
      if (a->sort == b->sort) parts.push_back(!eq(a, b));
    }
  }
  query.formula = conjunction(store, parts);
  smt::Answer answer = decider_->decide(query, deadline_);
  if (answer.witness && !std::ranges::includes(values_.universe(), answer.witness->universe()))
    return {.reason = "the solver's model has declared sorts of another size"};
  return answer;
}

}  // namespace proust::verify
