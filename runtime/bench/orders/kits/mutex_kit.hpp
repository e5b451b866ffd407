#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <unordered_map>
#include <utility>

#include "bench/contenders/word_structures.hpp"

namespace proust::bench::orders {

// Standard containers under one std::mutex. It keeps no undo log: the application checks an order's items
// before it takes the lock, so an order that the other kits roll back costs this one next to nothing.
template <class Mutex = std::mutex>
class MutexKit {
 public:
  using Txn = NoContext;
  template <class T>
  using Ref = Plain<T>;
  using Counter = WordCounter<Plain>;

  template <class K, class V>
  class Map {
   public:
    void reserve(std::size_t keys) { entries_.reserve(keys); }

    [[nodiscard]] const V& at(Txn /*none*/, const K& key) const { return entries_.at(key); }

    void put(Txn /*none*/, const K& key, V value) { entries_.insert_or_assign(key, std::move(value)); }

    const V& modify(Txn /*none*/, const K& key, auto change) {
      V& value = entries_.at(key);
      return value = change(std::move(value));
    }

    void for_each(Txn /*none*/, auto visit) const {
      for (const auto& [key, value] : entries_) visit(key, value);
    }

   private:
    std::unordered_map<K, V> entries_;
  };

  // Appending, and changing the entry that a scan is at, take no search, as in code written for std::map.
  template <class K, class V>
  class OrderedMap {
   public:
    void put(Txn /*none*/, const K& key, const V& value) {
      if (visiting_ != nullptr && visiting_->first == key) {
        visiting_->second = value;
      } else {
        entries_.insert_or_assign(entries_.end(), key, value);
      }
    }

    void for_range(Txn /*none*/, const K& low, const K& high, auto visit) {
      for (auto entry = entries_.lower_bound(low); entry != entries_.end() && entry->first < high; ++entry) {
        visiting_ = &*entry;
        visit(entry->first, std::as_const(entry->second));
      }
      visiting_ = nullptr;
    }

   private:
    std::map<K, V> entries_;
    std::pair<const K, V>* visiting_ = nullptr;
  };

  template <class T>
  class Queue {
   public:
    void push(Txn /*none*/, const T& value) { elements_.push_back(value); }

    std::optional<T> try_pop(Txn /*none*/) {
      if (elements_.empty()) return std::nullopt;
      const T oldest = elements_.front();
      elements_.pop_front();
      return oldest;
    }

   private:
    std::deque<T> elements_;
  };

  static constexpr bool rolls_back = false;

  auto atomically(auto body) {
    const std::lock_guard lock(mutex_);
    Txn none;
    return body(none);
  }

 private:
  alignas(128) Mutex mutex_;
};

}  // namespace proust::bench::orders
