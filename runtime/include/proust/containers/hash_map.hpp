#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <tuple>
#include <type_traits>
#include <utility>

#include "proust/containers/element_count.hpp"
#include "proust/containers/fixed_stripes.hpp"
#include "proust/containers/flat_stripe.hpp"
#include "proust/containers/growing_stripes.hpp"
#include "proust/containers/keyed.hpp"
#include "proust/containers/node_stripe.hpp"

namespace proust::PROUST_BUILD {
namespace detail {

struct StripingBySize {};

}  // namespace detail

// The default container: a hash table in stripes of one cache line, each of which can also grow on its own.
// Inside a Map, each stripe keeps the location of its keys in that same line. So under a table other than the
// default it has one stripe for each location; otherwise their number follows the size.
template <class K, class V, class Hash = std::hash<K>, class Equal = std::equal_to<K>,
          class Striping = detail::StripingBySize>
class HashMap {
  static constexpr bool flat = detail::FlatEntry<K, V, Equal>;
  static constexpr bool grows = std::is_same_v<Striping, detail::StripingBySize>;
  using Stripe = std::conditional_t<flat, detail::FlatStripe<K, V>, detail::NodeStripe<K, V>>;
  using Stripes =
      std::conditional_t<grows, detail::GrowingStripes<Stripe>, detail::FixedStripes<Stripe, Striping>>;

 public:
  using key_type = K;
  using mapped_type = V;
  static constexpr bool replaces_entries = true;

  explicit HashMap(Hash hash = Hash(), Equal equal = Equal())
      : hash_(std::move(hash)), equal_(std::move(equal)) {}

  [[nodiscard]] const Hash& hash_function() const noexcept { return hash_; }
  [[nodiscard]] const Equal& key_eq() const noexcept { return equal_; }

  template <class Found>
  PROUST_INLINE bool find(const K& key, std::size_t hash, Found&& found) const {
    if constexpr (flat) {
      const auto layout = stripes_.layout();
      detail::Spot spot{&stripes_.of(key, hash, layout)};
      return find_flat(key, hash, found, spot, layout);
    } else {
      return find_compatible(key, hash, found);
    }
  }

  // This one also notes the spot, for overwrite().
  template <class Found>
    requires grows
  PROUST_INLINE bool find(const K& key, detail::PlacedHash& place, Found&& found) const {
    if constexpr (flat) {
      return find_flat(key, place.hash, found, place.spot, place.layout);
    } else {
      const Latched stripe(stripes_, key, place.hash);
      void* entry =
          stripe->find(key, place.hash, equal_, [&](const K& /*stored*/, const V& value) { found(value); });
      place.spot.entry = &*stripe == place.spot.stripe ? entry : nullptr;
      place.spot.version = stripe->latch.version() + 1;
      return entry != nullptr;
    }
  }

  template <class Key, class Found>
    requires(!flat)
  bool find_compatible(const Key& key, std::size_t hash, Found&& found) const {
    return find_entry(key, hash, [&](const K& /*stored*/, const V& value) { found(value); });
  }

  template <class Key = K, class Found>
    requires(!flat)
  bool find_entry(const Key& key, std::size_t hash, Found&& found) const {
    return Latched(stripes_, key, hash)->find(key, hash, equal_, found) != nullptr;
  }

  // Replaces the value at a spot that has an entry, with no search. False if its stripe has been used since.
  PROUST_INLINE static bool overwrite(detail::Spot spot, V& value) noexcept
    requires(grows && std::is_nothrow_move_assignable_v<V>)
  {
    auto* stripe = static_cast<Stripe*>(spot.stripe);
    if (!stripe->latch.try_lock_at(spot.version)) return false;
    Stripe::overwrite(spot.entry, std::move(value));
    stripe->latch.unlock_after(spot.version);
    return true;
  }

  // These return whether the set of keys changed.
  bool put(const K& key, std::size_t hash, V&& value) {
    if constexpr (flat) {
      return assign(key, hash, value, true);
    } else {
      typename Stripe::Link replaced;  // destroyed after the latch is released
      return change(key, hash, [&](Stripe& stripe) {
        return int{stripe.put(key, hash, equal_, std::move(value), replaced)};
      });
    }
  }

  bool erase(const K& key, std::size_t hash) {
    if constexpr (flat) {
      return change(key, hash, [&](Stripe& stripe) { return -int{stripe.erase(key)}; });
    } else {
      typename Stripe::Link removed;
      return change(key, hash,
                    [&](Stripe& stripe) { return -int{stripe.erase(key, hash, equal_, removed)}; });
    }
  }

