#include "synth/space/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include <cmath>
#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

using verify::Mode;

std::vector<Slot> slots_in(const MethodSpace& method, const Region& region, std::size_t index) {
  constexpr std::size_t most_paired_keys = 4;  // Of more, only those that the model makes a range of.
  std::vector<std::size_t> keys;
  for (std::size_t k = 0; k < method.keys.size() && region.kind != Region::Kind::fixed; ++k) {
    if (method.keys[k].family == region.family) keys.push_back(k);
  }
  std::vector<Slot> slots;
  for (const std::size_t key : keys) {
    slots.push_back({index, key, key});
    if (region.kind != Region::Kind::ordered) continue;
    slots.insert(slots.end(), {{index, {}, key}, {index, key, {}}});
    for (const std::size_t other : keys) {
      if (other != key && keys.size() <= most_paired_keys) slots.push_back({index, key, other});
    }
  }
  for (const auto& [low, high] : method.ranges) {
    const Slot slot{index, low, high};
    if (std::ranges::count(keys, low) > 0 && std::ranges::count(slots, slot) == 0) slots.push_back(slot);
  }
  if (region.kind != Region::Kind::striped || method.rare) slots.push_back({index});
  return slots;
}

std::vector<Mode> modes_in(const Space& space, const MethodSpace& method, const Region& region) {
  if (!space.updates) return {Mode::rd, Mode::wr};
  // Swapping rd and up throughout a region changes no conflict, so readers may as well be the ones that read.
  if (method.pure && region.kind != Region::Kind::fixed) return {Mode::rd};
  return {Mode::rd, Mode::wr, Mode::up};
}

std::int64_t bucket_width(verify::KeyRange range, std::int64_t buckets) {
  return (static_cast<std::int64_t>(range.size()) + buckets - 1) / buckets;
}

// Monotone, and onto every bucket, so that a range of keys maps exactly onto a range of buckets.
Term bucket_of(Term key, verify::KeyRange range, std::int64_t buckets) {
  smt::TermStore& store = key.store();
  const std::int64_t width = bucket_width(range, buckets);
  const Term inside = make(smt::Op::Div, {key - range.low, store.integer(width)});
  return ite(lt(key, store.integer(range.low)), store.integer(0),
             ite(lt(key, store.integer(range.low + width * buckets)), inside, store.integer(buckets - 1)));
}

// The parts of a key count with factors that are far apart modulo the size, and prime to it. The last
// counts once, so that a range along it is a run of stripes.
Term stripe_of(Term key, const KeyFamily& family, std::int64_t stripes) {
  smt::TermStore& store = key.store();
  auto step = static_cast<std::int64_t>(static_cast<double>(stripes) * 0.618) + 1;
  while (std::gcd(step, stripes) != 1) ++step;
  Term sum = store.integer(0);
  std::int64_t factor = 1;
  const Terms numbers = smt::Substitution({family.key}, {key})(family.numbers);
  for (std::size_t n = numbers.size(); n-- > 0;) {
    sum = store.integer(factor) * numbers[n] + sum;
    factor = factor * step % stripes;
  }
  // A key that was unwrapped has been tested, so wrapping it again gives what it came from.
  sum = smt::rewrite(sum, [key](Term part) {
    const bool rewraps = part.is(smt::Op::Construct) && part->args == Terms{key} && key.is(smt::Op::Field) &&
                         key[0]->sort == part->sort && key->indices[0] == part->indices[0];
    return rewraps ? key[0] : part;
  });
  return make(smt::Op::Mod, {sum, store.integer(stripes)});
}

Term last_part(const Space& space, const MethodSpace::Key& key) {
  const std::size_t parts = space.families[key.family].numbers.size();
  return parts == 1 ? key.term : field(key.term, 0, parts - 1);
}

constexpr std::size_t max_freely_combined = 3;

