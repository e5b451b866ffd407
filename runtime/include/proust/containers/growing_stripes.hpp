// Linear hashing: a new stripe takes half of one parent's keys, under both latches, and gives them back when
// the map has shrunk by half. That changes no result, so it needs no claim.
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

// The stripes of a HashMap, which split one at a time as it fills, and merge as it empties. Each new segment
// doubles the room, and no stripe moves or is freed before the map does, so a reader or an attempt may keep a
// pointer to one.
template <class Stripe>
class GrowingStripes {
 public:
  static constexpr std::size_t hosted_locations = 0;  // no fixed number

  // The scheduler's histories have few keys, and must still reach every path.
  static constexpr std::uint32_t fewest = hooks::miniature ? 2 : 8;
  static constexpr std::uint32_t small = hooks::miniature ? 4 : 1024;  // up to here, stripes are cheap

  static constexpr std::uint32_t medium = hooks::miniature ? small : 4 * small;

  GrowingStripes() { origins_[segment_of(0)] = reinterpret_cast<std::uintptr_t>(first_->stripes.data()); }
  GrowingStripes(const GrowingStripes&) = delete;
  GrowingStripes& operator=(const GrowingStripes&) = delete;
  ~GrowingStripes() {
    for (std::uint32_t i = fewest; i < made(); ++i) std::destroy_at(&(*this)[i]);
    for (std::uint32_t i = fewest; i < made(); i *= 2) ::operator delete(&(*this)[i], alignment_for(i));
  }

  // It changes under the latches of the two stripes between which keys move.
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
    return {hash, layout, index, {&(*this)[index]}};
  }
  PROUST_INLINE static Stripe& at(PlacedHash place) noexcept {
    return *static_cast<Stripe*>(place.spot.stripe);
  }

  // Locations that belong to no stripe, on a line of their own.
  [[nodiscard]] std::array<Location, 2>& common_locations() const noexcept { return first_->common; }

  // How many stripes there are, with those that are out of use.
  [[nodiscard]] std::uint32_t made() const noexcept { return made_.load(std::memory_order_acquire); }

  // Call this after each change of the size. A small map whose keys do not collide has no reason to look.
  [[nodiscard]] PROUST_INLINE bool may_need_review(bool collided) const noexcept {
    return collided || made() > medium;
  }
  [[nodiscard]] unsigned changes_per_review() const noexcept { return std::min(layout().count() / 16, 64U); }

  template <class Rehash>
  void review(std::size_t size, unsigned changes, Rehash rehash) noexcept {
    const std::uint32_t needed = stripes_for(size);
    const std::uint32_t now = layout().count();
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
      for (unsigned i = 0; i < most_steps_at_once && layout().count() != count; ++i)
        step_towards(count, rehash);
    } catch (...) {  // a later review tries again
    }
    first_->collisions = 0;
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
  static constexpr unsigned most_steps_at_once = 4096;  // bounds a pause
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

  static constexpr std::size_t segment_of(std::uint64_t index) noexcept {
    return static_cast<std::size_t>(std::countl_zero(index | (fewest - 1)) ^ 63) -
           std::size_t{std::countr_zero(fewest / 2)};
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
                  std::min<std::size_t>((hooks::miniature ? 4 : 2) * size, 1U << 20), size / 8});
    const std::size_t run = std::clamp<std::size_t>(std::bit_floor(exact) / 4, 1, 1024);
    return static_cast<std::uint32_t>(std::min((exact + run - 1) / run * run, most));
  }

  // Brings the last stripe into use or takes it out.
  template <class Rehash>
  void step_towards(std::uint32_t wanted, Rehash& rehash) {
    const bool splits = layout().count() < wanted;
    const std::uint32_t last = layout().count() - (splits ? 0 : 1);
    if (last == made()) make_stripe(last);
    Stripe& child = (*this)[last];
    Stripe& parent = (*this)[StripeLayout::parent_of(last)];
    const std::lock_guard parent_lock(parent.latch);
    const std::lock_guard child_lock(child.latch);
    splits ? parent.hand_over(child, std::bit_floor(last), rehash) : child.hand_over(parent, 0, rehash);
    layout_.store(StripeLayout(last + (splits ? 1 : 0)), std::memory_order_release);
  }

  void make_stripe(std::uint32_t index) {
    if (std::has_single_bit(index)) {
      origins_[segment_of(index)] =
          reinterpret_cast<std::uintptr_t>(allocate(index)) - std::size_t{index} * sizeof(Stripe);
    }
    std::construct_at(&(*this)[index]);
    made_.store(index + 1, std::memory_order_release);
  }

  std::atomic<StripeLayout> layout_{StripeLayout(fewest)};
  mutable std::atomic<StripeLayout> location_layout_{StripeLayout(fewest)};
  std::atomic<std::uint32_t> made_{fewest};
  mutable std::atomic<std::uint32_t> users_{0};
  AlignedBox<First> first_;
  // Where each segment would have stripe 0.
  std::array<std::uintptr_t, std::bit_width(most / fewest)> origins_{};
};

}  // namespace proust::PROUST_BUILD::detail
