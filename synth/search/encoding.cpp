#include "synth/search/encoding.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace proust::synth {
namespace {

bool in_order(const smt::Value* low, const smt::Value* high) {
  return low == nullptr || high == nullptr || *low <= *high;
}

std::vector<Penalty> paid_by(const Design& design, const Space& space, const Demand& demand) {
  Formula unused;
  return Encoding(space, design.layout, design.rows, Literals(design.rows.size()), unused).penalties(demand);
}

smt::Value moved_by(const smt::Value& key, std::int64_t step) {
  smt::Value last(last_part(key).sort(), last_part(key).number() + step);
  if (key.sort() == last.sort()) return last;
  smt::Values parts = key.fields();
  parts.back() = last;
  return smt::Value::datatype(key.sort(), 0, std::move(parts));
}

}  // namespace

Encoding::Encoding(const Space& space, const Layout& layout, const std::vector<Candidate>& candidates,
                   Literals chosen, Formula& formula)
    : space_(space),
      layout_(layout),
      candidates_(candidates),
      chosen_(std::move(chosen)),
      formula_(formula),
      groups_(space.methods.size()) {
  for (std::size_t c = 0; c < candidates.size(); ++c) {
    std::vector<Group>& groups = groups_[candidates[c].method];
    const auto known = std::ranges::find(groups, candidates[c].slot, &Group::slot);
    (known == groups.end() ? groups.emplace_back(Group{candidates[c].slot}) : *known).candidates.push_back(c);
  }
}

// The solver first tries to make it false if it is `seldom` true, and true otherwise.
Literal Encoding::any(Literals ways, bool seldom) {
  if (std::ranges::count(ways, Literal::constant(true)) > 0) return Literal::constant(true);
  std::erase(ways, Literal::constant(false));
  std::ranges::sort(ways);
  ways.erase(std::unique(ways.begin(), ways.end()), ways.end());
  if (ways.size() <= 1) return ways.empty() ? Literal::constant(false) : ways.front();
  const auto [gate, is_new] = gates_.try_emplace(ways);
  if (!is_new) return gate->second;
  gate->second = seldom ? formula_.fresh() : !formula_.fresh();
  for (const Literal way : ways) formula_.add({!way, gate->second});
  ways.push_back(!gate->second);
  formula_.add(std::move(ways));
  return gate->second;
}

const std::vector<Encoding::Use>& Encoding::uses(std::size_t method, const Valuation& valuation) {
  const auto [entry, is_new] = uses_.try_emplace({method, valuation});
  if (!is_new) return entry->second;
  for (const Group& group : groups_[method]) {
    Literals observing;
    Literals modifying;
    for (const std::size_t c : group.candidates) {
      if (!space_.methods[method].guards[candidates_[c].guard].holds(valuation)) continue;
      if (observes(candidates_[c].mode)) observing.push_back(chosen_[c]);
      if (modifies(candidates_[c].mode)) modifying.push_back(chosen_[c]);
    }
    if (!observing.empty() || !modifying.empty())
      entry->second.push_back({&group, any(observing), any(modifying)});
  }
  return entry->second;
}

std::optional<Encoding::Extent> Encoding::extent(const Slot& slot, const View& view) {
  if ((slot.low && !view.has_key(*slot.low)) || (slot.high && !view.has_key(*slot.high))) return std::nullopt;
  const Extent keys{slot.low ? &view.keys[*slot.low] : nullptr, slot.high ? &view.keys[*slot.high] : nullptr};
  return keys.low == keys.high || in_order(keys.low, keys.high) ? std::optional(keys) : std::nullopt;
}

Literal Encoding::clash(const Use& a, const Use& b) {
  const auto [entry, is_new] = clashes_.try_emplace({a.observes, a.modifies, b.observes, b.modifies});
  if (is_new) entry->second = any({both(a.modifies, b.observes), both(a.observes, b.modifies)});
  return entry->second;
}

// Visits each two uses of one region, and tells whether they have a key in common.
template <class Visit>
void Encoding::for_each_meeting(const View& a, const View& b, Visit visit) {
  const std::vector<Use>& others = uses(b.method, b.valuation);
  for (const Use& x : uses(a.method, a.valuation)) {
    const std::optional<Extent> p = extent(x.group->slot, a);
    for (const Use& y : others) {
      if (!p || x.group->slot.region != y.group->slot.region) continue;
      if (const std::optional<Extent> q = extent(y.group->slot, b))
        visit(x, y, in_order(p->low, q->high) && in_order(q->low, p->high));
    }
  }
}

