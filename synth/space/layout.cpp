#include "synth/space/layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using verify::Mode;

std::vector<Slot> slots_in(const MethodSpace& method, const Region& region, std::size_t index) {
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
      if (other != key) slots.push_back({index, key, other});
    }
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

}  // namespace

std::vector<Candidate> candidates_for(const Space& space, const Layout& layout) {
  std::vector<Candidate> candidates;
  for (std::size_t m = 0; m < space.methods.size(); ++m) {
    const MethodSpace& method = space.methods[m];
    for (std::size_t r = 0; r < layout.size(); ++r) {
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

Row row_of(const verify::Model& model, const Space& space, const Layout& layout, const Candidate& candidate) {
  smt::TermStore& store = *model.store;
  const MethodSpace& method = space.methods[candidate.method];
  const Slot& slot = candidate.slot;
  const Region& region = layout[slot.region];
  std::int64_t base = 0;
  for (std::size_t r = 0; r < slot.region; ++r) base += layout[r].size;
  const auto place = [&](std::size_t position) {
    const Term key = method.keys[position].term;
    if (region.kind == Region::Kind::ordered) return bucket_of(key, space.key_range, region.size) + base;
    const smt::Function* hash = space.families[region.family].hash;
    return make(smt::Op::Mod, {hash == nullptr ? key : call(hash, {key}), store.integer(region.size)}) + base;
  };
  Term guard = method.guards[candidate.guard].formula;
  if (slot.low && slot.high && !slot.is_point())
    guard = guard && le(method.keys[*slot.low].term, method.keys[*slot.high].term);
  return {candidate.method, candidate.mode, guard, slot.low ? place(*slot.low) : store.integer(base),
          slot.high ? place(*slot.high) : store.integer(base + region.size - 1)};
}

Integer offset_of(const Integer& key, const Space& space, const Region& region) {
  if (region.kind != Region::Kind::ordered) return key % region.size;
  return std::clamp<Integer>((key - space.key_range.low) / bucket_width(space.key_range, region.size), 0,
                             region.size - 1);
}

bool share_locations(Layout& layout, const std::vector<double>& pressure, std::int64_t locations) {
  for (Region& region : layout) {
    region.size = region.kind == Region::Kind::fixed ? 1 : 2;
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

}  // namespace proust::synth
