// A model's state for many threads. A cell is a scalar, or an array's entry at one key.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/containers/hash_map.hpp"
#include "proust/generated/key_text.hpp"
#include "proust/generated/latches.hpp"
#include "proust/generated/shrinking_map.hpp"
#include "proust/generated/slices.hpp"
#include "proust/generated/total.hpp"

namespace proust::PROUST_BUILD::generated {

// A SliceIndex for many threads.
template <class Key>
class SharedSliceIndex {
 public:
  void add(const Key& slice, const Key& key) {
    use(slice, [&](SliceIndex<Key>& index) { index.add(slice, key); });
  }
  void remove(const Key& slice, const Key& key) {
    use(slice, [&](SliceIndex<Key>& index) { index.remove(slice, key); });
  }
  [[nodiscard]] std::vector<Key> keys(const Key& slice) const {
    return use(slice, [&](const SliceIndex<Key>& index) { return index.keys(slice); });
  }

 private:
  struct alignas(detail::cache_line) Stripe {
    detail::Latch latch;
    SliceIndex<Key> index;
  };
  using Stripes = std::array<Stripe, 64>;

  template <class Work>
  auto use(const Key& slice, Work work) const {
    Stripe& stripe = (*stripes_)[spread(Hash()(slice)) % stripes_->size()];
    const std::lock_guard lock(stripe.latch);
    return work(stripe.index);
  }

  std::unique_ptr<Stripes> stripes_ = std::make_unique<Stripes>();
};

// Storage for many threads. A load is valid only if the cell's latch was held, or kept its stamp meanwhile.
// A store that throws changes nothing. `hash` is the key's.
struct Concurrent {
  template <class V>
  class alignas(detail::cache_line) Scalar {
   public:
    using Key = Unit;
    using Value = V;

    explicit Scalar(V first = {}) { store({}, std::move(first)); }

    CellLatch& latch_of(const Latches& /*shared*/, std::size_t /*hash*/) const noexcept { return latch_; }

    [[nodiscard]] V load(Unit /*key*/, std::size_t /*hash*/ = 0) const {
      if constexpr (in_words) {
        return detail::Words<V>::decode(value_.load());
      } else {
        const std::lock_guard lock(copying_);
        return value_;
      }
    }

    void store(Unit /*key*/, V value, std::size_t /*hash*/ = 0) {
      if constexpr (in_words) {
        value_.store(detail::Words<V>::encode(value));
      } else {
        const std::lock_guard lock(copying_);
        value_ = std::move(value);
      }
    }

   private:
    static constexpr bool in_words = std::is_trivially_copyable_v<V>;

    mutable CellLatch latch_;
    mutable detail::Latch copying_;
    std::conditional_t<in_words, detail::Words<V>, V> value_{};
  };

  template <class V, std::int64_t least, std::uint64_t most>
  using Total = SplitTotal<Scalar, V, least, most>;

  // It has no entry for a key that holds the default.
  template <class Map, class K, class V, Mask... indexed>
  class ArrayIn {
   public:
    using Key = K;
    using Value = V;

    explicit ArrayIn(V everywhere) : default_(std::move(everywhere)) {}

    static CellLatch& latch_of(const Latches& shared, std::size_t hash) noexcept { return shared.of(hash); }

    [[nodiscard]] V load(const K& key) const { return load(key, Hash()(key)); }
    template <class Given>
    [[nodiscard]] PROUST_INLINE V load(const Given& key, std::size_t hash) const {
      V value = default_;
      const auto copy = [&value](const V& stored) { value = stored; };
      if constexpr (std::is_same_v<Given, KeyText>) {
        entries_.find_compatible(key.view(), spread(hash), copy);
      } else {
        entries_.find(key, spread(hash), copy);
      }
      return value;
    }

    void store(const K& key, V value) { store(key, std::move(value), Hash()(key)); }
    void store(const K& key, V value, std::size_t hash) {
      if (is_default(value)) {
        entries_.erase(key, spread(hash));
        slices_.remove(key);
      } else {
        slices_.add(key);
        entries_.put(key, spread(hash), std::move(value));
      }
    }

    [[nodiscard]] bool is_default(const V& value) const { return value == default_; }
    [[nodiscard]] std::size_t size() const noexcept { return entries_.size(); }
    [[nodiscard]] const auto& slices() const noexcept { return slices_; }

    // Valid like a load, under the latch of the slice if that has an index, and else under all latches.
    [[nodiscard]] std::vector<K> keys(Mask mask, const K& slice) const {
      return slices_.keys(mask, slice, [this](const auto& visit) {
        entries_.for_each([&visit](const K& key, const V& /*value*/) { visit(key); });
      });
    }

   private:
    V default_;
    Map entries_;
    Slices<K, SharedSliceIndex<K>, indexed...> slices_;
  };

  template <class K, class V, Mask... indexed>
  using Array = ArrayIn<HashMap<K, V, Hash>, K, V, indexed...>;
  template <class K, class V, Mask... indexed>
  using ShrinkingArray = ArrayIn<ShrinkingMap<K, V>, K, V, indexed...>;
};

}  // namespace proust::PROUST_BUILD::generated