Literal Encoding::conflict(const View& a, const View& b) {
  Literals ways;
  for_each_meeting(a, b, [&](const Use& x, const Use& y, bool overlap) {
    if (overlap) ways.push_back(clash(x, y));
  });
  return any(std::move(ways));
}

// Footprints can only change at the keys, or next to them. A missing point is any other key.
std::vector<std::optional<smt::Value>> Encoding::turning_points(std::size_t region, const View& before,
                                                                const View& after) const {
  const auto& [kind, family, size, users] = layout_[region];
  std::vector<std::optional<smt::Value>> points;
  for (const View* view : {&before, &after}) {
    for (std::size_t k = 0; k < view->keys.size() && kind != Region::Kind::fixed; ++k) {
      if (space_.methods[view->method].keys[k].family != family || !view->has_key(k)) continue;
      points.emplace_back(view->keys[k]);
      if (kind != Region::Kind::ordered && !space_.families[family].ranged) continue;
      for (const std::int64_t step : {-1, 1}) points.emplace_back(moved_by(view->keys[k], step));
    }
  }
  if (points.empty() || kind != Region::Kind::ordered) points.emplace_back();
  return points;
}

Literal Encoding::moves(const View& before, const View& after) {
  Literals differences;
  for (std::size_t r = 0; r < layout_.size(); ++r) {
    for (const std::optional<smt::Value>& point : turning_points(r, before, after)) {
      const auto used_there = [&](const View& view, Literal Use::* how) {
        Literals ways;
        for (const Use& use : uses(view.method, view.valuation)) {
          const Slot& slot = use.group->slot;
          const std::optional<Extent> keys = slot.region == r ? extent(slot, view) : std::nullopt;
          if (!keys) continue;
          if (point ? in_order(keys->low, &*point) && in_order(&*point, keys->high) : !slot.low && !slot.high)
            ways.push_back(use.*how);
        }
        return any(std::move(ways));
      };
      for (const auto how : {&Use::observes, &Use::modifies}) {
        const Literal then = used_there(before, how);
        const Literal now = used_there(after, how);
        if (then != now) differences.insert(differences.end(), {both(then, !now), both(!then, now)});
      }
    }
  }
  return any(std::move(differences));
}

// If the calls do not commute, the state refutes a table under either clause.
Literal Encoding::obeys(const Lesson& lesson) {
  const Literal before = conflict(lesson.first, lesson.second);
  const Literal met = both(before, conflict(lesson.first, lesson.second_after_first));
  if (lesson.clause != verify::Clause::stable || met == Literal::constant(true)) return met;
  return any({!moves(lesson.second, lesson.second_after_first), met}, false);
}

double Encoding::width(const Group& group, const View& view) const {
  const Slot& slot = group.slot;
  if (!extent(slot, view)) return 0;
  if (slot.low && slot.high && view.keys[*slot.low] == view.keys[*slot.high]) return 1;
  if (layout_[slot.region].kind == Region::Kind::striped) return group.stripes;
  const auto size = static_cast<double>(layout_[slot.region].size);
  return slot.low && slot.high ? (size + 2) / 3 : slot.low || slot.high ? (size + 1) / 2 : size;
}

std::size_t Encoding::work(const Demand& demand) const {
  std::size_t steps = candidates_.size();
  for (const Demand::Commuting& pair : demand.pairs)
    steps += groups_[pair.first.method].size() * groups_[pair.second.method].size();
  return steps;
}

