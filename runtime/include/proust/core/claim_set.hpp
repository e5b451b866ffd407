// The locations that one attempt has used, and how. Claims decides what may come in, and checks it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "proust/core/location.hpp"
#include "proust/support/address_map.hpp"

namespace proust::PROUST_BUILD::detail {

// What one call asks of one location.
struct Claim {
  Sides sides;
  bool update = false;
  bool visible = false;     // it holds the location from now on
  bool repeatable = false;  // Repeats can make the call again
};

// Locations in the order of their use. They may repeat.
template <std::size_t capacity>
class RecentLocations {
 public:
  RecentLocations() = default;
  RecentLocations(const RecentLocations&) = delete;
  RecentLocations& operator=(const RecentLocations&) = delete;

  [[nodiscard]] bool empty() const noexcept { return newest_ == slots_.data(); }
  [[nodiscard]] bool full() const noexcept { return newest_ == last_; }
  [[nodiscard]] std::size_t size() const noexcept {
    return static_cast<std::size_t>(newest_ - slots_.data());
  }

  // A null lies before the oldest.
  [[nodiscard]] Location* const* newest() const noexcept { return newest_; }

  [[nodiscard]] bool contains(const Location& location) const noexcept {
    const std::span all(slots_.data() + 1, size());
    return std::find(all.begin(), all.end(), &location) != all.end();
  }

  void push(Location& location) noexcept { *++newest_ = &location; }
  void pop() noexcept { --newest_; }
  void clear() noexcept { newest_ = slots_.data(); }

  void remove_after(Location* const* mark, const Location& location) noexcept {
    newest_ = std::remove(slots_.data() + (mark - slots_.data()) + 1, newest_ + 1, &location) - 1;
  }

  // An empty list that is closed counts as full.
  void close() noexcept { last_ = slots_.data(); }
  void open() noexcept { last_ = &slots_.back(); }

 private:
  std::array<Location*, 1 + capacity> slots_{};
  Location** newest_ = slots_.data();
  Location** last_ = &slots_.back();
};

// The two usual claims, an optimistic read and a lazy write, only append a pointer. They get items when their
// list is full, or when someone needs to look a location up.
struct ClaimSet {
  AddressMap<Access> items;
  RecentLocations<hooks::miniature ? 2 : 32> writes;  // by updates, in mode `wr`
  RecentLocations<hooks::miniature ? 4 : 1024> reads;

  [[nodiscard]] std::size_t size() const noexcept { return items.size() + writes.size() + reads.size(); }

  // An item is repeatable for as long as only calls of that kind have used it.
  PROUST_INLINE Access& record(Location& location, Claim claim) {
    const Sides updating = claim.update ? claim.sides : Sides::none;
    return items.add_or_merge(
        {&location, nullptr, claim.sides, updating, Sides::none, claim.repeatable},
        [&](Access& known) PROUST_INLINE {
          if (claim.repeatable ? known.used == Sides::none : PROUST_RULE(keep_final_claims))
            known.repeatable = claim.repeatable;
          known.used = known.used | claim.sides;
          known.updating = known.updating | updating;
        });
  }

  // An update mostly follows a read of the same thing, for which its claim can then stand.
  PROUST_INLINE void absorb_read(const Location& location) noexcept {
    if (*reads.newest() == &location) reads.pop();
  }

  Access& index_newest_write() {
    Access& item = record(**writes.newest(), {Sides::both, true});
    writes.pop();
    return item;
  }

  [[gnu::noinline]] void index() {
    while (!writes.empty()) index_newest_write();
    for (; !reads.empty(); reads.pop()) record(**reads.newest(), {Sides::observes});
  }

  PROUST_INLINE void clear() noexcept {
    writes.clear();
    reads.clear();
    items.clear();
  }
};

}  // namespace proust::PROUST_BUILD::detail
