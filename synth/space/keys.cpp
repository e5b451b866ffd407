#include "synth/space/keys.hpp"

#include <algorithm>
#include <set>

#include "synth/predicates/atoms.hpp"
#include "synth/predicates/invariants.hpp"
#include "synth/space/accesses.hpp"
#include "synth/space/boundaries.hpp"
#include "verifier/check/pair.hpp"
#include "verifier/model/frames.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::SortKind;

constexpr std::size_t max_field_depth = 2;

class KeyFinder {
 public:
  KeyFinder(Space& space, const verify::Model& model, std::vector<Material>& materials, Roles& roles,
            Hashes& hashes)
      : space_(space), model_(model), materials_(materials), roles_(roles), hashes_(hashes) {}

  void run() {
    const std::size_t methods = model_.methods.size();
    std::vector<Terms> candidates;
    for (std::size_t m = 0; m < methods; ++m) {
      touches_.push_back(touches_by_results(m));
      candidates.push_back(plain_candidates(m));
      mark_racing_counters(m);
    }
    for (std::size_t m = 0; m < methods; ++m) candidates[m] = smt::concat(candidates[m], boundaries(m));
    // Inferring a role can merge two others, so all of them are settled before any is compared.
    for (std::size_t m = 0; m < methods; ++m) {
      for (const Term term : candidates[m]) roles_.of(m, term);
    }
    for (std::size_t m = 0; m < methods; ++m) {
      for (const Term term : candidates[m]) consider(m, term);
    }
    for (std::size_t m = 0; m < methods; ++m) {
      for (const Touch& touch : touches_[m]) add_use(m, touch);
    }
    for (std::size_t f = 0; f < space_.families.size(); ++f) choose_numbers(f);
  }

 private:
  // An index that a wrapper cannot compute may be what the call returns.
  std::vector<Touch> touches_by_results(std::size_t method) {
    Material& material = materials_[method];
    std::vector<Touch> touches = touches_of(model_, model_.methods[method]);
    for (Touch& touch : touches) {
      for (Term& index : touch.path) {
        if (material.by_results(index) != index && material.key_condition(index).is_false())
          index = material.by_results(index);
      }
    }
    return touches;
  }

  // The terms that index arrays, what a wrapper is given, and the fields of those.
  Terms plain_candidates(std::size_t method) {
    Terms terms = materials_[method].array_indices();
    Terms level = materials_[method].inputs();
    for (std::size_t depth = 0; depth <= max_field_depth; ++depth) {
      Terms below;
      for (const Term term : level) {
        smt::add_once(terms, term);
        if (!is_index(method, term)) below = smt::concat(below, fields_of(term));
      }
      level = std::move(below);
    }
    return terms;
  }

  bool is_index(std::size_t method, Term term) { return roles_.traits(roles_.of(method, term)).key; }

  [[nodiscard]] Terms int_components_in(Term atom) const {
    Terms found = smt::variables(atom);
    std::erase_if(found, [this](Term variable) {
      return !variable.is(SortKind::Int) || std::ranges::count(model_.state, variable) == 0;
    });
    return found;
  }

  Drift drift(Term component) {
    if (!drifts_.contains(component)) drifts_.emplace(component, drift_of(model_, component));
    return drifts_.at(component);
  }

  // Counters that only rise and are compared with each other are positions, though no array shows it.
  void mark_racing_counters(std::size_t method) {
    for (const Term atom : atoms_of(materials_[method].own_conditions())) {
      const Terms counters = int_components_in(atom);
      const auto only_rises = [this](Term counter) { return drift(counter).rises && !drift(counter).falls; };
      if (counters.size() == 2 && std::ranges::all_of(counters, only_rises) &&
          roles_.of(method, counters[0]) == roles_.of(method, counters[1]))
        roles_.mark_key(roles_.of(method, counters[0]));
    }
  }

