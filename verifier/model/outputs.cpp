#include "verifier/model/outputs.hpp"

#include <algorithm>

#include "verifier/model/frames.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/dependence.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

using smt::Op;

// Solves a formula for one output, while other outputs are still unknown.
class Isolator {
 public:
  Isolator(Term relation, Term output, const Terms& unknown, const smt::TermTest& avoid)
      : store_(relation.store()),
        output_(output),
        avoid_(avoid),
        unknown_(smt::dependents(relation, unknown)),
        mentions_output_(smt::dependents(relation, {output})) {}

  OutputRule solve(Term formula, bool truth) {
    if (!mentions_output_.contains(formula)) return nothing();
    auto& solved = solved_[truth ? 1 : 0];
    if (!solved.contains(formula)) solved.emplace(formula, derive(formula, truth));
    return solved.at(formula);
  }

 private:
  [[nodiscard]] OutputRule nothing() const { return {output_, store_.boolean(false), {}}; }
  [[nodiscard]] OutputRule always(Term value) const { return {output_, store_.boolean(true), value}; }
  [[nodiscard]] bool is_known(Term term) const { return !unknown_.contains(term); }

  [[nodiscard]] OutputRule choose(Term condition, const OutputRule& then, const OutputRule& otherwise) const {
    if (then.value.is_null()) return {output_, !condition && otherwise.known, otherwise.value};
    if (otherwise.value.is_null()) return {output_, condition && then.known, then.value};
    return {output_, ite(condition, then.known, otherwise.known),
            ite(condition, then.value, otherwise.value)};
  }

  // What must hold of the known values for `formula` to be `truth`, as far as its top level tells.
  [[nodiscard]] Term possible(Term formula, bool truth) const {
    Terms parts = smt::conjuncts(truth ? formula : !formula);
    std::erase_if(parts, [this](Term part) {
      return !is_known(part.is(Op::Not) ? part[0] : part) || (avoid_ && avoid_(part));
    });
    return conjunction(store_, parts);
  }

  OutputRule derive(Term formula, bool truth) {
    if (formula == output_) return always(store_.boolean(truth));
    if (formula.is(Op::Not)) return solve(formula[0], !truth);
    if (formula.is(Op::Test) && formula[0] == output_ && truth &&
        output_->sort->constructors[formula->indices[0]].fields.empty())
      return always(construct(output_->sort, formula->indices[0], {}));
    if (formula.is(Op::Eq)) return from_equation(formula, truth);
    if (formula.is(Op::Ite) && is_known(formula[0])) {
      return choose(formula[0], solve(formula[1], truth), solve(formula[2], truth));
    }
    if (!formula.is(Op::And) && !formula.is(Op::Or)) return nothing();
    OutputRule rule = nothing();
    if (formula.is(Op::And) == truth) {
      for (const Term part : formula->args) {
        const OutputRule own = solve(part, truth);
        if (own.known.is_true()) return own;
        if (!own.value.is_null()) rule = choose(own.known, always(own.value), rule);
      }
      return rule;
    }
    Terms cases = formula->args;
    // A case that is silent on the output, such as the false premise of an implication, overrides the others.
    std::stable_partition(cases.begin(), cases.end(),
                          [this](Term part) { return mentions_output_.contains(part); });
    for (const Term part : cases) rule = choose(possible(part, truth), solve(part, truth), rule);
    return rule;
  }

  OutputRule from_equation(Term equation, bool truth) {
    for (const auto& [side, other] :
         {std::pair(equation[0], equation[1]), std::pair(equation[1], equation[0])}) {
      if (!is_known(other)) continue;
      if (side == output_ && truth) return always(other);
      if (side == output_ && side.is(smt::SortKind::Bool)) return always(!other);
      if (side.is(smt::SortKind::Bool)) return choose(other, solve(side, truth), solve(side, !truth));
    }
    if (!truth || !output_.is(smt::SortKind::Int) || !equation[0].is(smt::SortKind::Int)) return nothing();
    const smt::Dependence linear = smt::dependence_on(output_, equation);
    if (!linear.exact() || !linear.lookups.empty() || linear.boundaries.size() != 1) return nothing();
    const Term root = linear.boundaries.front();
    return smt::contains(root, [this](Term part) { return !is_known(part); }) ? nothing() : always(root);
  }

