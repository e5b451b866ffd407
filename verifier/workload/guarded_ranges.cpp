#include "verifier/workload/guarded_ranges.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "verifier/smt/eval/evaluate.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/dependence.hpp"
#include "verifier/smt/term/traverse.hpp"
#include "verifier/workload/effects.hpp"

namespace proust::verify {
namespace {

using smt::Op;
using smt::SortKind;

constexpr std::size_t most_bits_of_a_bound = 52;

// A missing end is open.
struct Hull {
  std::optional<std::int64_t> low{};
  std::optional<std::int64_t> high{};
};

// Finds the values of an argument for which a method does more than to turn the call away.
class GuardReader {
 public:
  GuardReader(const Model& model, const Method& method, smt::Interpretation constants)
      : opaque_(smt::concat(smt::concat(model.state, model.next), method.results)),
        values_(std::move(constants)) {
    const Effects effects = effects_of(model, method);
    outputs_ = effects.results;
    for (const Effects::Change& change : effects.changes) outputs_.push_back(eq(change.before, change.after));
    for (const Term part : smt::subterms(outputs_)) {
      const auto is_number = [](Term arg) { return arg.is(SortKind::Int) || arg.is(SortKind::BitVec); };
      if (part.is(SortKind::Bool) && part->open.empty() && !part.is(Op::Forall) && !part.is(Op::Apply) &&
          std::ranges::any_of(part->args, is_number))
        comparisons_.emplace_back(part, smt::variables(part));
    }
  }

  [[nodiscard]] const Terms& outputs() const { return outputs_; }

  // Of `arg`, or with a `base`, of its distance from that.
  Hull live_hull(Term arg, Term base = {}, std::int64_t base_value = 0) {
    const Terms subject = base.is_null() ? Terms{arg} : Terms{arg, base};
    Terms atoms;
    for (const auto& [atom, variables] : comparisons_) {
      if (std::ranges::is_permutation(variables, subject)) atoms.push_back(atom);
    }
    if (!base.is_null()) values_.set(base, {base->sort, base_value});
    const std::set<std::int64_t> points = points_near_bounds(arg, atoms);
    std::vector<std::int64_t> live;
    for (const std::int64_t point : points) {
      values_.set(arg, {arg->sort, point});
      if (is_live(atoms)) live.push_back(point);
    }
    Hull hull;
    if (!live.empty() && live.front() != *points.begin()) hull.low = live.front() - base_value;
    if (!live.empty() && live.back() != *points.rbegin()) hull.high = live.back() - base_value;
    return hull;
  }

 private:
  std::set<std::int64_t> points_near_bounds(Term arg, const Terms& atoms) {
    Terms bounds;
    for (const Term atom : atoms) {
      if (arg.is(SortKind::Int)) {
        bounds = smt::concat(bounds, smt::dependence_on(arg, atom).boundaries);
      } else {
        std::ranges::copy_if(atom->args, std::back_inserter(bounds),
                             [arg](Term side) { return !mentions(side, {arg}); });
      }
    }
    std::set<std::int64_t> points;
    for (const smt::Value& bound : evaluator_(bounds, values_)) {
      if (bound.number().bit_length() > most_bits_of_a_bound) continue;
      for (const std::int64_t step : {-1, 0, 1}) {
        const Integer point = bound.number() + step;
        if (smt::Value(arg->sort, point).number() == point) points.insert(point.to_int64().value());
      }
    }
    return points;
  }

  // With these atoms settled, the call still reads or changes the state.
  bool is_live(const Terms& atoms) {
    smt::Substitution settled;
    for (const Term atom : atoms) settled.bind(atom, atom.store().boolean(evaluator_(atom, values_).truth()));
    return std::ranges::any_of(settled(outputs_), [this](Term output) { return mentions(output, opaque_); });
  }