Layout key_regions(const Space& space) {
  Layout options;
  for (std::size_t f = 0; f < space.families.size(); ++f) {
    options.push_back({Region::Kind::striped, f});
    if (space.families[f].ordered) options.push_back({Region::Kind::ordered, f});
  }
  return options;
}

std::vector<Layout> key_region_sets(const Space& space) {
  const Layout options = key_regions(space);
  std::vector<Layout> sets(1);
  if (options.size() <= max_freely_combined) {
    for (const Region& option : options) {
      for (std::size_t i = 0, known = sets.size(); i < known; ++i)
        sets.emplace_back(Layout(sets[i])).push_back(option);
    }
  } else {
    for (const Region& option : options) sets.push_back({option});
    sets.push_back(options);
  }
  // Two regions for one family keep apart two things that go by the same key, such as presence and value.
  if (options.size() == 1) sets.push_back({options[0], options[0]});
  std::ranges::stable_sort(sets, {}, &Layout::size);
  return sets;
}

}  // namespace

std::vector<Candidate> candidates_for(const Space& space, const Layout& layout) {
  std::vector<Candidate> candidates;
  for (std::size_t m = 0; m < space.methods.size(); ++m) {
    const MethodSpace& method = space.methods[m];
    for (std::size_t r = 0; r < layout.size(); ++r) {
      if (!layout[r].users.empty() && !std::ranges::binary_search(layout[r].users, m)) continue;
      for (const Slot& slot : slots_in(method, layout[r], r)) {
        for (const Mode mode : modes_in(space, method, layout[r])) {
          for (std::size_t guard = 0; guard < method.guards.size(); ++guard)
            candidates.push_back({m, mode, guard, slot});
        }
      }
    }
  }
  return candidates;
}

Term guard_of(const Space& space, const Candidate& candidate) {
  const MethodSpace& method = space.methods[candidate.method];
  const Slot& slot = candidate.slot;
  Term guard = method.guards[candidate.guard].formula;
  for (const std::optional<std::size_t> end : {slot.low, slot.high}) {
    if (end && !method.keys[*end].defined.is_true())
      guard = conjunction(guard.store(), smt::conjuncts(method.keys[*end].defined && guard));
  }
  if (!slot.low || !slot.high || slot.is_point()) return guard;
  return guard && le(last_part(space, method.keys[*slot.low]), last_part(space, method.keys[*slot.high]));
}

std::vector<Row> rows_of(const Space& space, const Layout& layout, const Candidate& candidate,
                         std::int64_t first) {
  const auto& [region_index, low, high] = candidate.slot;
  for (std::size_t r = 0; r < region_index; ++r) first += layout[r].size;
  const Region& region = layout[region_index];
  const std::vector<MethodSpace::Key>& keys = space.methods[candidate.method].keys;
  const Term guard = guard_of(space, candidate);
  const Term top = guard.store().integer(region.size - 1);
  const Term bottom = guard.store().integer(0);
  const auto row = [&](Term when, Term from, Term to) {
    return Row{candidate.method, candidate.mode, when, from + first, to + first};
  };
  const auto place = [&](std::size_t key) {
    return region.kind == Region::Kind::ordered
               ? bucket_of(keys[key].term, space.key_range, region.size)
               : stripe_of(keys[key].term, space.families[region.family], region.size);
  };
  if (region.kind != Region::Kind::striped || low == high)
    return {row(guard, low ? place(*low) : bottom, high ? place(*high) : top)};
  const Term start = place(low.value());
  const Term end = start + (last_part(space, keys[high.value()]) - last_part(space, keys[*low]));
  const auto at_most_top = [top](Term stripe) { return ite(lt(stripe, top), stripe, top); };
  const Row straight = row(guard, start, at_most_top(end));
  const Row wrapped = row(guard && lt(top, end), bottom, at_most_top(end - region.size));
  if (wrapped == straight) return {straight};
  return {straight, wrapped};
}

