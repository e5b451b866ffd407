#include "synth/emit/program/assignments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "synth/emit/program/writes.hpp"
#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;

// The variables of a place for which a write is made, outermost first.
Terms open_keys_of(Term place) {
  Terms variables = smt::subterms(keys_of(place));
  std::erase_if(variables, [place](Term part) { return std::ranges::count(place->open, part) == 0; });
  return variables;
}

// How many variables a key is made of, if it is nothing else.
std::optional<std::size_t> variables_in(Term key) {
  if (key.is(Op::Bound)) return 1;
  if (!key.is(Op::Construct) || key->sort->constructors.size() > 1) return std::nullopt;
  std::size_t count = 0;
  for (const Term own : key->args) {
    const std::optional<std::size_t> inner = variables_in(own);
    if (!inner) return std::nullopt;
    count += *inner;
  }
  return count;
}

// Whether a fill for the first case rewrites all cells of the second.
bool fills_over(const Case& fill, const Case& other) {
  const auto takes_in = [](Term own, Term others) { return own == others || variables_in(own).has_value(); };
  return !fill.endless.empty() && fill.loops.empty() &&
         std::ranges::equal(fill.values, other.values, takes_in);
}

bool is_within_a_fill(std::size_t own, const std::vector<Case>& cases) {
  for (std::size_t other = 0; other < cases.size(); ++other) {
    if (fills_over(cases[other], cases[own]) && (other < own || !fills_over(cases[own], cases[other])))
      return true;
  }
  return false;
}

// Whether computing it cannot overflow.
bool is_given(Term value) {
  return value->args.empty() || (value.is(Op::Construct) && std::ranges::all_of(value->args, is_given));
}

class AssignmentMaker {
 public:
  explicit AssignmentMaker(Lowering& lower) : lower_(lower), cells_(lower.cells) {}

  // Finds loops for the write's variables. Where there is no end to them, it fills at `least_depth` or
  // deeper.
  void add(const Write& write, std::size_t least_depth = 0) {
    expect_value(write.place);
    const Terms variables = open_keys_of(write.place);
    const Term guard = cells_.read(write.guard);
    if (variables.empty()) return steps_.push_back({write, {guard}});
    const Term needed = guard && cells_.read(write.matters);
    const std::vector<Case> cases = lower_.cover.cases(variables, needed);
    for (std::size_t c = 0; c < cases.size(); ++c) {
      if (is_within_a_fill(c, cases)) continue;
      Case own = cases[c];
      const smt::Substitution at(variables, own.values);
      const auto here = [&at](Term term) { return term.is_null() ? term : at(term); };
      const Write placed{at(write.place), at(guard), here(write.value), here(write.last), {}};
      if (own.endless.empty()) {
        own.require(own.loops.empty() ? placed.guard : at(needed));
        steps_.push_back({placed, own});
      } else {
        fill(placed, own, least_depth);
      }
    }
  }

  // What a fill drops must go before what it keeps.
  std::vector<Assignment> finish() && {
    std::ranges::stable_partition(steps_, [](const Step& step) { return step.write.last.is_null(); });
    std::ranges::stable_sort(fills_, {}, [](const Step& own) { return keys_of(own.write.place).size(); });
    for (std::size_t s = 0; s < steps_.size(); ++s) {
      if (is_outdone(steps_[s])) steps_[s].write.value = steps_[s].write.last;
      merge_with_earlier(s);
    }
    std::vector<Assignment> all;
    for (const Step& step : steps_) {
      if (!step.when.guard.is_false()) all.push_back(assignment_of(step));
    }
    return all;
  }

 private:
  // A write with no value takes the cell back to its background.
  struct Step {
    Write write;
    Case when;
  };

