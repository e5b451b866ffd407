#include "verifier/model/model.hpp"

#include <algorithm>

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {

using smt::Substitution;

std::optional<std::size_t> Model::find_method(std::string_view method) const {
  for (std::size_t i = 0; i < methods.size(); ++i) {
    if (methods[i].name == method) return i;
  }
  return std::nullopt;
}

std::vector<std::string> Model::method_names() const {
  std::vector<std::string> names;
  names.reserve(methods.size());
  for (const Method& method : methods) names.push_back(method.name);
  return names;
}

Term Model::valid(const Terms& at) const { return axioms && Substitution(state, at)(invariant); }

Term Model::same(const Terms& a, const Terms& b) const {
  return Substitution(state, a).bind(next, b)(same_state);
}

Term Model::step(const Method& method, const Terms& before, const Terms& args, const Terms& after,
                 const Terms& results) const {
  return Substitution(state, before)
      .bind(method.args, args)
      .bind(next, after)
      .bind(method.results, results)(method.relation);
}

Table empty_table(const Model& model, std::int64_t locations) {
  const Term never = model.store->boolean(false);
  return {locations, std::vector(model.methods.size(), LocationFunctions{{never, never, never}})};
}

Terms nameable_results(const Model& model, const Method& method) {
  Terms results = method.results;
  std::erase_if(results, [&model](Term result) {
    return std::ranges::count(model.state, result->text, [](Term component) { return component->text; }) > 0;
  });
  return results;
}

bool names_results(const Model& model, const Table& table, std::size_t method) {
  return std::ranges::any_of(table.methods[method].by_mode, [&](Term function) {
    return mentions(function, model.methods[method].results);
  });
}

std::size_t place_of(const Model& model, std::string_view name) {
  const smt::Script::Entry* entry = model.script.find(name);
  return entry == nullptr ? 0 : entry->name_at;
}

bool has_own_same_state(const Model& model) {
  return model.same_state != all_equal(*model.store, model.state, model.next);
}

}  // namespace proust::verify