  smt::TermStore& store_;
  Term output_;
  const smt::TermTest& avoid_;
  smt::TermSet unknown_;
  smt::TermSet mentions_output_;
  std::array<std::unordered_map<Term, OutputRule>, 2> solved_;
};

// Solves for a record by its fields, where no equation gives the whole.
void add_field_rules(OutputRule& rule, Term relation, const Terms& unknown, const smt::TermTest& avoid) {
  const Term record = rule.output;
  smt::TermStore& store = record.store();
  Terms fields;
  smt::Substitution apart;
  for (const smt::Field& own : record->sort->constructors[0].fields) {
    const Term variable = store.variable(own.name, own.sort, "any-field");
    apart.bind(field(record, 0, fields.size()), variable);
    fields.push_back(variable);
  }
  const Term formula = apart(relation);
  Term known = store.boolean(true);
  Terms values;
  for (const Term part : fields) {
    const OutputRule own = Isolator(formula, part, smt::concat(unknown, fields), avoid).solve(formula, true);
    if (own.value.is_null()) return;
    known = known && own.known;
    values.push_back(own.value);
  }
  const Term whole = construct(record->sort, 0, values);
  rule.value = rule.value.is_null() ? whole : ite(rule.known, rule.value, whole);
  rule.known = rule.known || known;
}

// Solves for `element`, which stands in `formula` for one place in an array.
OutputRule solve_for_element(Term formula, Term element, const Terms& others, const smt::TermTest& avoid) {
  const Terms unknown = smt::concat(others, {element});
  OutputRule rule = Isolator(formula, element, unknown, avoid).solve(formula, true);
  if (!rule.known.is_true() && element->sort->constructors.size() == 1)
    add_field_rules(rule, formula, unknown, avoid);
  return rule;
}

// Solves for an array's elements: at each key that the relation names, and by its quantifiers elsewhere.
void add_element_rule(OutputRule& rule, const Model& model, Term relation, const Terms& unknown,
                      const smt::TermTest& avoid) {
  const Term array = rule.output;
  const Term key = model.store->variable(array->text, array->sort->index, "any-key");
  const Term element = model.store->variable(array->text, array->sort->element, "any-element");
  const Term at_key = smt::rewrite(relation, [key](Term part) {
    return part.is(Op::Forall) && part[0]->sort == key->sort ? instantiate(part, key) : part;
  });
  const auto solve_at = [&](Term index) {
    return solve_for_element(smt::Substitution({select(array, index)}, {element})(at_key), element, unknown,
                             avoid);
  };
  Term value = solve_at(key).value;
  if (value.is_null()) return;
  for (const Term part : smt::subterms({at_key})) {
    if (!part.is(Op::Select) || part[0] != array || part[1] == key || !part->open.empty() ||
        mentions(part[1], unknown))
      continue;
    const OutputRule named = solve_at(part[1]);
    if (!named.value.is_null()) value = ite(eq(key, part[1]) && named.known, named.value, value);
  }
  rule.key = key;
  rule.element = value;
}

// The keys by which `place` lies within `array`; none if it does not.
Terms keys_within(Term array, Term place) {
  Terms keys;
  for (; place.is(Op::Select); place = place[0]) keys.insert(keys.begin(), place[1]);
  return place == array ? keys : Terms{};
}

std::size_t levels_of(smt::Sort sort) {
  return sort->kind == smt::SortKind::Array ? 1 + levels_of(sort->element) : 0;
}

