#include "synth/space/space.hpp"

#include <algorithm>

#include "synth/predicates/atoms.hpp"
#include "synth/space/guards.hpp"
#include "synth/space/keys.hpp"
#include "synth/space/thresholds.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::SortKind;

constexpr double rare_share = 0.01;

class SpaceBuilder {
 public:
  SpaceBuilder(const verify::Model& model, Hashes& hashes, smt::Pool& pool, Deadline deadline)
      : model_(model), roles_(model), members_(model), hashes_(hashes), pool_(pool), deadline_(deadline) {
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

  Space build(bool with_guards) && {
    if (with_guards) find_implicit_keys(model_, roles_, pool_.decider(), deadline_);
    find_keys(space_, model_, materials_, roles_, hashes_);
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      MethodSpace& method = space_.methods[m];
      method.guards = {{model_.store->boolean(true), {}}};
      method.unknown_conditions = materials_[m].conditions();
      std::erase_if(method.unknown_conditions, [&](Term condition) {
        return !smt::mentions(condition, model_.state) || smt::mentions(condition, model_.next) ||
               smt::mentions(condition, model_.methods[m].results) ||
               !materials_[m].as_guard(condition).is_null();
      });
    }
    if (with_guards) add_guards();
    return std::move(space_);
  }

 private:
  void add_guards() {
    std::vector<Terms> own;
    std::vector<std::size_t> stated;
    std::vector<Terms> borrowed;
    std::vector<Terms> quantities;
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      own.push_back(usable_among(m, own_predicates(m)));
      stated.push_back(usable_among(m, materials_[m].conditions()).size());
      borrowed.push_back(usable_among(m, borrowed_predicates(m)));
      // Thresholds come after the method's own conditions, and are dear to find.
      quantities.push_back(stated.back() < MethodSpace::max_predicates ? threshold_quantities(m) : Terms());
    }
    const Term context = model_.valid(model_.state);
    pool_.for_each(model_.methods.size(), [&](std::size_t m, smt::Decider& decider) {
      const Terms thresholds = find_thresholds(model_, m, quantities[m], decider.solver(), deadline_);
      choose_guards(space_.methods[m], smt::concat(smt::concat(own[m], thresholds), borrowed[m]), stated[m],
                    context, decider.solver(), deadline_);
    });
  }

  // Keys that the model hashes may stand for any type, so they are only ever compared with each other.
  bool is_opaque(std::size_t method, Term term) {
    return hashes_.declared_for(term->sort) != nullptr && roles_.traits(roles_.of(method, term)).key;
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
    for (const MethodSpace::Key& key : space_.methods[method].keys) all.push_back(key.defined);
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
    for (const Term candidate : all) {
      const Term predicate = material.as_guard(candidate);
      if (predicate.is_null()) continue;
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
  Hashes& hashes_;
  smt::Pool& pool_;
  Deadline deadline_;
  std::vector<Material> materials_;
  Terms state_conditions_;
  Space space_;
};

}  // namespace

Space derive_space(const verify::Model& model, const verify::Workload& workload,
                   const std::vector<bool>& pure, SpaceOptions options, Hashes& hashes, smt::Pool& pool,
                   Deadline deadline) {
  Space space = SpaceBuilder(model, hashes, pool, deadline).build(options.guards);
  space.key_range = workload.keys;
  space.updates = options.updates;
  for (std::size_t m = 0; m < space.methods.size(); ++m) {
    space.methods[m].pure = pure[m];
    space.methods[m].rare = workload.mix[m] < rare_share;
  }
  return space;
}

}  // namespace proust::synth
