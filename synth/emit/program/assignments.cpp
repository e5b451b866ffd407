#include "synth/emit/program/assignments.hpp"

#include <algorithm>

#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;

// `term` where `guard` is known to hold.
Term assuming(Term guard, Term term) {
  smt::Substitution known;
  for (const Term fact : smt::concat(smt::conjuncts(guard), {guard})) {
    if (!fact.is(Op::Literal))
      known.bind(fact.is(Op::Not) ? fact[0] : fact, fact.store().boolean(!fact.is(Op::Not)));
  }
  return known(term);
}

// The members of a set that is written out; nothing for any other set.
std::optional<Terms> listed_members(Term set) {
  Terms members;
  for (; set.is(Op::Store); set = set[0]) members.push_back(set[1]);
  return set.is(Op::ConstArray) && set[0].is_false() ? std::optional(members) : std::nullopt;
}

// When two looks into the state are at the same place.
Term same_place(Term a, Term b) {
  if (a == b) return a.store().boolean(true);
  if (!looks_into(a) || a->op != b->op || a->indices != b->indices || a[0]->sort != b[0]->sort)
    return a.store().boolean(false);
  return a.is(Op::Select) ? same_place(a[0], b[0]) && eq(a[1], b[1]) : same_place(a[0], b[0]);
}

class ChangeFinder {
 public:
  // A place in the state, before and after the call.
  struct Place {
    Term before;
    Term after;
  };

  ChangeFinder(const verify::Model& model, Cells& cells, const Prover& prover)
      : model_(model), cells_(cells), prover_(prover) {}

  // Finds each cell within `place` at which `value` may differ from what is there, where `guard` holds.
  void compare(Term value, Place place, Term guard) {
    constexpr std::size_t most_steps = 10'000;
    if (value == place.before || guard.is_false()) return;
    if (++steps_ > most_steps) throw NotComputable("it has too many ways to change the state");
    const bool single = !holds_arrays(value->sort);
    if (value.is(Op::Ite) && (!single || value[1] == place.before || value[2] == place.before)) {
      compare(value[1], place, guard && value[0]);
      compare(value[2], place, guard && !value[0]);
    } else if (single) {
      add(place, guard);
    } else if (value.is(smt::SortKind::Datatype)) {
      for (std::size_t f = 0; f < value->sort->constructors[0].fields.size(); ++f)
        compare(cells_.normalize(field(value, 0, f)), {field(place.before, 0, f), field(place.after, 0, f)},
                guard);
    } else if (value.is(Op::Store)) {
      compare(value[0], place, guard);
      compare(value[2], at(place, value[1]), guard);
    } else if (!compare_sets(value, place, guard)) {
      prover_.expect(implies(model_.valid(model_.state) && guard, same_place(value, place.before)),
                     "it replaces the whole array " + excerpt(place.before) + " with " + excerpt(value));
    }
  }

  std::vector<Assignment> assignments() {
    std::vector<Assignment> all;
    for (const auto& [place, guard] : changes_) {
      const Term value = assuming(guard, cells_.normalize(place.after));
      all.push_back({cells_.lower(guard), cells_.lower(place.before), cells_.lower(value)});
    }
    return all;
  }

 private:
  struct Change {
    Place place;
    Term guard;
  };

  static Place at(Place place, Term key) { return {select(place.before, key), select(place.after, key)}; }

  bool compare_sets(Term value, Place place, Term guard) {
    if (!value.is(Op::SetUnion) && !value.is(Op::SetMinus)) return false;
    const std::size_t listed = value.is(Op::SetUnion) && listed_members(value[0]) ? 0 : 1;
    const std::optional<Terms> members = listed_members(value[listed]);
    if (!members) return false;
    compare(value[1 - listed], place, guard);
    for (const Term member : *members) add(at(place, member), guard);
    return true;
  }

  void add(Place place, Term guard) {
    const auto known =
        std::ranges::find(changes_, place.before, [](const Change& c) { return c.place.before; });
    if (known == changes_.end()) {
      changes_.push_back({place, guard});
    } else {
      known->guard = known->guard || guard;
    }
  }

  const verify::Model& model_;
  Cells& cells_;
  const Prover& prover_;
  std::vector<Change> changes_;
  std::size_t steps_ = 0;
};

}  // namespace

std::vector<Assignment> assignments_of(const verify::Model& model, const Terms& next, Cells& cells,
                                       const Prover& prover) {
  ChangeFinder finder(model, cells, prover);
  for (std::size_t c = 0; c < next.size(); ++c) {
    const Term after = cells.normalize(next[c]);
    finder.compare(after, {model.state[c], after}, model.store->boolean(true));
  }
  return finder.assignments();
}

}  // namespace proust::synth