  Terms opaque_;
  Terms outputs_;
  std::vector<std::pair<Term, Terms>> comparisons_;  // With their variables.
  smt::Interpretation values_;
  smt::Evaluator evaluator_;
};

// No more values than `usual` has, and as near to those as may be. Nothing if `usual` is nearly all within.
std::optional<KeyRange> range_within(Hull hull, KeyRange usual) {
  const std::int64_t span = usual.high - usual.low;
  if (hull.low.value_or(usual.low) <= usual.low + span / 20 &&
      hull.high.value_or(usual.high) >= usual.high - span / 20)
    return std::nullopt;
  if (hull.low && hull.high && *hull.high - *hull.low <= span) return KeyRange{*hull.low, *hull.high};
  if (hull.low && *hull.low > usual.low) return KeyRange{*hull.low, *hull.low + span};
  const std::int64_t high = hull.high.value();
  return KeyRange{high > usual.low ? usual.low : high - span, high};
}

// A component, a level of arrays within it, and a field of the key there.
using KeyPlace = std::array<std::size_t, 3>;

// Where the arguments serve as keys.
std::vector<std::pair<KeyPlace, std::size_t>> keyed_by(const Model& model, const Terms& args,
                                                       const Terms& outputs) {
  std::vector<std::pair<KeyPlace, std::size_t>> found;
  for (const Term part : smt::subterms(outputs)) {
    if (!part.is(Op::Select) && !part.is(Op::Store)) continue;
    std::size_t level = 0;
    Term array = part[0];
    for (; array.is(Op::Select) || array.is(Op::Store) || array.is(Op::Ite);
         array = array[array.is(Op::Ite) ? 1 : 0])
      level += array.is(Op::Select) ? 1U : 0U;
    const auto component =
        static_cast<std::size_t>(std::ranges::find(model.state, array) - model.state.begin());
    const Terms keys = part[1].is(Op::Construct) ? part[1]->args : Terms{part[1]};
    for (std::size_t k = 0; k < keys.size() && component < model.state.size(); ++k) {
      const auto arg = static_cast<std::size_t>(std::ranges::find(args, keys[k]) - args.begin());
      if (arg < args.size()) found.emplace_back(KeyPlace{component, level, k}, arg);
    }
  }
  return found;
}

std::optional<Offset> offset_from_earlier(GuardReader& reader, const Terms& args, std::size_t a,
                                          KeyRange usual) {
  for (std::size_t base = 0; base < a && args[a].is(SortKind::Int); ++base) {
    if (!args[base].is(SortKind::Int)) continue;
    const Hull near = reader.live_hull(args[a], args[base], usual.low);
    if (!near.low || !near.high || *near.high - *near.low >= usual.high - usual.low) continue;
    const Hull far = reader.live_hull(args[a], args[base], usual.high);
    if (near.low == far.low && near.high == far.high) return Offset{base, {*near.low, *near.high}};
  }
  return std::nullopt;
}

}  // namespace

Workload within_guards(const Model& model, Workload workload, const smt::Interpretation& constants) {
  if (!std::exchange(workload.follows_guards, false)) return workload;
  std::map<KeyPlace, KeyRange> valid_keys;
  std::vector<std::vector<std::pair<KeyPlace, std::size_t>>> places;
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    const Terms& args = model.methods[m].args;
    GuardReader reader(model, model.methods[m], constants);
    places.push_back(keyed_by(model, args, reader.outputs()));
    for (std::size_t a = 0; a < args.size(); ++a) {
      std::optional<KeyRange>& range = workload.arguments[m][a];
      if (range || !(args[a].is(SortKind::Int) || args[a].is(SortKind::BitVec))) continue;
      range = range_within(reader.live_hull(args[a]), workload.keys);
      workload.offsets[m][a] = offset_from_earlier(reader, args, a, workload.keys);
      for (const auto& [place, arg] : places.back()) {
        if (arg != a || !range) continue;
        KeyRange& known = valid_keys.try_emplace(place, *range).first->second;
        known = {std::min(known.low, range->low), std::max(known.high, range->high)};
      }
    }
  }
  // A method that need not check a key is asked about the same keys as those that do.
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    for (const auto& [place, arg] : places[m]) {
      if (valid_keys.contains(place) && !workload.arguments[m][arg])
        workload.arguments[m][arg] = valid_keys.at(place);
    }
  }
  return workload;
}

}  // namespace proust::verify
