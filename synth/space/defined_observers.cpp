#include "synth/space/defined_observers.hpp"

#include <algorithm>
#include <set>

#include "synth/space/accesses.hpp"
#include "synth/space/keys.hpp"
#include "verifier/model/outputs.hpp"
#include "verifier/smt/term/build.hpp"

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

void observe_functions(verify::Model& model) {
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

// Read from the text, since the table itself may have been left unread.
bool table_names(const verify::Model& model, const verify::Method& method, Term result) {
  return std::ranges::any_of(verify::all_modes, [&](verify::Mode mode) {
    const smt::Script::Entry* entry = model.script.find(method.name + "." + std::string(to_string(mode)));
    if (entry == nullptr || entry->definition.parameters.empty()) return false;
    return std::ranges::count(std::span(entry->definition.parameters).subspan(1), result->text,
                              [](Term parameter) { return parameter->text; }) > 0;
  });
}

// Tells which results would give a wrapper a key that it lacks.
class HiddenKeys {
 public:
  explicit HiddenKeys(const verify::Model& model) : model_(model), roles_(model), members_(model) {}

  bool is_one(std::size_t method, Term result) {
    const auto is_key = [&](Term term) {
      return can_be_key(term) && roles_.traits(roles_.of(method, term)).key;
    };
    if (!is_key(result) && std::ranges::none_of(fields_of(result), is_key)) return false;
    const verify::Method& own = model_.methods[method];
    Material material(model_, method, roles_, members_);
    const auto is_hidden = [&material](Term term) { return material.key_condition(term).is_false(); };
    return is_hidden(solved_outputs(output_rules(model_, own))(result)) &&
           std::ranges::any_of(touches_of(model_, own), [&](const Touch& touch) {
             return std::ranges::any_of(touch.path, is_hidden);
           });
  }

 private:
  const verify::Model& model_;
  Roles roles_;
  StateMembers members_;
};

std::vector<verify::Observer> result_observers(const verify::Model& model) {
  std::optional<HiddenKeys> hidden;
  if (!lists_observers(model)) hidden.emplace(model);
  std::vector<verify::Observer> observers;
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    const verify::Method& method = model.methods[m];
    for (const Term result : nameable_results(model, method)) {
      if (table_names(model, method, result) || (hidden && hidden->is_one(m, result)))
        observers.push_back({method.name + "." + result->text, {}, result, method.name});
    }
  }
  return observers;
}

}  // namespace

bool lists_observers(const verify::Model& model) { return model.script.infos.contains(":proust-observers"); }

void add_defined_observers(verify::Model& model) {
  if (!lists_observers(model)) observe_functions(model);
  std::ranges::copy(result_observers(model), std::back_inserter(model.observers));
}

}  // namespace proust::synth