  // The positions at which another method, by moving a counter, changes the truth of a condition of this one.
  Terms boundaries(std::size_t method) {
    Terms found;
    const verify::Frame frame = frame_of(model_, model_.methods[method]);
    const auto moves_itself = [&](Term position) {
      return std::ranges::any_of(frame.changed, [&](std::size_t c) { return model_.state[c] == position; });
    };
    for (const Term atom : atoms_of(materials_[method].own_conditions())) {
      for (const Term position : int_components_in(atom)) {
        if (is_index(method, position) && !moves_itself(position) &&
            hashes_.declared_for(position->sort) == nullptr)
          found = smt::concat(found, boundaries_in(atom, position, drift(position)));
      }
    }
    return found;
  }

  void consider(std::size_t method, Term term) {
    const Roles::Id role = roles_.of(method, term);
    const Roles::Traits traits = roles_.traits(role);
    const bool is_argument = std::ranges::count(model_.methods[method].args, term) > 0;
    const auto holds_a_key = [&](Term part) { return is_index(method, part); };
    const bool sought = traits.sought && std::ranges::none_of(fields_of(term), holds_a_key);
    if (!can_be_key(term) || !(traits.key || sought || (traits.picks && is_argument))) return;
    const std::optional<std::size_t> key = add_key(method, term, {role});
    // Buckets divide the range of the arguments; a position that only the state holds can outgrow any range.
    if (key && is_argument && traits.ordered)
      space_.families[space_.methods[method].keys[*key].family].ordered = true;
  }

  // Nothing if a wrapper cannot compute it.
  std::optional<std::size_t> add_key(std::size_t method, Term term, const std::vector<Roles::Id>& roles) {
    const Terms parts = roles.size() == 1 ? Terms{term} : term->args;
    Terms conditions;
    for (const Term part : parts) {
      const Term defined = materials_[method].key_condition(part);
      const bool hashed = !part.is(SortKind::Int) || hashes_.declared_for(part->sort) != nullptr;
      if (defined.is_false() || (part.is(Op::Literal) && hashed)) return std::nullopt;
      conditions.push_back(defined);
    }
    const auto [entry, is_new] = family_of_.try_emplace(roles, space_.families.size());
    if (is_new) space_.families.push_back({model_.store->variable("key", term->sort, "family")});
    const auto family = entry->second;
    std::vector<MethodSpace::Key>& keys = space_.methods[method].keys;
    const auto same = [&](const MethodSpace::Key& key) { return key.term == term && key.family == family; };
    if (const auto known = std::ranges::find_if(keys, same); known != keys.end()) return known - keys.begin();
    keys.push_back({term, family, conjunction(*model_.store, conditions)});
    return keys.size() - 1;
  }

  [[nodiscard]] std::size_t known_levels(std::size_t method, const Touch& touch) const {
    const auto unknown = std::ranges::find_if(
        touch.path, [&](Term index) { return materials_[method].key_condition(index).is_false(); });
    return static_cast<std::size_t>(unknown - touch.path.begin());
  }

  [[nodiscard]] bool has_range(std::size_t method, const Touch& touch) const {
    const auto is_known = [&](Term end) { return !materials_[method].key_condition(end).is_false(); };
    return !touch.low.is_null() && hashes_.declared_for(touch.low->sort) == nullptr && is_known(touch.low) &&
           is_known(touch.high) && known_levels(method, touch) == touch.path.size();
  }

  const std::set<std::size_t>& depths_of(std::size_t component) {
    const auto [entry, is_new] = depths_.try_emplace(component);
    std::set<std::size_t>& depths = entry->second;
    for (std::size_t m = 0; is_new && m < touches_.size(); ++m) {
      for (const Touch& touch : touches_[m]) {
        if (touch.component != component) continue;
        const std::size_t levels = known_levels(m, touch);
        if (levels > 0) depths.insert(levels);
        if (has_range(m, touch)) depths.insert(levels + 1);
      }
    }
    return depths;
  }

