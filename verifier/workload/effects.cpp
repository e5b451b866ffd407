#include "verifier/workload/effects.hpp"

#include <algorithm>

#include "verifier/model/frames.hpp"
#include "verifier/model/outputs.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::verify {
namespace {

Term cell_at(Term array, const Terms& keys) {
  for (const Term key : keys) array = select(array, key);
  return array;
}

}  // namespace

Effects effects_of(const Model& model, const Method& method) {
  const Frame frame = frame_of(model, method);
  const std::vector<OutputRule> rules = output_rules(model, method);
  const smt::Substitution solved = solved_outputs(rules);
  Effects effects{solved(method.results), {}, {}};
  const Terms outputs = smt::concat(model.next, method.results);
  const auto is_open = [&outputs](Term term) { return mentions(term, outputs); };
  Terms by_cells;
  for (const std::size_t c : frame.changed) {
    const OutputRule& rule = *std::ranges::find(rules, model.next[c], &OutputRule::output);
    Effects::Change& change =
        effects.changes.emplace_back(Effects::Change{c, {}, model.state[c], solved(model.next[c])});
    Term cell = rule.cell.is_null() ? rule.element : rule.cell;
    if (cell.is_null()) continue;
    const Terms keys = rule.cell.is_null() ? Terms{rule.key} : rule.cell_keys;
    if (!rule.value.is_null()) cell = ite(rule.known, cell_at(rule.value, keys), cell);
    if (is_open(solved(cell)) || std::ranges::any_of(effects.results, is_open)) continue;
    change = {c, keys, cell_at(model.state[c], keys), solved(cell)};
    by_cells.push_back(model.next[c]);
  }
  Terms rest = smt::conjuncts(solved(frame.core));
  std::erase_if(rest, [&by_cells](Term part) { return mentions(part, by_cells); });
  effects.rest = conjunction(*model.store, rest);
  return effects;
}

Terms facts_in(Term formula) {
  Terms facts;
  smt::TermSet seen;
  for (Terms pending{formula}; !pending.empty();) {
    const Term fact = pending.back();
    pending.pop_back();
    if (!seen.insert(fact).second) continue;
    const bool denies_all = fact.is(smt::Op::Not) && fact[0].is(smt::Op::Or);
    if (!denies_all && !fact.is(smt::Op::And)) {
      facts.push_back(fact);
      continue;
    }
    const Terms& parts = (denies_all ? fact[0] : fact)->args;
    for (auto part = parts.rbegin(); part != parts.rend(); ++part)
      pending.push_back(denies_all ? !*part : *part);
  }
  return facts;
}

}  // namespace proust::verify
