#include "synth/space/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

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

// The parts of a key count with factors that are far apart modulo the size, and prime to it.
Term stripe_of(Term key, const KeyFamily& family, std::int64_t stripes) {
  smt::TermStore& store = key.store();
  auto step = static_cast<std::int64_t>(static_cast<double>(stripes) * 0.618) + 1;
  while (std::gcd(step, stripes) != 1) ++step;
  Term sum = store.integer(0);
  std::int64_t factor = 1;
  for (const Term number : smt::Substitution({family.key}, {key})(family.numbers)) {
    sum = sum + store.integer(factor) * number;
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

Term any_stripe_of(Term key, const KeyFamily& family, std::int64_t stripes) {
  Terms operands{key};
  if (family.stand_in->domain != std::vector{key->sort}) {
    operands.clear();
    for (std::size_t f = 0; f < family.numbers.size(); ++f) operands.push_back(field(key, 0, f));
  }
  const Term stripe = call(family.stand_in, operands);
  return ite(between(0, stripe, stripes - 1), stripe, key.store().integer(0));
}

Row placed_row(const Space& space, const Region& region, const Candidate& candidate, Term base,
               Term (*stripe)(Term, const KeyFamily&, std::int64_t)) {
  const MethodSpace& method = space.methods[candidate.method];
  const Slot& slot = candidate.slot;
  const auto place = [&](std::size_t position) {
    const Term key = method.keys[position].term;
    return base + (region.kind == Region::Kind::ordered
                       ? bucket_of(key, space.key_range, region.size)
                       : stripe(key, space.families[region.family], region.size));
  };
  Term guard = method.guards[candidate.guard].formula;
  for (const std::optional<std::size_t> end : {slot.low, slot.high}) {
    if (end && !method.keys[*end].defined.is_true())
      guard = conjunction(guard.store(), smt::conjuncts(method.keys[*end].defined && guard));
  }
  if (slot.low && slot.high && !slot.is_point())
    guard = guard && le(method.keys[*slot.low].term, method.keys[*slot.high].term);
  return {candidate.method, candidate.mode, guard, slot.low ? place(*slot.low) : base,
          slot.high ? place(*slot.high) : base + (region.size - 1)};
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

Row row_of(const verify::Model& model, const Space& space, const Layout& layout, const Candidate& candidate,
           std::int64_t first) {
  for (std::size_t r = 0; r < candidate.slot.region; ++r) first += layout[r].size;
  return placed_row(space, layout[candidate.slot.region], candidate, model.store->integer(first), stripe_of);
}

verify::Table table_with_any_stripes(const verify::Model& model, const Space& space, const Layout& layout,
                                     const std::vector<Candidate>& rows) {
  std::vector<Row> placed;
  for (const Candidate& row : rows) {
    Region region = layout[row.slot.region];
    if (region.kind == Region::Kind::striped) region.size = Region::max_buckets;
    const Term base = model.store->integer(Integer::from_size(row.slot.region) * Region::max_buckets);
    placed.push_back(placed_row(space, region, row, base, any_stripe_of));
  }
  constexpr std::int64_t usual_regions = 16;  // Keeps the formulas of one layout those of the next.
  return table_of(model, std::max(std::ssize(layout), usual_regions) * Region::max_buckets, placed);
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

}  // namespace proust::synth