  [[nodiscard]] bool all_keyed_uses_reach(std::size_t component, std::size_t depth) const {
    for (std::size_t m = 0; depth > *depths_.at(component).begin() && m < touches_.size(); ++m) {
      for (const Touch& touch : touches_[m]) {
        if (touch.component != component) continue;
        const std::size_t levels = known_levels(m, touch) + (has_range(m, touch) ? 1 : 0);
        if (levels > 0 && levels < depth) return false;
      }
    }
    return true;
  }

  Term tuple_of(const Terms& parts, const std::vector<Roles::Id>& roles) {
    if (!tuple_sorts_.contains(roles)) {
      smt::SortInfo& sort = model_.store->declare_sort(SortKind::Datatype, "Tuple");
      sort.constructors.push_back({"tuple", {}});
      for (const Term part : parts) sort.constructors[0].fields.push_back({"part", part->sort});
      tuple_sorts_.emplace(roles, &sort);
    }
    return construct(tuple_sorts_.at(roles), 0, parts);
  }

  // The first `depth` indices of `touch` as a key, or with one more than it has, its range as two.
  std::optional<MethodSpace::Range> keys_at(std::size_t method, const Touch& touch, std::size_t depth) {
    const bool is_range = depth == touch.path.size() + 1 && has_range(method, touch);
    if (depth > known_levels(method, touch) && !is_range) return std::nullopt;
    std::vector<Roles::Id> roles;
    roles.reserve(depth);
    for (std::size_t level = 0; level < depth; ++level)
      roles.push_back(roles_.index_of(touch.component, level));
    const auto key_to = [&](Term end) {
      Terms path = smt::concat(touch.path, {end});
      path.resize(depth);
      if (!std::ranges::all_of(path, can_be_key)) return std::optional<std::size_t>();
      return add_key(method, depth == 1 ? path[0] : tuple_of(path, roles), roles);
    };
    const std::optional<std::size_t> low = key_to(touch.low);
    const std::optional<std::size_t> high = key_to(touch.high);
    if (!low || !high) return std::nullopt;
    const MethodSpace::Range keys(*low, *high);
    MethodSpace& own = space_.methods[method];
    if (is_range && std::ranges::count(own.ranges, keys) == 0) {
      own.ranges.push_back(keys);
      space_.families[own.keys[*low].family].ranged = true;
    }
    return keys;
  }

  // Each depth at which some method enters a nested array makes a family. All keyed uses meet in the first.
  void add_use(std::size_t method, const Touch& touch) {
    MethodSpace::Use use{touch.component, touch.changes};
    const Touch whole{touch.component, {}, true};
    if (touch != whole && std::ranges::count(touches_[method], whole) > 0) return;
    const std::set<std::size_t>& depths = depths_of(touch.component);
    for (const std::size_t depth : depths) {
      const std::optional<MethodSpace::Range> keys = keys_at(method, touch, depth);
      if (depth == *depths.begin()) use.keys = keys;
      if (all_keyed_uses_reach(touch.component, depth)) use.fine_keys = keys;
    }
    if (!touch.path.empty() && known_levels(method, touch) == 0) use.unknown_index = touch.path.front();
    space_.methods[method].uses.push_back(use);
  }

  // A model may hash its keys inside a wrapper, such as an optional, so that they can be of any type.
  [[nodiscard]] Term as_hashed_by_model(Term key, const Terms& terms) const {
    if (hashes_.declared_for(key->sort) != nullptr) return key;
    for (const Term term : terms) {
      if (term.is(Op::Field) && hashes_.declared_for(term[0]->sort) != nullptr &&
          term[0]->sort->constructors[term->indices[0]].fields.size() == 1)
        return construct(term[0]->sort, term->indices[0], {key});
    }
    return key;
  }