std::int64_t least_size(const Layout& layout) {
  std::int64_t size = 0;
  for (const Region& region : layout) size += region.kind == Region::Kind::fixed ? 1 : Region::min_size;
  return size;
}

Integer offset_of(const Integer& key, const Space& space, const Region& region) {
  if (region.kind != Region::Kind::ordered) return key % region.size;
  return std::clamp<Integer>((key - space.key_range.low) / bucket_width(space.key_range, region.size), 0,
                             region.size - 1);
}

bool share_locations(Layout& layout, const std::vector<double>& pressure, std::int64_t locations) {
  for (Region& region : layout) {
    region.size = region.kind == Region::Kind::fixed ? 1 : Region::min_size;
    locations -= region.size;
  }
  // Always feeding the region that gains most is optimal for a sum of convex costs; big steps keep it quick.
  while (locations > 0) {
    Region* neediest = nullptr;
    double best_gain = -1;
    for (std::size_t r = 0; r < layout.size(); ++r) {
      const auto size = static_cast<double>(layout[r].size);
      const bool full = layout[r].kind == Region::Kind::fixed ||
                        (layout[r].kind == Region::Kind::ordered && layout[r].size == Region::max_buckets);
      const double gain = pressure[r] / (size * (size + 1));
      if (full || gain <= best_gain) continue;
      neediest = &layout[r];
      best_gain = gain;
    }
    if (neediest == nullptr) break;
    const std::int64_t step = std::min(locations, 1 + neediest->size / 1024);
    neediest->size += step;
    locations -= step;
  }
  return locations >= 0;
}

std::string describe(const Layout& layout) {
  std::vector<std::string> parts;
  if (const auto fixed = std::ranges::count(layout, Region::Kind::fixed, &Region::kind); fixed > 0) {
    parts.push_back(fmt::format("{} fixed", fixed));
  }
  for (const Region& region : layout) {
    if (region.kind == Region::Kind::fixed) continue;
    parts.push_back(fmt::format("{} {}", region.size,
                                region.kind == Region::Kind::striped ? "stripes" : "ordered buckets"));
  }
  return parts.empty() ? "no locations" : join(parts, ", ");
}

std::vector<Layout> layouts_with(const Space& space, std::size_t fixed, std::int64_t locations) {
  std::vector<Layout> layouts;
  for (Layout layout : key_region_sets(space)) {
    layout.insert(layout.begin(), fixed, Region{});
    if (!layout.empty() && share_locations(layout, std::vector<double>(layout.size(), 1), locations))
      layouts.push_back(layout);
  }
  return layouts;
}

std::vector<Layout> layouts_near(const Space& space, Layout layout, std::int64_t locations) {
  constexpr std::int64_t parts_of_a_newcomer = 6;  // It gets about one in this many locations.
  for (Region& region : layout) region.users.clear();
  std::vector<Layout> layouts{layout};
  const auto add = [&](Layout changed) {
    std::ranges::stable_sort(changed, {},
                             [](const Region& region) { return region.kind != Region::Kind::fixed; });
    std::vector<double> pressure;  // Such that the regions keep their proportions.
    for (const Region& region : changed) pressure.push_back(std::pow(static_cast<double>(region.size), 2));
    if (share_locations(changed, pressure, locations)) layouts.push_back(std::move(changed));
  };
  for (std::size_t r = 0; r < layout.size(); ++r) {
    Layout fewer = layout;
    fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(r));
    add(std::move(fewer));
  }
  Layout options = key_regions(space);
  options.emplace_back();
  for (Region option : options) {
    const auto is_alike = [&](const Region& region) {
      return region.kind == option.kind && region.family == option.family;
    };
    if (option.kind != Region::Kind::fixed && std::ranges::any_of(layout, is_alike)) continue;
    option.size = locations / parts_of_a_newcomer;
    Layout more = layout;
    more.push_back(option);
    add(std::move(more));
  }
  return layouts;
}

}  // namespace proust::synth
