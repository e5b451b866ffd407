#include "verifier/check/guesses.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/model/outputs.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::verify {
namespace {

constexpr std::size_t max_guessed_outcomes = 16;

// Terms to try for an output where the relation does not spell it out.
Terms candidate_terms(const Model& model, const Method& method, const OutputRule& rule) {
  if (rule.known.is_true()) return {rule.value};
  const smt::Sort sort = rule.output->sort;
  if (sort->kind == smt::SortKind::Bool) return {model.store->boolean(false), model.store->boolean(true)};
  if (!rule.value.is_null()) return {rule.value};
  const auto component = std::ranges::find(model.next, rule.output);
  Terms found;
  if (component != model.next.end())
    found.push_back(model.state[static_cast<std::size_t>(component - model.next.begin())]);
  for (const Term input : smt::concat(method.args, model.state)) {
    if (input->sort == sort) smt::add_once(found, input);
  }
  // A variable stands for any value, which is all that an output needs if the relation leaves it free.
  return found.empty() ? smt::copies({rule.output}, "any") : found;
}

// An array with given elements always exists, so this may be taken for granted.
Term definition_of(Term array, const OutputRule& rule, smt::Substitution guess) {
  const bool by_cells = rule.element.is_null();
  Terms keys;
  Term place = array;
  for (const Term key : by_cells ? rule.cell_keys : Terms{rule.key}) {
    keys.push_back(array.store().bound("key", key->sort));
    guess.bind(key, keys.back());
    place = select(place, keys.back());
  }
  return smt::forall(keys, eq(place, guess(by_cells ? rule.cell : rule.element)));
}

// An array inside a record can be given element by element only if it is an output of its own. Some outcome
// satisfies the new relation exactly if one satisfies the old.
Method with_records_apart(const Model& model, Method method) {
  const std::vector<OutputRule> rules = output_rules(model, method);
  Terms records;
  for (const OutputRule& rule : rules) {
    if (!defines(rule)) records.push_back(rule.output);
  }
  for (std::size_t next = 0; next < records.size(); ++next) {
    const Term record = records[next];
    if (record->sort->constructors.size() != 1 || smt::contains_itself(record->sort)) continue;
    Terms fields;
    for (const smt::Field& own : record->sort->constructors[0].fields)
      fields.push_back(model.store->variable(own.name, own.sort, fmt::format("field-of-{}", next)));
    const Term whole = construct(record->sort, 0, fields);
    method.relation = smt::rewrite(smt::Substitution({record}, {whole})(method.relation), [&](Term part) {
      if (!part.is(smt::Op::Eq) || (part[0] != whole && part[1] != whole)) return part;
      Terms others;
      while (others.size() < fields.size())
        others.push_back(field(part[part[0] == whole ? 1 : 0], 0, others.size()));
      return all_equal(*model.store, fields, others);
    });
    std::erase(method.results, record);
    method.results = smt::concat(method.results, fields);
    records = smt::concat(records, fields);
  }
  return method;
}

}  // namespace

Term guesses_fail(const Model& model, const Method& written) {
  const Method method = written.relation->quantified ? with_records_apart(model, written) : written;
  std::vector<smt::Substitution> guesses(1);
  Terms parts;
  for (const OutputRule& rule : output_rules(model, method)) {
    Terms candidates = candidate_terms(model, method, rule);
    if (guesses.size() * candidates.size() > max_guessed_outcomes) {
      candidates = {rule.value.is_null() ? candidates.front() : rule.value};
    }
    std::vector<smt::Substitution> longer;
    for (const smt::Substitution& guess : guesses) {
      if (rule.element.is_null() && rule.cell.is_null()) {
        for (const Term candidate : candidates)
          longer.emplace_back(guess).bind(rule.output, guess(candidate));
        continue;
      }
      const Term array = smt::copies({rule.output}, fmt::format("guess{}", parts.size())).front();
      parts.push_back(definition_of(array, rule, guess));
      longer.emplace_back(guess).bind(
          rule.output, rule.value.is_null() ? array : ite(guess(rule.known), guess(rule.value), array));
    }
    guesses = std::move(longer);
  }
  for (const smt::Substitution& guess : guesses) parts.push_back(!guess(method.relation));
  return conjunction(*model.store, parts);
}

}  // namespace proust::verify