std::vector<Penalty> Encoding::penalties(const Demand& demand) {
  std::vector<Penalty> all;
  const auto charge = [&all](Literal when, Cost cost, std::optional<std::size_t> region = {}) {
    if (when != Literal::constant(false) && cost != Cost{}) all.push_back({when, cost, region});
  };
  std::vector<double> chances;
  for (const Region& region : layout_) chances.push_back(collision_chance(demand, space_, region));
  for (std::size_t m = 0; m < groups_.size(); ++m) {
    for (Group& group : groups_[m]) {
      const Region& region = layout_[group.slot.region];
      if (region.kind == Region::Kind::striped)
        group.stripes = stripes_taken(demand, space_, region, m, group.slot);
    }
  }
  for (const Demand::Commuting& pair : demand.pairs) {
    const double weight = pair.share / demand.grain;
    if (std::llround(weight) == 0) continue;
    charge(conflict(pair.first, pair.second), {.false_conflicts = std::llround(weight)});
    for_each_meeting(pair.first, pair.second, [&](const Use& x, const Use& y, bool overlap) {
      const std::size_t region = x.group->slot.region;
      const double chance = std::min(1.0, chances[region] * (x.group->stripes + y.group->stripes - 1));
      const std::int64_t cost = overlap ? 0 : std::llround(weight * chance);
      if (cost > 0) charge(clash(x, y), {.false_conflicts = cost}, region);
    });
  }
  for (const auto& [view, share, idle] : demand.calls) {
    // A common call that changes the state should say so, and not save a row by only reading.
    constexpr double common_share = 0.005;
    Literals ways_to_modify;
    for (const Use& use : uses(view.method, view.valuation)) ways_to_modify.push_back(use.modifies);
    if (!idle && share >= common_share) charge(!any(ways_to_modify, false), {.size = 12});
    for (const Use& use : uses(view.method, view.valuation)) {
      // A call that modifies a location counts as an update, and wakes those who wait. That is worth a row.
      if (idle) charge(use.modifies, {.size = 12});
      charge(any({use.observes, use.modifies}),
             {.locations = std::llround(share * width(*use.group, view) * Cost::per_location)});
    }
  }
  for (std::size_t c = 0; c < candidates_.size(); ++c) {
    const MethodSpace& method = space_.methods[candidates_[c].method];
    const auto literals = std::ssize(method.guards[candidates_[c].guard].literals);
    // The runtime is cheapest when readers only observe and writers modify, so that breaks ties.
    const int unnatural = method.pure != modifies(candidates_[c].mode) ? 0 : method.pure ? 4 : 1;
    // In a case that the sample missed, every mode looks free, so the weaker ones come first.
    const auto meets_guard = [&](const Demand::Calls& calls) {
      return calls.view.method == candidates_[c].method &&
             method.guards[candidates_[c].guard].holds(calls.view.valuation);
    };
    const bool unpriced =
        candidates_[c].mode == verify::Mode::wr && std::ranges::none_of(demand.calls, meets_guard);
    charge(chosen_[c], {.size = 4 + 2 * literals + unnatural + (unpriced ? 1 : 0)});
  }
  return all;
}

std::vector<double> pressure_of(const Design& design, const Space& space, const Demand& demand) {
  std::vector<double> pressure(design.layout.size());
  for (const Penalty& penalty : paid_by(design, space, demand)) {
    if (!penalty.collision_in) continue;
    const std::size_t r = *penalty.collision_in;
    pressure[r] +=
        static_cast<double>(penalty.cost.false_conflicts) * static_cast<double>(design.layout[r].size);
  }
  return pressure;
}

Cost cost_of(const Design& design, const Space& space, const Demand& demand) {
  Cost total;
  for (const Penalty& penalty : paid_by(design, space, demand)) total = total + penalty.cost;
  return total;
}

std::vector<bool> obeys(const Design& design, const Space& space, std::span<const Lesson> lessons) {
  Formula unused;
  Encoding encoding(space, design.layout, design.rows, Literals(design.rows.size()), unused);
  std::vector<bool> obeyed;
  for (const Lesson& lesson : lessons) obeyed.push_back(encoding.obeys(lesson) == Literal::constant(true));
  return obeyed;
}

Design fitted(Design design, const Space& space, const Demand& demand, std::int64_t locations) {
  for (std::size_t r = design.layout.size(); r-- > 0;) {
    if (std::ranges::any_of(design.rows, [r](const Candidate& row) { return row.slot.region == r; }))
      continue;
    design.layout.erase(design.layout.begin() + static_cast<std::ptrdiff_t>(r));
    for (Candidate& row : design.rows) row.slot.region -= row.slot.region > r ? 1 : 0;
  }
  design.cost = cost_of(design, space, demand);
  Design resized = design;
  share_locations(resized.layout, pressure_of(design, space, demand), locations);
  resized.cost = cost_of(resized, space, demand);
  return resized.cost <= design.cost ? resized : design;
}

}  // namespace proust::synth
