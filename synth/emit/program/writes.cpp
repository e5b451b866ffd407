#include "synth/emit/program/writes.hpp"

#include <algorithm>

#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::SortKind;

class ChangeFinder {
 public:
  // A place in the state, and what it holds after the call.
  struct Place {
    Term before;
    Term after;
  };

  explicit ChangeFinder(Cells& cells) : cells_(cells), normal_(cells.normal()) {}

  // Where `guard` holds, the writes so far have left `from` in the place. Adds those that make it `to`.
  void change(Term from, Term to, Place place, Term guard) {
    constexpr std::size_t most_steps = 100'000;
    if (to == from || guard.is_false()) return;
    if (++steps_ > most_steps)
      throw NotComputable("it has too many ways to change the state; split it into simpler methods");
    if (to.is(Op::Ite) && (to.is(SortKind::Array) || to[1] == from || to[2] == from)) {
      const Term shared = to.is(SortKind::Array) ? origin_of(to) : Term();
      const Term base = shared.is_null() ? from : shared;
      change(from, base, place, guard);
      change(base, to[1], place, guard && to[0]);
      change(base, to[2], place, guard && !to[0]);
    } else if (!is_split(to->sort)) {
      writes_.push_back({place.before, guard, to, place.after, !eq(to, from)});
    } else if (to.is(SortKind::Seq)) {
      add_sequence(place, guard);
    } else if (to.is(SortKind::Datatype)) {
      change_fields(from, to, place, guard);
    } else if (to.is(Op::Store)) {
      change(from, to[0], place, guard);
      change_part(select(place.before, to[1]), to[0], to, place, guard);
    } else {
      change_part(select(place.before, to.store().bound("key", to->sort->index)), from, to, place, guard);
    }
  }

  // Two places may turn out to be one sequence, which only the first may then move.
  std::vector<Write> finish() && {
    std::ranges::stable_partition(sequences_,
                                  [](const Change& own) { return own.place.before->open.empty(); });
    for (auto own = sequences_.begin(); own != sequences_.end(); ++own) {
      Term guard = own->guard;
      for (auto earlier = sequences_.begin(); earlier != own && earlier->place.before->open.empty();
           ++earlier)
        guard = guard && !(earlier->guard && same_place(earlier->place.before, own->place.before));
      const auto [before, after] = own->place;
      std::ranges::copy(
          writes_to_sequence(before, before->open.empty() ? normal_(assuming(guard, after)) : after, guard,
                             cells_),
          std::back_inserter(writes_));
    }
    return std::move(writes_);
  }

 private:
  struct Change {
    Place place;
    Term guard;
  };

  void change_part(Term look, Term from, Term to, Place place, Term guard) {
    const auto into = [&](Term whole) { return normal_.step(look_into(look, whole)); };
    change(into(from), into(to), {look, into(place.after)}, guard);
  }

  void change_fields(Term from, Term to, Place place, Term guard) {
    for (std::size_t c = 0; c < to->sort->constructors.size(); ++c) {
      if (c > 0) change_part(is_constructor(place.before, c), from, to, place, guard);
      for (std::size_t f = 0; f < to->sort->constructors[c].fields.size(); ++f)
        change_part(field(place.before, c, f), from, to, place, guard);
    }
  }

  void add_sequence(Place place, Term guard) {
    const auto known =
        std::ranges::find(sequences_, place.before, [](const Change& own) { return own.place.before; });
    if (known == sequences_.end()) {
      sequences_.push_back({place, guard});
    } else {
      known->guard = known->guard || guard;
    }
  }

  // The nearest array of which this one is made on every path; null if there is none.
  Term origin_of(Term array) {
    if (!array.is(Op::Ite)) return array.is(Op::Store) ? array[0] : Term();
    if (const auto known = origins_.find(array); known != origins_.end()) return known->second;
    smt::TermSet first;
    for (Term own = array[1]; !own.is_null(); own = origin_of(own)) first.insert(own);
    Term shared = array[2];
    while (!shared.is_null() && !first.contains(shared)) shared = origin_of(shared);
    return origins_[array] = shared;
  }

  Cells& cells_;
  Normalizer& normal_;
  std::vector<Write> writes_;
  std::vector<Change> sequences_;
  std::unordered_map<Term, Term> origins_;
  std::size_t steps_ = 0;
};

}  // namespace

std::vector<Write> writes_to(Term before, Term after, Cells& cells) {
  ChangeFinder finder(cells);
  finder.change(before, after, {before, after}, before.store().boolean(true));
  return std::move(finder).finish();
}

}  // namespace proust::synth
