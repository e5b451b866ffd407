#include "synth/search/seed.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace proust::synth {
namespace {

using verify::Mode;

constexpr MethodSpace::Range no_keys{SIZE_MAX, SIZE_MAX};

// A region, with what each method does there.
struct Claim {
  Region region;
  std::map<std::pair<std::size_t, MethodSpace::Range>, Mode> modes{};  // By method and keys.

  void add(std::size_t method, std::optional<MethodSpace::Range> keys, Mode mode) {
    const auto [entry, is_new] = modes.try_emplace({method, keys.value_or(no_keys)}, mode);
    if (entry->second != mode) entry->second = Mode::wr;
  }
};

struct User {
  std::size_t method;
  MethodSpace::Use use;
};

// A use of a whole array meets the uses of single keys on two fixed locations, as with intention locks.
std::vector<Claim> claims_for(const Space& space, const std::vector<User>& users, bool striped) {
  const auto is_keyed = [striped](const User& user) { return striped && user.use.keys; };
  const auto writes_all = [&](const User& user) { return !is_keyed(user) && user.use.changes; };
  Claim stripes{{Region::Kind::striped}};
  Claim changes{};
  Claim looks{};
  for (const User& user : users) {
    const Mode mode = user.use.changes ? Mode::wr : Mode::rd;
    if (is_keyed(user)) {
      stripes.region.family = space.methods[user.method].keys[user.use.keys.value().first].family;
      stripes.add(user.method, user.use.keys, mode);
      if (user.use.changes) changes.add(user.method, {}, space.updates ? Mode::up : Mode::wr);
      looks.add(user.method, {}, Mode::rd);
    } else {
      changes.add(user.method, {}, mode);
      if (user.use.changes) looks.add(user.method, {}, Mode::wr);
    }
  }
  std::vector<Claim> claims;
  if (!std::ranges::all_of(users, is_keyed)) claims.push_back(changes);
  if (!stripes.modes.empty() && std::ranges::any_of(users, writes_all)) claims.push_back(looks);
  if (!stripes.modes.empty()) claims.push_back(stripes);
  for (Claim& claim : claims) {
    std::set<std::size_t> methods;
    for (const User& user : users) methods.insert(user.method);
    claim.region.users.assign(methods.begin(), methods.end());
  }
  return claims;
}

// Fixed regions come first. Components that are always used alike share a region.
std::vector<Claim> claims_for(const Space& space, bool striped, bool fine) {
  std::map<std::size_t, std::vector<User>> by_component;
  for (std::size_t m = 0; m < space.methods.size(); ++m) {
    for (MethodSpace::Use use : space.methods[m].uses) {
      use.changes = use.changes && !space.methods[m].pure;
      if (fine) use.keys = use.fine_keys;
      by_component[use.component].push_back({m, use});
    }
  }
  std::vector<Claim> claims;
  for (const auto& [component, users] : by_component) {
    if (std::ranges::none_of(users, [](const User& user) { return user.use.changes; })) continue;
    for (const Claim& claim : claims_for(space, users, striped)) {
      const auto same = [&](const Claim& other) {
        return other.region == claim.region && other.modes == claim.modes;
      };
      if (std::ranges::none_of(claims, same)) claims.push_back(claim);
    }
  }
  std::ranges::stable_sort(claims, {}, [](const Claim& claim) { return claim.region.kind; });
  return claims;
}

// Merges fixed regions until at most `most` are left, which only adds conflicts.
void fold(std::vector<Claim>& claims, std::size_t fixed, std::size_t most) {
  for (std::size_t r = most; r < fixed; ++r) {
    Claim& kept = claims[r % most];
    for (const auto& [where, mode] : claims[r].modes) kept.add(where.first, {}, mode);
    kept.region.users.clear();
  }
  if (fixed > most)
    claims.erase(claims.begin() + static_cast<std::ptrdiff_t>(most),
                 claims.begin() + static_cast<std::ptrdiff_t>(fixed));
}

}  // namespace

Design seed_of(const Space& space, std::int64_t locations, bool fine) {
  const auto is_fixed = [](const Claim& claim) { return claim.region.kind == Region::Kind::fixed; };
  std::vector<Claim> claims = claims_for(space, true, fine);
  std::int64_t fixed = std::ranges::count_if(claims, is_fixed);
  std::int64_t room = locations - Region::min_size * (std::ssize(claims) - fixed);
  if (room < std::min<std::int64_t>(fixed, 1)) {
    claims = claims_for(space, false, fine);
    fixed = std::ssize(claims);
    room = locations;
  }
  // Where there is not enough for all, the stripes get half.
  if (fixed > room && fixed < std::ssize(claims))
    room = std::max<std::int64_t>(std::min(room, locations / 2), 1);
  fold(claims, static_cast<std::size_t>(fixed), static_cast<std::size_t>(room));

  Design design;
  for (Claim& claim : claims) {
    for (const auto& [where, mode] : claim.modes) {
      Slot slot{design.layout.size()};
      if (where.second != no_keys) slot = {slot.region, where.second.first, where.second.second};
      design.rows.push_back({where.first, mode, 0, slot});
    }
    if (claim.region.users.size() == space.methods.size()) claim.region.users.clear();
    design.layout.push_back(claim.region);
  }
  std::ranges::stable_sort(design.rows, {}, &Candidate::method);
  share_locations(design.layout, std::vector<double>(design.layout.size(), 1), locations);
  return design;
}

}  // namespace proust::synth
