#include "synth/space/defined_observers.hpp"

#include <algorithm>
#include <set>

#include "synth/translate/cpp_expression.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

// Definitions are inlined, so a call is known only by its form.
class CallMatcher {
 public:
  CallMatcher(const smt::Definition& definition, const Terms& inputs)
      : parameters_(definition.parameters), inputs_(inputs) {}

  bool matches(Term pattern, Term term) {
    const auto [seen, is_new] = images_.try_emplace(pattern, term);
    if (!is_new) return seen->second == term;
    if (pattern->sort != term->sort) return false;
    if (std::ranges::count(parameters_, pattern) > 0) return std::ranges::count(inputs_, term) > 0;
    if (pattern->args.empty()) return pattern == term;
    return pattern->op == term->op && pattern->function == term->function &&
           pattern->indices == term->indices &&
           std::ranges::equal(pattern->args, term->args, [this](Term a, Term b) { return matches(a, b); });
  }

 private:
  const Terms& parameters_;
  const Terms& inputs_;
  std::unordered_map<Term, Term> images_;
};

// What the methods use, also through other definitions.
std::set<std::string> helpers_of(const verify::Model& model) {
  std::set<std::string> used;
  for (std::size_t e = model.script.entries.size(); e-- > 0;) {  // Users come after what they use.
    const smt::Script::Entry& entry = model.script.entries[e];
    if (used.contains(entry.definition.name) || model.find_method(entry.definition.name))
      used.insert(entry.uses.begin(), entry.uses.end());
  }
  return used;
}

bool wrapper_computes(const verify::Model& model, std::size_t method, Term term) try {
  StateMembers members(model);
  CppExpressions(model, method, members).write_guard(term);
  return true;
} catch (const NotComputable&) {
  return false;
}

// True if `method` calls the function so that it takes an observer, which is then added.
bool observe_call(verify::Model& model, std::size_t method, const smt::Definition& definition) {
  const Terms& args = model.methods[method].args;
  const Terms inputs = smt::concat(model.state, args);
  for (const Term part : smt::subterms({model.methods[method].relation})) {
    if (part->op != definition.body->op || !CallMatcher(definition, inputs).matches(definition.body, part) ||
        wrapper_computes(model, method, part))
      continue;
    Terms used = args;
    std::erase_if(used, [part](Term arg) { return !mentions(part, {arg}); });
    const Terms parameters = smt::copies(used, "observer");
    model.observers.push_back({definition.name, parameters, smt::Substitution(used, parameters)(part)});
    if (wrapper_computes(model, method, part)) return true;
    model.observers.pop_back();
  }
  return false;
}

}  // namespace

bool lists_observers(const verify::Model& model) { return model.script.infos.contains(":proust-observers"); }

void add_defined_observers(verify::Model& model) {
  if (lists_observers(model)) return;
  const std::set<std::string> helpers = helpers_of(model);
  for (const smt::Script::Entry& entry : model.script.entries) {
    const smt::Definition& definition = entry.definition;
    const Term body = definition.body;
    const bool is_plain =
        body.is(smt::SortKind::Bool) || body.is(smt::SortKind::Int) || body.is(smt::SortKind::BitVec);
    if (definition.declared || !is_plain || body->quantified || !helpers.contains(definition.name) ||
        model.find_method(definition.name))
      continue;
    for (std::size_t m = 0; m < model.methods.size() && !observe_call(model, m, definition);) ++m;
  }
}

}  // namespace proust::synth
