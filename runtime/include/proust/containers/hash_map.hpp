#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>

#include "proust/containers/chain.hpp"
#include "proust/containers/element_count.hpp"
#include "proust/containers/fixed_stripes.hpp"
#include "proust/containers/flat_stripe.hpp"
#include "proust/containers/growing_stripes.hpp"
#include "proust/containers/keyed.hpp"
#include "proust/support/self_contained.hpp"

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
  using Entry = detail::Chain<K, V>;
  using Word = std::conditional_t<flat, K, std::size_t>;  // what a stripe maps to an Item
  using Item = std::conditional_t<flat, V, Entry*>;
  using Stripe = detail::FlatStripe<Word, Item>;
  using Stripes =
      std::conditional_t<grows, detail::GrowingStripes<Stripe>, detail::FixedStripes<Stripe, Striping>>;

 public:
  using key_type = K;
  using mapped_type = V;
  static constexpr bool replaces_entries = true;

  explicit HashMap(Hash hash = Hash(), Equal equal = Equal())
      : hash_(std::move(hash)), equal_(std::move(equal)) {}
  HashMap(const HashMap&) = delete;
  HashMap& operator=(const HashMap&) = delete;
  ~HashMap() {
    if constexpr (!flat) for_each_entry([](const Entry& entry) { delete &entry; });
  }

  [[nodiscard]] const Hash& hash_function() const noexcept { return hash_; }
  [[nodiscard]] const Equal& key_eq() const noexcept { return equal_; }

  // A lookup writes nothing that another thread reads, unless it meets a writer in its stripe.
  template <class Found>
  PROUST_INLINE bool find(const K& key, std::size_t hash, Found&& found) const {
    if constexpr (flat) {
      const auto layout = stripes_.layout();
      detail::Spot spot{&stripes_.of(key, hash, layout)};
      return find_item(key, hash, found, spot, layout);
    } else {
      return find_compatible(key, hash, found);
    }
  }

  // This one also notes the spot, for overwrite().
  template <class Found>
    requires grows
  PROUST_INLINE bool find(const K& key, detail::PlacedHash& place, Found&& found) const {
    if constexpr (flat) {
      return find_item(key, place.hash, found, place.spot, place.layout);
    } else {
      return find_in_chain(key, place.hash, value_only(found), place.spot, place.layout);
    }
  }

  template <class Key, class Found>
    requires(!flat)
  bool find_compatible(const Key& key, std::size_t hash, Found&& found) const {
    return find_entry(key, hash, value_only(found));
  }

  template <class Key = K, class Found>
    requires(!flat)
  bool find_entry(const Key& key, std::size_t hash, Found&& found) const {
    const auto layout = stripes_.layout();
    detail::Spot spot{&stripes_.of(key, hash, layout)};
    return find_in_chain(key, hash, found, spot, layout);
  }

  // Replaces the value at a spot that has an entry, with no search. False if its stripe has been used since.
  PROUST_INLINE static bool overwrite(detail::Spot spot, [[maybe_unused]] const K& key,
                                      const V& value) noexcept
    requires(grows && (flat || !Entry::Value::boxed))
  {
    auto* stripe = static_cast<Stripe*>(spot.stripe);
    const auto version = static_cast<typename Stripe::Version>(spot.version);
    if (!stripe->latch.try_lock_at(version)) return false;
    bool is_there = true;
    if constexpr (flat) {
      is_there = Stripe::has_long_version || stripe->has_at(key, spot.entry);
      if (is_there) Stripe::overwrite(spot.entry, value);
    } else {
      static_cast<Entry*>(spot.entry)->value.store(typename Entry::Value::Fresh(std::in_place, value).copy());
    }
    stripe->latch.unlock_after(version);
    return is_there;
  }

  // Swaps `value` with that of the key, and allocates nothing. False if the key is absent.
  template <class Key>
    requires(flat || !Entry::Value::boxed)
  PROUST_INLINE bool exchange(const Key& key, std::size_t hash, V& value) {
    const Latched stripe(stripes_, key, hash);
    if constexpr (flat) {
      typename Stripe::Image old{};
      void* slot = nullptr;
      if (!stripe->copy_out(key, old, slot)) return false;
      Stripe::overwrite(slot, value);
      value = detail::Words<V>::decode(old);
    } else {
      Entry* const entry = Entry::find(chain_in(*stripe, hash), key, equal_);
      if (entry == nullptr) return false;
      const auto old = entry->value.load();
      entry->value.store(typename Entry::Value::Fresh(std::in_place, value).copy());
      value = *old;
    }
    return true;
  }

  // These return whether the set of keys changed.
  bool put(const K& key, std::size_t hash, V&& value) {
    if constexpr (flat) {
      return assign(key, hash, value, true);
    } else {
      return put_in_chain(key, hash, std::move(value));
    }
  }

  // Afterwards no lookup compares the stored key, so its owner may free what that points to.
  bool erase(const K& key, std::size_t hash) {
    if constexpr (flat) {
      return change(key, hash, [&](Stripe& stripe) { return -int{stripe.erase(key)}; });
    } else {
      return erase_from_chain(key, hash);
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
    if constexpr (flat) {
      stripes_.for_each([&](const Stripe& stripe) { stripe.for_each(visit); });
    } else {
      for_each_entry([&](const Entry& entry) { visit(entry.key, *entry.value.load()); });
    }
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

  // The hash of some key in the stripe.
  [[nodiscard]] std::optional<std::size_t> any_hash_in(std::uint32_t index) const {
    const Stripe& stripe = stripes_[index];
    const auto version = stripe.latch.version();
    std::optional<Word> word = stripe.any_key();
    std::unique_lock lock(stripe.latch, std::defer_lock);
    // The program's own hash may read through the key.
    if (!stripe.latch.undisturbed_since(version) || (word && flat && !std::is_same_v<Hash, std::hash<K>>)) {
      lock.lock();
      word = stripe.any_key();
    }
    return word ? std::optional(Rehash{hash_}(*word)) : std::nullopt;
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
    std::size_t operator()(const Word& word) const {
      if constexpr (flat)
        return spread(hash(word));
      else
        return word;
    }

    const Hash& hash;
  };

  template <class Key>
  PROUST_INLINE static Word word_of([[maybe_unused]] const Key& key,
                                    [[maybe_unused]] std::size_t hash) noexcept {
    if constexpr (flat)
      return key;
    else
      return hash;
  }

  template <class Found>
  PROUST_INLINE static auto value_only(Found& found) noexcept {
    return [&found](const K& /*stored*/, const V& value) PROUST_INLINE { found(value); };
  }

  // The spot's stripe is the key's under `layout`.
  template <class Key, class Found, class Layout>
  PROUST_INLINE bool find_item(const Key& key, std::size_t hash, Found& found, detail::Spot& spot,
                               Layout layout) const {
    typename Stripe::Image image{};
    bool present = false;
    if (!try_copy_out(word_of(key, hash), spot, layout, image, present)) [[unlikely]] {
      std::tie(image, present) = copy_out_slowly<std::conditional_t<flat, K, const Key&>>(key, hash);
      spot.entry = nullptr;
    }
    if (present || std::is_same_v<std::decay_t<Found>, detail::CopyInto<V>>)
      found(detail::Words<Item>::decode(image));
    return present;
  }

  // A layout may come back, so the latch must also cover the look at it.
  template <class Layout, class Image>
  PROUST_INLINE bool try_copy_out(const Word& word, detail::Spot& spot, Layout layout, Image& image,
                                  bool& present) const noexcept {
    const Stripe& stripe = *static_cast<const Stripe*>(spot.stripe);
    const auto version = stripe.latch.version();
    spot.version = version;
    present = stripe.copy_out(word, image, spot.entry);
    return stripes_.layout() == layout && stripe.latch.undisturbed_since(version);
  }

  template <class Key>
  [[gnu::noinline]] auto copy_out_slowly(Key key, std::size_t hash) const {
    std::pair<typename Stripe::Image, bool> result{};
    const auto layout = stripes_.layout();
    detail::Spot spot{&stripes_.of(key, hash, layout)};
    if (!try_copy_out(word_of(key, hash), spot, layout, result.first, result.second))
      result.second = Latched(stripes_, key, hash)->copy_out(word_of(key, hash), result.first, spot.entry);
    return result;
  }

  template <class Key, class Found, class Layout>
  PROUST_INLINE bool find_in_chain(const Key& key, std::size_t hash, const Found& found, detail::Spot& spot,
                                   Layout layout) const {
    const detail::Reclaimer::Reading reading(reclaimer_, hash);
    Entry* entry = nullptr;
    const auto take_first = [&](Entry* first) PROUST_INLINE { entry = first; };
    find_item(key, hash, take_first, spot, layout);
    entry = Entry::find(entry, key, equal_);
    if (spot.entry != nullptr) spot.entry = entry;
    if (entry == nullptr) return false;
    auto value = entry->value.load();
    if constexpr (Entry::Value::may_tear) {
      if (spot.entry == nullptr ||
          !static_cast<Stripe*>(spot.stripe)->latch.undisturbed_since(spot.version)) {
        const Latched stripe(stripes_, key, hash);
        value = entry->value.load();
      }
    }
    found(entry->key, *value);
    return true;
  }

  static Entry* chain_in(const Stripe& stripe, std::size_t hash) noexcept {
    typename Stripe::Image image{};
    void* slot = nullptr;
    return stripe.copy_out(hash, image, slot) ? detail::Words<Entry*>::decode(image) : nullptr;
  }

  bool put_in_chain(const K& key, std::size_t hash, V&& value) {
    typename Entry::Value::Fresh fresh(std::in_place, std::move(value));
    typename Entry::Value::Copy replaced{};
    const bool added = change(key, hash, [&](Stripe& stripe) {
      Entry* const first = chain_in(stripe, hash);
      if (Entry* entry = Entry::find(first, key, equal_)) {
        if constexpr (Entry::Value::boxed) replaced = entry->value.load();
        entry->value.store(fresh.copy());
        fresh.hand_over();
        return 0;
      }
      auto entry = std::make_unique<Entry>(key, first);
      entry->value.store(fresh.copy());
      fresh.hand_over();
      stripe.assign(hash, entry.get(), true);
      static_cast<void>(entry.release());
      return 1;
    });
    if (!added) replaced.retire(reclaimer_, hash);
    return added;
  }

  bool erase_from_chain(const K& key, std::size_t hash) {
    Entry* entry = nullptr;
    const bool removed = change(key, hash, [&](Stripe& stripe) {
      Entry* const first = chain_in(stripe, hash);
      entry = Entry::find(first, key, equal_);
      if (entry == nullptr) return 0;
      if (entry == first) stripe.assign(hash, entry->rest(), entry->rest() != nullptr);
      if (entry != first) first->unlink(*entry);
      return -1;
    });
    if (!removed) return false;
    if constexpr (detail::is_borrowed<K, detail::IsStandard<Equal, std::equal_to, K>>) {
      reclaimer_.wait_for_readers(hash);
      delete entry;
    } else {
      reclaimer_.retire(entry, hash);
    }
    return true;
  }

  template <class Visit>
  void for_each_entry(Visit visit) const {
    const auto along_chain = [&](std::size_t /*hash*/, const Entry* entry) {
      while (entry != nullptr) visit(*std::exchange(entry, entry->rest()));
    };
    stripes_.for_each([&](const Stripe& stripe) { stripe.for_each(along_chain); });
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
  [[no_unique_address]] detail::ElementCount size_;
  [[no_unique_address]] std::conditional_t<flat, Unit, detail::Reclaimer> reclaimer_;
  [[no_unique_address]] Hash hash_;
  [[no_unique_address]] Equal equal_;
};

}  // namespace proust::PROUST_BUILD