  void choose_numbers(std::size_t index) {
    KeyFamily& family = space_.families[index];
    Terms terms;
    for (const MethodSpace& method : space_.methods) {
      for (const MethodSpace::Key& key : method.keys) {
        if (key.family == index) terms.push_back(key.term);
      }
    }
    const auto is_built = [](Term term) { return term.is(Op::Construct); };
    const bool by_fields = family.key->sort->constructors.size() == 1 &&
                           std::ranges::any_of(terms, is_built) &&
                           hashes_.declared_for(family.key->sort) == nullptr;
    const Terms parts = by_fields ? fields_of(family.key) : Terms{family.key};
    for (const Term part : parts) {
      // A sum is wider than the type of the other keys, and a hash might tell equal values of the two apart.
      const auto is_computed = [&](Term term) {
        return is_arithmetic(smt::Substitution({family.key}, {term})(part));
      };
      const bool as_it_is = part.is(SortKind::Int) && std::ranges::any_of(terms, is_computed);
      family.numbers.push_back(
          as_it_is ? part : hashes_.number_for(by_fields ? part : as_hashed_by_model(part, terms)));
    }
    family.ordered = family.ordered && family.is_plain();
  }

  static bool is_arithmetic(Term term) {
    return term.is(SortKind::Int) && !term->args.empty() && !term.is(Op::Select) && !term.is(Op::Field) &&
           !term.is(Op::Apply) && !term.is(Op::Ite) && !term.is(Op::SeqLength);
  }

  Space& space_;
  const verify::Model& model_;
  std::vector<Material>& materials_;
  Roles& roles_;
  Hashes& hashes_;
  std::vector<std::vector<Touch>> touches_;
  std::unordered_map<Term, Drift> drifts_;
  std::map<std::size_t, std::set<std::size_t>> depths_;
  std::map<std::vector<Roles::Id>, std::size_t> family_of_;
  std::map<std::vector<Roles::Id>, smt::Sort> tuple_sorts_;
};

}  // namespace

Terms fields_of(Term value) {
  Terms fields;
  for (std::size_t c = 0; c < value->sort->constructors.size(); ++c) {
    for (std::size_t f = 0; f < value->sort->constructors[c].fields.size(); ++f)
      fields.push_back(field(value, c, f));
  }
  return fields;
}

void find_keys(Space& space, const verify::Model& model, std::vector<Material>& materials, Roles& roles,
               Hashes& hashes) {
  KeyFinder(space, model, materials, roles, hashes).run();
}

void find_implicit_keys(const verify::Model& model, Roles& roles, smt::Decider& decider, Deadline deadline) {
  constexpr std::size_t max_implicit_trials = 64;
  std::vector<std::pair<std::size_t, std::size_t>> others;
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    for (std::size_t a = 0; a < model.methods[m].args.size(); ++a) {
      const Term arg = model.methods[m].args[a];
      if (can_be_key(arg) && !roles.traits(roles.of(m, arg)).key) others.emplace_back(m, a);
    }
  }
  const auto status = [&](Term formula) {
    return decider.status(formula, deadline.within(Deadline::Seconds(2)));
  };
  const verify::Independence independent(model);
  std::size_t trials = 0;
  for (std::size_t i = 0; i < others.size(); ++i) {
    for (const auto& [n, b] : std::span(others).first(i + 1)) {
      const auto [m, a] = others[i];
      const Term first = model.methods[m].args[a];
      const Term second = model.methods[n].args[b];
      const Roles::Id role = roles.of(m, first);
      if (first->sort != second->sort || independent(m, n) ||
          (role == roles.of(n, second) && roles.traits(role).picks))
        continue;
      if (++trials > max_implicit_trials) return;
      const verify::Pair pair(model, m, n);
      const Term clash = without_quantified_invariant(model, pair.runs()) && !pair.commute;
      if (status(clash && !eq(pair.first_args[a], pair.second_args[b])) == smt::Status::Unsat &&
          status(clash) == smt::Status::Sat) {
        roles.pick_together(role, roles.of(n, second));
      }
    }
  }
}

}  // namespace proust::synth