// Like add_element_rule. Levels may share a sort, so a bound variable stands for the level that it indexes.
void add_cell_rule(OutputRule& rule, std::size_t levels, const Model& model, Term relation,
                   const Terms& unknown, const smt::TermTest& avoid) {
  const Term array = rule.output;
  Terms keys;
  Term anywhere = array;
  while (keys.size() < levels) {
    keys.push_back(
        model.store->variable(array->text, anywhere->sort->index, "any-key-" + std::to_string(keys.size())));
    anywhere = select(anywhere, keys.back());
  }
  std::unordered_map<Term, Term> key_for;
  Terms named;
  for (const Term part : smt::subterms({relation})) {
    const Terms own = keys_within(array, part);
    if (own.size() != keys.size()) continue;
    if (part->open.empty()) named.push_back(part);
    for (std::size_t level = 0; level < keys.size(); ++level) key_for.emplace(own[level], keys[level]);
  }
  const Term at_keys = smt::rewrite(relation, [&key_for](Term part) {
    return part.is(Op::Forall) && key_for.contains(part[0]) ? instantiate(part, key_for.at(part[0])) : part;
  });
  const Term cell = model.store->variable(array->text, anywhere->sort, "any-element");
  const auto solve_at = [&](Term place) {
    return solve_for_element(smt::Substitution({place}, {cell})(at_keys), cell, unknown, avoid);
  };
  Term value = solve_at(anywhere).value;
  if (value.is_null()) return;
  for (const Term place : named) {
    const Term here = all_equal(*model.store, keys, keys_within(array, place));
    const OutputRule own = solve_at(place);
    if (!own.value.is_null() && !mentions(here, unknown)) value = ite(here && own.known, own.value, value);
  }
  rule.cell_keys = keys;
  rule.cell = value;
}

// Lower is taken first: a full rule, then a guess between two values, then a partial rule.
int rule_rank(const OutputRule& rule) {
  if (rule.known.is_true()) return 0;
  if (rule.output.is(smt::SortKind::Bool)) return rule.known.is_false() ? 2 : 1;
  if (!rule.cell.is_null()) return 3;
  return rule.value.is_null() && rule.element.is_null()    ? 5
         : rule.known.is_false() && rule.element.is_null() ? 4
                                                           : 3;
}

}  // namespace

std::vector<OutputRule> output_rules(const Model& model, const Method& method, const smt::TermTest& avoid) {
  std::vector<OutputRule> rules;
  const Frame frame = frame_of(model, method);
  Terms unknown = method.results;
  for (std::size_t c = 0; c < model.state.size(); ++c) {
    if (std::ranges::binary_search(frame.changed, c)) {
      unknown.push_back(model.next[c]);
    } else {
      rules.push_back({model.next[c], model.store->boolean(true), model.state[c]});
    }
  }
  for (; !unknown.empty(); std::erase(unknown, rules.back().output)) {
    OutputRule best;
    for (const Term output : unknown) {
      OutputRule rule = Isolator(frame.core, output, unknown, avoid).solve(frame.core, true);
      if (!rule.known.is_true() && output.is(smt::SortKind::Array) && frame.core->quantified) {
        add_element_rule(rule, model, frame.core, unknown, avoid);
        for (std::size_t levels = levels_of(output->sort);
             levels > 1 && rule.element.is_null() && rule.cell.is_null(); --levels)
          add_cell_rule(rule, levels, model, frame.core, unknown, avoid);
      }
      if (!rule.known.is_true() && output->sort->constructors.size() == 1)
        add_field_rules(rule, frame.core, unknown, avoid);
      if (best.output.is_null() || rule_rank(rule) < rule_rank(best)) best = rule;
      if (rule_rank(best) == 0) break;
    }
    rules.push_back(best);
  }
  return rules;
}

smt::Substitution solved_outputs(const std::vector<OutputRule>& rules) {
  smt::Substitution solved;
  for (const OutputRule& rule : rules) {
    if (rule.known.is_true()) solved.bind(rule.output, solved(rule.value));
  }
  return solved;
}

bool defines(const OutputRule& rule) {
  return rule.known.is_true() || !rule.element.is_null() || !rule.cell.is_null();
}

}  // namespace proust::verify
