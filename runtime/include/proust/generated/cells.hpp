// A model's state for many threads. A cell is a scalar, or an array's entry at one key.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/containers/cell.hpp"
#include "proust/containers/hash_map.hpp"
#include "proust/generated/key_text.hpp"
#include "proust/generated/latches.hpp"
#include "proust/generated/shrinking_map.hpp"
#include "proust/generated/slices.hpp"
#include "proust/generated/total.hpp"
#include "proust/wrap/kept_values.hpp"
#include "proust/wrap/past.hpp"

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
// A store that throws changes nothing. `hash` is the key's. A `Past` has the values that cells had at a
// moment, if they have been written since.
struct Concurrent {
  template <class V>
  class alignas(detail::cache_line) Scalar {
   public:
    using Key = Unit;
    using Value = V;
    using Past = detail::KeptValues<Unit, V, /*plain_keys=*/true>;

    explicit Scalar(V first = {}) : value_(std::move(first)) {}
    Scalar(const Scalar&) = delete;
    Scalar& operator=(const Scalar&) = delete;
    ~Scalar() { detail::forget_pasts<Past>(this); }

    CellLatch& latch_of(const Latches& /*shared*/, std::size_t /*hash*/) const noexcept { return latch_; }
    static std::size_t size() noexcept { return 1; }

    [[nodiscard]] V load(Unit /*key*/, std::size_t /*hash*/ = 0) const { return value_.copy(); }
    void store(Unit /*key*/, V value) {
      typename detail::Published<V>::Fresh fresh(std::in_place, std::move(value));
      value_.replace(fresh);
    }
    void exchange(Unit key, V& value, std::size_t /*hash*/) {
      V old = load(key);
      store(key, std::move(value));
      value = std::move(old);
    }

   private:
    mutable CellLatch latch_;
    detail::Published<V> value_;
  };

  template <class V, std::int64_t least, std::uint64_t most>
  using Total = SplitTotal<Scalar, V, least, most>;

  // It has no entry for a key that holds the default.
  template <class Map, class K, class V, Mask... indexed>
  class ArrayIn {
   public:
    using Key = K;
    using Value = V;
    using Past = detail::KeptValues<K, V, /*plain_keys=*/true>;

    explicit ArrayIn(V everywhere) : default_(std::move(everywhere)) {}
    ArrayIn(const ArrayIn&) = delete;
    ArrayIn& operator=(const ArrayIn&) = delete;
    ~ArrayIn() { detail::forget_pasts<Past>(this); }

    static CellLatch& latch_of(const Latches& shared, std::size_t hash) noexcept { return shared.of(hash); }

    [[nodiscard]] V load(const K& key) const { return load(key, Hash()(key)); }
    template <class Given>
    [[nodiscard]] PROUST_INLINE V load(const Given& key, std::size_t hash) const {
      V value = default_;
      const auto copy = [&value](const V& stored) { value = stored; };
      read([&](const auto& map) PROUST_INLINE {
        if constexpr (std::is_same_v<Given, KeyText>) {
          map.find_compatible(key.view(), spread(hash), copy);
        } else {
          map.find(key, spread(hash), copy);
        }
      });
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

    // A store that leaves the old value in `value`.
    template <class Given>
    void exchange(const Given& key, V& value, std::size_t hash) {
      bool is_missing = false;
      if constexpr (requires { entries_.exchange(searchable(key), hash, value); }) {
        if (!is_default(value)) {
          if (entries_.exchange(searchable(key), spread(hash), value)) return;
          is_missing = true;
        }
      }
      V old = is_missing ? default_ : load(key, hash);
      store(key, std::move(value), hash);
      value = std::move(old);
    }

    [[nodiscard]] bool is_default(const V& value) const { return value == default_; }
    [[nodiscard]] std::size_t size() const {
      return read([](const auto& map) { return map.size(); });
    }
    [[nodiscard]] const auto& slices() const noexcept { return slices_; }

    // Valid like a load, under the latch of the slice if that has an index, and else under all latches.
    [[nodiscard]] std::vector<K> keys(Mask mask, const K& slice) const {
      return slices_.keys(mask, slice, [this](const auto& visit) {
        this->read(
            [&](const auto& map) { map.for_each([&](const K& key, const V& /*value*/) { visit(key); }); });
      });
    }

   private:
    static const K& searchable(const K& key) noexcept { return key; }
    static std::string_view searchable(const std::same_as<KeyText> auto& key) noexcept { return key.view(); }

    template <class Look>
    PROUST_INLINE auto read(Look look) const {
      if constexpr (std::is_same_v<Map, ShrinkingMap<K, V>>) {
        return entries_.read(look);
      } else {
        return look(entries_);
      }
    }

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
