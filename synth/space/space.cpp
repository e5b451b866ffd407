#include "synth/space/space.hpp"

#include <algorithm>

#include "synth/predicates/atoms.hpp"
#include "synth/space/guards.hpp"
#include "synth/space/material.hpp"
#include "synth/space/thresholds.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::SortKind;

constexpr double rare_share = 0.01;
constexpr std::ptrdiff_t max_keys_per_family = 4;

class SpaceBuilder {
 public:
  SpaceBuilder(const verify::Model& model, smt::Pool& pool, Deadline deadline)
      : model_(model), roles_(model), members_(model), pool_(pool), deadline_(deadline) {
    for (std::size_t m = 0; m < model.methods.size(); ++m)
      materials_.emplace_back(model, m, roles_, members_);
    // Inferring a role can merge two others, so all of them are settled before any is compared.
    for (std::size_t m = 0; m < model.methods.size(); ++m) {
      for (const Term input : materials_[m].inputs()) roles_.of(m, input);
      for (const Term atom : atoms_of(materials_[m].own_conditions())) {
        if (!smt::mentions(atom, model.methods[m].args)) smt::add_once(state_conditions_, atom);
      }
    }
    space_.methods.resize(model.methods.size());
  }

  Space build() && {
    find_implicit_keys();
    find_keys();
    std::vector<Terms> own;
    std::vector<Terms> borrowed;
    std::vector<Terms> quantities;
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      own.push_back(usable_among(m, own_predicates(m)));
      borrowed.push_back(usable_among(m, borrowed_predicates(m)));
      quantities.push_back(threshold_quantities(m));
    }
    pool_.for_each(model_.methods.size(), [&](std::size_t m, smt::Decider& decider) {
      const Terms thresholds = find_thresholds(model_, m, quantities[m], decider.solver(), deadline_);
      choose_guards(space_.methods[m], smt::concat(smt::concat(own[m], thresholds), borrowed[m]),
                    model_.valid(model_.state), decider.solver(), deadline_);
    });
    return std::move(space_);
  }

 private:
  [[nodiscard]] const smt::Function* declared_hash(smt::Sort sort) const {
    const auto found =
        std::ranges::find(model_.hashes, sort, [](const smt::Function* hash) { return hash->domain[0]; });
    return found == model_.hashes.end() ? nullptr : *found;
  }

  // Keys that the model hashes may stand for any type, so they are only ever compared with each other.
  bool is_opaque(std::size_t method, Term term) {
    return declared_hash(term->sort) != nullptr && roles_.traits(roles_.of(method, term)).key;
  }

  const smt::Function* hash_for(smt::Sort sort) {
    if (declared_hash(sort) != nullptr || sort->kind == SortKind::Int) return declared_hash(sort);
    if (!new_hashes_.contains(sort)) {
      const auto is_taken = [this](const std::string& name) {
        const auto has_it = [&name](const auto& entry) { return entry.second->name == name; };
        return model_.source->text().find(name) != std::string::npos ||
               std::ranges::any_of(new_hashes_, has_it);
      };
      std::string name = "hash";
      for (std::size_t n = 2; is_taken(name); ++n) name = "hash" + std::to_string(n);
      new_hashes_.emplace(sort, model_.store->declare_function(name, {sort}, model_.store->int_sort()));
    }
    return new_hashes_.at(sort);
  }

  // Arguments that index no array may be keys all the same, like a bit's position: two methods fail to
  // commute, but only when these arguments are equal.
  void find_implicit_keys() {
    std::vector<std::pair<std::size_t, std::size_t>> others;
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      for (std::size_t a = 0; a < model_.methods[m].args.size(); ++a) {
        const Term arg = model_.methods[m].args[a];
        if (can_be_key(arg) && !roles_.traits(roles_.of(m, arg)).key) others.emplace_back(m, a);
      }
    }
    const auto status = [this](Term formula) {
      return pool_.decider().status(formula, deadline_.within(Deadline::Seconds(2)));
    };
    for (std::size_t i = 0; i < others.size(); ++i) {
      for (const auto& [n, b] : std::span(others).first(i + 1)) {
        const auto [m, a] = others[i];
        const Term first = model_.methods[m].args[a];
        const Term second = model_.methods[n].args[b];
        const Roles::Id role = roles_.of(m, first);
        if (first->sort != second->sort || (role == roles_.of(n, second) && roles_.traits(role).picks))
          continue;
        const verify::Pair pair(model_, m, n);
        const Term clash = pair.runs() && !pair.commute;
        if (status(clash && !eq(pair.first_args[a], pair.second_args[b])) == smt::Status::Unsat &&
            status(clash) == smt::Status::Sat) {
          roles_.pick_together(role, roles_.of(n, second));
        }
      }
    }
  }

  static bool can_be_key(Term term) { return !term.is(SortKind::Bool) && !term.is(SortKind::Array); }

  void find_keys() {
    std::map<Roles::Id, std::size_t> family_of;
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      Terms terms = materials_[m].array_keys();
      for (const Term input : materials_[m].inputs()) smt::add_once(terms, input);
      for (const Term term : terms) {
        const Roles::Id role = roles_.of(m, term);
        const Roles::Traits traits = roles_.traits(role);
        const bool is_argument = std::ranges::count(model_.methods[m].args, term) > 0;
        if (!can_be_key(term) || !(traits.key || (traits.picks && is_argument))) continue;
        const auto [entry, is_new] = family_of.try_emplace(role, space_.families.size());
        if (is_new) space_.families.push_back({hash_for(term->sort)});
        std::vector<MethodSpace::Key>& keys = space_.methods[m].keys;
        if (std::ranges::count(keys, entry->second, &MethodSpace::Key::family) == max_keys_per_family)
          continue;
        keys.push_back({term, entry->second});
        // Buckets divide the range of the arguments; a position that only the state holds can outgrow any
        // range.
        KeyFamily& family = space_.families[entry->second];
        family.ordered = family.ordered || (is_argument && traits.ordered && family.hash == nullptr);
      }
    }
  }

  Terms comparisons(std::size_t method) {
    const Terms& inputs = materials_[method].inputs();
    Terms found;
    for (std::size_t j = 0; j < inputs.size(); ++j) {
      if (inputs[j].is(SortKind::Bool)) continue;
      for (std::size_t i = 0; i < j; ++i) {
        const Roles::Id role = roles_.of(method, inputs[i]);
        if (role != roles_.of(method, inputs[j])) continue;
        if (roles_.traits(role).ordered) found.push_back(lt(inputs[i], inputs[j]));
        // Amounts are rarely equal, and it matters as rarely.
        if (roles_.traits(role).key || !roles_.traits(role).summed) found.push_back(eq(inputs[i], inputs[j]));
      }
    }
    return found;
  }

  Terms own_predicates(std::size_t method) {
    Terms all = materials_[method].own_conditions();
    std::ranges::copy_if(materials_[method].inputs(), std::back_inserter(all),
                         [](Term input) { return input.is(SortKind::Bool); });
    return smt::concat(all, comparisons(method));
  }

  // What any method asks of the state, now and once this method has run.
  [[nodiscard]] Terms borrowed_predicates(std::size_t method) const {
    Terms all = state_conditions_;
    for (const Term condition : state_conditions_) {
      const Term later = materials_[method].after_call(condition);
      if (!later.is_null()) all.push_back(later);
    }
    return all;
  }

  Terms usable_among(std::size_t method, const Terms& all) {
    Material& material = materials_[method];
    const auto computes_with_opaque_key = [&](Term part) {
      const auto is_plain = [&](Term arg) { return std::ranges::count(material.inputs(), arg) > 0; };
      const auto opaque = [&](Term arg) { return is_plain(arg) && is_opaque(method, arg); };
      const bool compares = part.is(smt::Op::Eq) || part.is(smt::Op::Lt) || part.is(smt::Op::Le);
      if (part.is(smt::Op::Select) || part.is(smt::Op::Store) ||
          (compares && std::ranges::all_of(part->args, is_plain)))
        return false;
      return std::ranges::any_of(part->args, opaque);
    };
    Terms usable;
    for (const Term predicate : all) {
      if (!material.usable(predicate)) continue;
      const bool observed = std::ranges::count(material.inputs(), predicate) > 0;
      if (observed || !smt::contains(predicate, computes_with_opaque_key))
        smt::add_once(usable, predicate.is(smt::Op::Not) ? predicate[0] : predicate);
    }
    return usable;
  }

  Terms threshold_quantities(std::size_t method) {
    Terms quantities = materials_[method].inputs();
    std::erase_if(quantities, [&](Term input) {
      return !input.is(SortKind::Int) || !smt::mentions(input, model_.state) || is_opaque(method, input);
    });
    return quantities;
  }

  const verify::Model& model_;
  Roles roles_;
  StateMembers members_;
  smt::Pool& pool_;
  Deadline deadline_;
  std::vector<Material> materials_;
  Terms state_conditions_;
  std::map<smt::Sort, const smt::Function*> new_hashes_;
  Space space_;
};

}  // namespace

Space derive_space(const verify::Model& model, const verify::Workload& workload,
                   const std::vector<bool>& pure, bool updates, smt::Pool& pool, Deadline deadline) {
  Space space = SpaceBuilder(model, pool, deadline).build();
  space.key_range = workload.keys;
  space.updates = updates;
  for (std::size_t m = 0; m < space.methods.size(); ++m) {
    space.methods[m].pure = pure[m];
    space.methods[m].rare = workload.mix[m] < rare_share;
  }
  return space;
}

}  // namespace proust::synth
