#pragma once

#ifdef __linux__
#include <sys/mman.h>
#endif

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <new>

#include "proust/containers/aligned_box.hpp"
#include "proust/core/location.hpp"
#include "proust/support/stripe_layout.hpp"

namespace proust::PROUST_BUILD::detail {

// The stripes of a HashMap, added one at a time as it fills. Each new segment doubles the room, and no stripe
// moves or goes before the map does, so a reader or an attempt may keep a pointer to one.
template <class Stripe>
class GrowingStripes {
 public:
  static constexpr std::size_t hosted_locations = 0;  // no fixed number

  // The scheduler's histories have few keys, and must still reach every path.
  static constexpr std::uint32_t fewest = hooks::simulated ? 2 : 8;
  static constexpr std::uint32_t small = hooks::simulated ? 4 : 1024;  // up to here, stripes are cheap

  GrowingStripes() { origins_[segment_of(0)] = reinterpret_cast<std::uintptr_t>(first_->stripes.data()); }
  GrowingStripes(const GrowingStripes&) = delete;
  GrowingStripes& operator=(const GrowingStripes&) = delete;
  ~GrowingStripes() {
    for (std::uint32_t i = fewest; i < layout().count(); ++i) std::destroy_at(&(*this)[i]);
    for (std::uint32_t i = fewest; i < room_; i *= 2) ::operator delete(&(*this)[i], alignment_for(i));
  }

  // It changes under the latch of the stripe that gives up keys.
  [[nodiscard]] StripeLayout layout() const noexcept { return layout_.load(std::memory_order_acquire); }

  PROUST_INLINE Stripe& operator[](std::uint32_t index) const noexcept {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the origin itself points at nothing
    return *reinterpret_cast<Stripe*>(origins_[segment_of(index)] + std::size_t{index} * sizeof(Stripe));
  }

  template <class K>
  PROUST_INLINE Stripe& of(const K& /*key*/, std::size_t hash, StripeLayout layout) const noexcept {
    return (*this)[layout.index_of(hash)];
  }

  // Which stripe's location stands for each hash. Only the Map's locations change this.
  [[nodiscard]] std::atomic<StripeLayout>& location_layout() const noexcept { return location_layout_; }

  [[nodiscard]] PROUST_INLINE PlacedHash place(std::size_t hash) const noexcept {
    const StripeLayout layout = location_layout_.load(std::memory_order_acquire);
    const std::uint32_t index = layout.index_of(hash);
    return {hash, layout, index, &(*this)[index]};
  }
  PROUST_INLINE static Stripe& at(PlacedHash place) noexcept { return *static_cast<Stripe*>(place.stripe); }

  // Locations that belong to no stripe, on a line of their own.
  [[nodiscard]] std::array<Location, 2>& common_locations() const noexcept { return first_->common; }

  // How many stripes the size calls for. There are at least that many.
  [[nodiscard]] std::uint32_t wanted() const noexcept { return wanted_.load(std::memory_order_acquire); }

  // Call this after each change of the size. A small map whose keys do not collide has no reason to look.
  [[nodiscard]] PROUST_INLINE bool may_need_review(bool collided) const noexcept {
    return collided || layout().count() > (hooks::simulated ? small : 4 * small);
  }
  [[nodiscard]] unsigned changes_per_review() const noexcept { return std::min(wanted() / 16, 64U); }

  template <class Rehash>
  void review(std::size_t size, unsigned changes, Rehash rehash) noexcept {
    const std::uint32_t needed = stripes_for(size);
    const std::uint32_t now = wanted();
    if (needed > now) {
      want(needed, rehash);
    } else if (now > small && needed < now / 2) {
      want(std::max(needed, small), rehash);
    } else if (now < small && first_->collisions.fetch_add(changes) + changes > now / 4) {
      // Keys that keep coming and going collide more often than their number explains.
      want(std::min(2 * now, small), rehash);
    }
  }

  // Only speed depends on this, so it gives up if it meets a scan, another change or an exception.
  template <class Rehash>
  [[gnu::noinline]] void want(std::uint32_t count, Rehash rehash) noexcept {
    std::uint32_t idle = 0;
    if (!users_.compare_exchange_strong(idle, one_changer, std::memory_order_acquire)) return;
    try {
      for (unsigned i = 0; i < most_added_at_once && layout().count() < count; ++i) add_stripe(rehash);
    } catch (...) {
      count = layout().count();
    }
    first_->collisions = 0;
    wanted_.store(std::min(count, layout().count()), std::memory_order_release);
    users_.fetch_sub(one_changer, std::memory_order_release);
  }

