#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "proust/objects/ordered/view.hpp"

namespace proust::PROUST_BUILD::detail {

// The entries that a scan has copied ahead. Each is still claimed as a call of its own. A look may come long
// before its check, provided that the horizon has not moved and the attempt has changed none of them.
template <class Store, bool lazy>
class ReadAhead {
  using K = typename Store::Key;
  using V = typename Store::Value;

 public:
  ReadAhead() = default;
  ReadAhead(const ReadAhead&) = delete;
  ReadAhead& operator=(const ReadAhead&) = delete;
  ~ReadAhead() { clear(); }

  [[nodiscard]] PROUST_INLINE bool has_next(CurrentAttempt attempt) const noexcept {
    return next_ < count_ && epoch_ == attempt.epoch() && edits_ == attempt.last_edit();
  }

  [[nodiscard]] Mark mark() const noexcept { return marks_[next_]; }

  // Null at the first entry that is out of range, or at the end.
  PROUST_INLINE const std::pair<K, V>* take() noexcept {
    return next_ < in_range_ ? &entries_[next_++].copy : nullptr;
  }

  // Reads on after the last entry that was taken, or else from the point of `before_range`.
  template <class Precedes, class InRange>
  void refill(CurrentAttempt attempt, const Store& store, SortedView<Store>& view,
              const Precedes& before_range, const InRange& in_range) {
    if (still_good(attempt, store, view)) {
      edits_ = attempt.last_edit();
      return;
    }
    if (next_ != 0) last_taken_.emplace(std::move(entries_[next_ - 1].copy.first));
    place_.index += next_;
    // A visitor that keeps making edits would waste all but the first copy.
    stride_ = next_ != 0 && next_ != count_ ? next_ : std::min(2 * stride_, capacity);
    clear();
    epoch_ = attempt.epoch();
    edits_ = attempt.last_edit();
    unsigned count = 0;
    const auto precedes = [&](const K& key) PROUST_INLINE {
      return last_taken_ ? !store.order()(*last_taken_, key) : before_range(key);
    };
    const auto take = [&, stride = stride_](const EntryView<K, V>& entry) PROUST_INLINE {
      __builtin_prefetch(&store.marks().location_of(entry.mark));
      const bool wanted = entry && in_range(*entry.key);
      if (wanted) std::construct_at(&entries_[count].copy, *entry.key, *entry.value), in_range_ = count + 1;
      marks_[count] = entry.mark;
      return (count_ = ++count) < stride && wanted;
    };
    view.read(precedes, place_, take);
  }

 private:
  // GCC would clear an array of std::optional in full.
  union Room {
    Room() {}
    ~Room() {}
    std::pair<K, V> copy;
  };

  void clear() noexcept {
    while (in_range_ != 0) std::destroy_at(&entries_[--in_range_].copy);
    next_ = count_ = 0;
  }

  // After edits that may all be to other objects, or to entries that the scan has passed.
  [[nodiscard]] bool still_good(CurrentAttempt attempt, const Store& store,
                                const SortedView<Store>& view) const {
    if (!lazy || next_ == 0 || next_ == count_ || epoch_ != attempt.epoch()) return false;
    return view.is_as_stored_after(store.order().up_to(entries_[next_ - 1].copy.first));
  }

  static constexpr auto capacity =
      static_cast<unsigned>(std::clamp<std::size_t>(4096 / sizeof(std::pair<K, V>), 1, 16));

  std::array<Room, capacity> entries_;
  std::array<Mark, capacity> marks_;
  unsigned next_ = 0;
  unsigned in_range_ = 0;
  unsigned count_ = 0;
  unsigned stride_ = capacity;
  std::uint64_t epoch_ = 0;
  const void* edits_ = nullptr;
  btree::Place place_;
  std::optional<K> last_taken_;
};

}  // namespace proust::PROUST_BUILD::detail
