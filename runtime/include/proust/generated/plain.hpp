// A model's state for one thread, with no transactions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "proust/generated/loops.hpp"

namespace proust::PROUST_BUILD::generated {

struct Plain {
  template <class V>
  class Scalar {
   public:
    using Key = Unit;
    using Value = V;

    explicit Scalar(V first) : value_(std::move(first)) {}
    bool operator==(const Scalar&) const = default;

    [[nodiscard]] const V& load(Unit /*key*/) const { return value_; }
    void store(Unit /*key*/, V value) { value_ = std::move(value); }

   private:
    V value_;
  };

  template <class V, std::int64_t /*least*/, std::uint64_t /*most*/>
  class Total {
   public:
    explicit Total(V first) : value_(first) {}
    bool operator==(const Total&) const = default;

    [[nodiscard]] V get(auto& view) const { return view.get(value_, {}); }
    void set(auto& view, V value) { view.set(value_, {}, value); }
    static bool add(const auto& /*view*/, Int /*amount*/) { return false; }

   private:
    Scalar<V> value_;
  };

  template <class K, class V, Mask... indexed>
  class Array {
   public:
    using Key = K;
    using Value = V;

    explicit Array(V everywhere) : default_(std::move(everywhere)) {}
    bool operator==(const Array& other) const {
      return default_ == other.default_ && entries_ == other.entries_;
    }

    [[nodiscard]] const V& load(const K& key) const {
      const auto found = entries_.find(key);
      return found == entries_.end() ? default_ : found->second;
    }

    void store(const K& key, V value) {
      if (value == default_) {
        entries_.erase(key);
        slices_.remove(key);
        if (entries_.bucket_count() > 16 * entries_.size() + 2048) entries_.rehash(0);
      } else {
        slices_.add(key);
        entries_.insert_or_assign(key, std::move(value));
      }
    }

    [[nodiscard]] std::size_t size() const noexcept { return entries_.size(); }

    [[nodiscard]] std::vector<K> keys(Mask mask, const K& slice) const {
      return slices_.keys(mask, slice, [this](const auto& visit) {
        for (const auto& entry : entries_) visit(entry.first);
      });
    }

   private:
    V default_;
    std::unordered_map<K, V, Hash> entries_;
    Slices<K, SliceIndex<K>, indexed...> slices_;
  };

  template <class K, class V, Mask... indexed>
  using ShrinkingArray = Array<K, V, indexed...>;
};

// The reading half of a view of state that no other thread uses.
struct DirectReads {
  static constexpr bool is_void() noexcept { return false; }

  template <class Cells>
  typename Cells::Value get(const Cells& cells, const typename Cells::Key& key) const {
    return cells.load(key);
  }

  template <class Cells>
  std::vector<typename Cells::Key> keys(const Cells& cells, Mask mask,
                                        const typename Cells::Key& slice) const {
    return cells.keys(mask, slice);
  }
};

// The view through which a method changes such state. A method makes all its reads before its first write.
struct InPlace : DirectReads {
  static constexpr bool takes_rows = false;

  template <class Cells>
  void set(Cells& cells, const typename Cells::Key& key, typename Cells::Value value) const {
    cells.store(key, std::move(value));
  }
};

inline constexpr InPlace in_place{};

}  // namespace proust::PROUST_BUILD::generated