  // put if `bound`, or else erase.
  PROUST_INLINE bool assign(const K& key, std::size_t hash, const V& value, bool bound)
    requires flat
  {
    return change(key, hash, [&](Stripe& stripe) PROUST_INLINE { return stripe.assign(key, value, bound); });
  }

  [[nodiscard]] std::size_t size() const noexcept { return size_.load(); }

  template <class Visit>
  void for_each(Visit&& visit) const {
    stripes_.for_each([&](const Stripe& stripe) { stripe.for_each(visit); });
  }

  // The rest is for the Map around it.

  template <class OtherStriping>
  using Restriped = HashMap<K, V, Hash, Equal, OtherStriping>;
  static constexpr std::size_t hosted_locations = Stripes::hosted_locations;
  [[nodiscard]] Stripe* location_hosts() const noexcept { return &stripes_[0]; }
  [[nodiscard]] const Stripes& stripes() const noexcept { return stripes_; }
  void want_stripes(std::uint32_t count) const noexcept
    requires grows
  {
    stripes_.want(count, Rehash{hash_});
  }

  void open_lanes() const { size_.open_lanes(); }
  [[nodiscard]] detail::Location& lend_lane(std::size_t lane) const noexcept { return size_.lend_lane(lane); }

 private:
  // The stripe of a key, which stays so while this holds its latch.
  class Latched {
   public:
    template <class Key>
    PROUST_INLINE Latched(const Stripes& stripes, const Key& key, std::size_t hash) {
      for (;;) {
        const auto layout = stripes.layout();
        stripe_ = &stripes.of(key, hash, layout);
        stripe_->latch.lock();
        if (stripes.layout() == layout) [[likely]]
          return;
        stripe_->latch.unlock();
      }
    }
    Latched(const Latched&) = delete;
    Latched& operator=(const Latched&) = delete;
    PROUST_INLINE ~Latched() { stripe_->latch.unlock(); }

    Stripe& operator*() const noexcept { return *stripe_; }
    Stripe* operator->() const noexcept { return stripe_; }

   private:
    Stripe* stripe_;
  };

  struct Rehash {
    std::size_t operator()(const K& key) const { return spread(hash(key)); }

    const Hash& hash;
  };

  // The spot's stripe is the key's under `layout`.
  template <class Found, class Layout>
  PROUST_INLINE bool find_flat(const K& key, std::size_t hash, Found& found, detail::Spot& spot,
                               Layout layout) const {
    typename Stripe::Image image{};
    bool present = false;
    if (!try_copy_out(key, spot, layout, image, present)) [[unlikely]] {
      std::tie(image, present) = copy_out_slowly(key, hash);
      spot.entry = nullptr;
    }
    if (present || std::is_same_v<std::decay_t<Found>, detail::CopyInto<V>>)
      found(detail::Words<V>::decode(image));
    return present;
  }

  // A layout may come back, so the latch must also cover the look at it.
  template <class Layout, class Image>
  PROUST_INLINE bool try_copy_out(const K& key, detail::Spot& spot, Layout layout, Image& image,
                                  bool& present) const noexcept {
    const Stripe& stripe = *static_cast<const Stripe*>(spot.stripe);
    spot.version = stripe.latch.version();
    present = stripe.copy_out(key, image, spot.entry);
    return stripes_.layout() == layout && stripe.latch.undisturbed_since(spot.version);
  }

  [[gnu::noinline]] auto copy_out_slowly(K key, std::size_t hash) const {
    std::pair<typename Stripe::Image, bool> result{};
    const auto layout = stripes_.layout();
    detail::Spot spot{&stripes_.of(key, hash, layout)};
    if (!try_copy_out(key, spot, layout, result.first, result.second))
      result.second = Latched(stripes_, key, hash)->copy_out(key, result.first, spot.entry);
    return result;
  }

  // edit(stripe) returns the change in size.
  template <class Edit>
  PROUST_INLINE bool change(const K& key, std::size_t hash, Edit edit) {
    int growth = 0;
    bool shared = false;
    {
      const Latched stripe(stripes_, key, hash);
      growth = edit(*stripe);
      shared = stripe->has_several_keys();
    }
    if (growth == 0) return false;
    size_.add(growth);
    if constexpr (grows) {
      if (stripes_.may_need_review(shared)) review();
    }
    return true;
  }

  [[gnu::noinline]] void review() noexcept
    requires grows
  {
    if (const unsigned changes = size_.due(stripes_.changes_per_review()))
      stripes_.review(size_.load(), changes, Rehash{hash_});
  }

  mutable Stripes stripes_;
  detail::ElementCount size_;
  [[no_unique_address]] Hash hash_;
  [[no_unique_address]] Equal equal_;
};

}  // namespace proust::PROUST_BUILD