  // No key changes its stripe meanwhile.
  template <class Visit>
  void for_each(Visit visit) const {
    const Scan scan(users_);
    for (std::uint32_t i = 0, count = layout().count(); i < count; ++i) visit((*this)[i]);
  }

 private:
  static constexpr std::size_t most = std::size_t{1} << 21;  // past this, the stripes just get fuller
  static constexpr std::size_t huge_page = std::size_t{2} << 20;
  static constexpr unsigned most_added_at_once = 4096;  // bounds a pause
  static constexpr std::uint32_t one_changer = 1;
  static constexpr std::uint32_t one_scan = 2;

  struct First {
    std::array<Stripe, fewest> stripes;
    std::array<Location, 2> common;
    std::atomic<std::uint32_t> collisions{0};  // in a small map, since its last change
  };

  class Scan {
   public:
    explicit Scan(std::atomic<std::uint32_t>& users) noexcept : users_(users) {
      users_.fetch_add(one_scan, std::memory_order_relaxed);
      for (Waiter waiter; (users_.load(std::memory_order_acquire) & one_changer) != 0;) waiter.pause();
    }
    Scan(const Scan&) = delete;
    Scan& operator=(const Scan&) = delete;
    ~Scan() { users_.fetch_sub(one_scan, std::memory_order_release); }

   private:
    std::atomic<std::uint32_t>& users_;
  };

  static constexpr unsigned segment_of(std::uint32_t index) noexcept {
    return static_cast<unsigned>(std::bit_width(index | (fewest - 1)) - std::bit_width(fewest - 1));
  }

  static std::align_val_t alignment_for(std::size_t stripes) noexcept {
    return std::align_val_t{stripes * sizeof(Stripe) < huge_page ? alignof(Stripe) : huge_page};
  }

  // Each call goes to a random stripe, so with small pages most would also miss the TLB.
  static Stripe* allocate(std::size_t stripes) {
    void* room = ::operator new(stripes * sizeof(Stripe), alignment_for(stripes));
#ifdef MADV_HUGEPAGE
    if (stripes * sizeof(Stripe) >= huge_page) madvise(room, stripes * sizeof(Stripe), MADV_HUGEPAGE);
#endif
    return static_cast<Stripe*>(room);
  }

  // Four for each key while that is cheap, then two. Past a million, false conflicts are rare even in long
  // transactions and memory counts for more, so then one for eight keys. Rounding makes stripes come in runs.
  static std::uint32_t stripes_for(std::size_t size) noexcept {
    const std::size_t exact =
        std::max({std::min<std::size_t>(4 * size, small),
                  std::min<std::size_t>((hooks::simulated ? 4 : 2) * size, 1U << 20), size / 8});
    const std::size_t run = std::clamp<std::size_t>(std::bit_floor(exact) / 4, 1, 1024);
    return static_cast<std::uint32_t>(std::min((exact + run - 1) / run * run, most));
  }

  template <class Rehash>
  void add_stripe(Rehash& rehash) {
    const std::uint32_t index = layout().count();
    if (index == room_) {
      origins_[segment_of(index)] =
          reinterpret_cast<std::uintptr_t>(allocate(index)) - std::size_t{index} * sizeof(Stripe);
      room_ *= 2;
    }
    Stripe* added = std::construct_at(&(*this)[index]);
    Stripe& parent = (*this)[StripeLayout::parent_of(index)];
    const std::lock_guard lock(parent.latch);
    try {
      parent.hand_over(*added, std::bit_floor(index), rehash);
    } catch (...) {
      std::destroy_at(added);
      throw;
    }
    layout_.store(StripeLayout(index + 1), std::memory_order_release);
  }

  std::atomic<StripeLayout> layout_{StripeLayout(fewest)};
  mutable std::atomic<StripeLayout> location_layout_{StripeLayout(fewest)};
  std::atomic<std::uint32_t> wanted_{fewest};
  mutable std::atomic<std::uint32_t> users_{0};
  AlignedBox<First> first_;
  // Where each segment would have stripe 0.
  std::array<std::uintptr_t, std::bit_width(most / fewest)> origins_{};
  std::uint32_t room_ = fewest;
};

}  // namespace proust::PROUST_BUILD::detail