  // Gives the entries under some keys a new background, drops those that are stored, and writes the
  // exceptions. That leaves them all as they are after the call, so it does no harm under a weaker guard.
  void fill(const Write& write, const Case& endless, std::size_t least_depth) {
    smt::TermStore& store = write.place.store();
    const Terms keys = keys_of(write.place);
    std::size_t depth = keys.size();
    std::size_t variables = 0;
    while (depth > 0 && variables_in(keys[depth - 1])) variables += *variables_in(keys[--depth]);
    const Term last = cells_.read(write.last);
    const bool is_whole =
        endless.loops.empty() && variables == endless.endless.size() && depth >= least_depth &&
        std::ranges::all_of(std::span(keys).first(depth), [](Term key) { return key->open.empty(); });
    const Term value = is_whole ? lower_.cover.far_out(endless, last) : Term();
    if (value.is_null()) {
      throw NotComputable(fmt::format(
          "it changes '{}' at endless keys; bound them on both sides, change only entries that differ from "
          "their first value, or give one value to the whole array or to an inner one",
          cells_.part_read_by(cells_.entry(write.place))->name));
    }
    Terms conditions = smt::conjuncts(write.guard);
    std::erase_if(conditions, [](Term condition) { return !condition->open.empty(); });
    const Term guard = conjunction(store, conditions);
    fills_.push_back({{cells_.layer(write.place, depth), guard, value, value, {}}, {guard}});
    steps_.push_back(fills_.back());
    for (const Term above : cells_.layers_above(write.place, depth)) {
      const Term entry = cells_.entry(above);
      add({above, guard, {}, {}, !eq(entry, cells_.part_read_by(entry)->first)});
    }
    add({write.place, guard, last, last, !eq(last, value)}, depth + 1);
  }

  [[nodiscard]] Term fits(const Step& step, Term value) const {
    return lower_.widths.fits(cells_.stands_for(step.write.place), value);
  }

  // A value that a later write may replace must not throw, nor meet a fill.
  [[nodiscard]] bool is_outdone(const Step& step) const {
    const Term value = step.write.value;
    return !value.is_null() && (!fills_.empty() || !is_given(value) || !fits(step, value).is_true());
  }

  // The last value of a cell need only be written once.
  void merge_with_earlier(std::size_t index) {
    Step& step = steps_[index];
    if (!step.when.loops.empty() || step.write.last.is_null() || step.write.value != step.write.last) return;
    for (Step& earlier : std::span(steps_).first(index)) {
      if (earlier.write.place != step.write.place || earlier.write.last != step.write.last ||
          !earlier.when.loops.empty())
        continue;
      step.when.guard =
          std::exchange(earlier.when.guard, step.write.place.store().boolean(false)) || step.when.guard;
    }
  }

  Term background_after(Term place) {
    const Terms keys = keys_of(place);
    Term background = cells_.background(place);
    for (const Step& own : fills_) {
      const Terms filled = keys_of(own.write.place);
      if (filled.size() >= keys.size() || !cells_.are_layers_of_one(place, own.write.place)) continue;
      const Terms shared(keys.begin(), keys.begin() + std::ssize(filled));
      background = ite(own.when.guard && cells_.read(all_equal(place.store(), filled, shared)),
                       own.write.last, background);
    }
    return background;
  }

  Assignment assignment_of(const Step& step) {
    const auto bound = [this](Term term) { return lower_.quantifiers.bound(term); };
    const Term place = step.write.place;
    const Term cell = cells_.entry(place);
    Term stored = cells_.part_read_by(cell)->first;
    if (!step.write.value.is_null()) {
      const Term value = assuming(step.when.guard, cells_.read(step.write.value));
      const Term check = fits(step, value);
      const Term kept =
          check.is_true() ? value : cells_.normal().forms().make(Form::checked, {check, value}, value->sort);
      stored = cells_.stored_for(place, value, kept, assuming(step.when.guard, background_after(place)));
    }
    Assignment assignment{bound(step.when.guard), {}, bound(cell), bound(stored), cells_.stands_for(place)};
    for (const Loop& loop : step.when.loops)
      assignment.loops.push_back({bound(loop.head), bound(assuming(step.when.guard, loop.guard))});
    return assignment;
  }

  Lowering& lower_;
  Cells& cells_;
  std::vector<Step> steps_;
  std::vector<Step> fills_;
};

}  // namespace

Terms terms_of(const Assignment& assignment) {
  Terms terms{assignment.guard};
  for (const Loop& loop : assignment.loops) terms.insert(terms.end(), {loop.head, loop.guard});
  return smt::concat(smt::concat(terms, assignment.cell->args), {assignment.value});
}

std::vector<Assignment> assignments_of(const Terms& places, const Terms& values, Lowering& lower) {
  AssignmentMaker maker(lower);
  for (std::size_t p = 0; p < places.size(); ++p) {
    for (const Write& write : writes_to(places[p], lower.cells.normal()(values[p]), lower.cells))
      maker.add(write);
  }
  return std::move(maker).finish();
}

}  // namespace proust::synth
