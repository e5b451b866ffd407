#pragma once

#include <atomic>
#include <bit>
#include <cstddef>
#include <functional>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "bench/contenders/ref_tree.hpp"
#include "bench/contenders/word_structures.hpp"
#include "bench/orders/kits/field_refs.hpp"
#include "proust/core/atomically.hpp"
#include "proust/objects/ref.hpp"

namespace proust::bench::orders::PROUST_BUILD {

// A row has a Ref for each field that changes, or else one for them all.
enum class RefFor { field, row };

// Containers made of Refs, on the same STM.
template <RefFor unit>
struct StmKit {
  using Txn = proust::Txn;
  template <class T>
  using Ref = proust::Ref<T>;
  template <class K, class V>
  using OrderedMap = RefTree<K, V, std::conditional_t<unit == RefFor::field, RowOfRefs<V>, Ref<V>>>;
  using Counter = WordCounter<proust::Ref>;

  // Open addressing with a Ref for each entry. In its favour it is sized beforehand, and keeps no size.
  template <class K, class V>
  class Map {
   public:
    // Call this first.
    void reserve(std::size_t keys) { slots_ = std::vector<Slot>(std::bit_ceil(keys + keys / 4 + 1)); }

    [[nodiscard]] V at(Txn& tx, const K& key) const {
      auto [index, value] = find(tx, key);
      return whole(tx, slots_[index], std::move(value).value());
    }

    // A row that has fields is put only once.
    void put(Txn& tx, const K& key, V value) {
      Slot& slot = slots_[find(tx, key).first];
      if constexpr (by_field) slot.fields.write(tx, V{}, value);
      slot.entry.set(tx, {key, std::move(value)});
    }

    V modify(Txn& tx, const K& key, auto change) {
      auto [index, value] = find(tx, key);
      Slot& slot = slots_[index];
      V before = whole(tx, slot, std::move(value).value());
      V next = change(before);
      if constexpr (by_field) {
        slot.fields.write(tx, before, next);
      } else {
        slot.entry.set(tx, {key, next});
      }
      return next;
    }

    void for_each(Txn& tx, auto visit) const {
      for (const Slot& slot : slots_) {
        if (const Entry entry = slot.entry.get(tx); entry.value)
          visit(entry.key, whole(tx, slot, *entry.value));
      }
    }

   private:
    using Fields = std::conditional_t<unit == RefFor::field, typename ChangingFields<V>::type, NoFields>;
    static constexpr bool by_field = !std::is_same_v<Fields, NoFields>;

    struct Entry {
      K key{};
      std::optional<V> value;  // none in a vacant slot
    };
    struct Slot {
      Ref<Entry> entry;
      [[no_unique_address]] Fields fields;
    };

    static V whole([[maybe_unused]] Txn& tx, [[maybe_unused]] const Slot& slot, V value) {
      if constexpr (by_field) return slot.fields.read_into(tx, value);
      return value;
    }

    std::pair<std::size_t, std::optional<V>> find(Txn& tx, const K& key) const {
      for (std::size_t i = 0; i < slots_.size(); ++i) {
        const std::size_t index = (std::hash<K>()(key) + i) & (slots_.size() - 1);
        Entry entry = slots_[index].entry.get(tx);
        if (!entry.value || entry.key == key) return {index, std::move(entry.value)};
      }
      throw std::length_error("a hash table of Refs is full");
    }

    std::vector<Slot> slots_;
  };

  // A linked list. Pushes and pops conflict only while it is empty. Nodes stay until the queue goes.
  template <class T>
  class Queue {
   public:
    Queue() = default;
    Queue(const Queue&) = delete;
    Queue& operator=(const Queue&) = delete;
    ~Queue() {
      for (Node* node = newest_.load(); node != nullptr;) delete std::exchange(node, node->older);
    }

    void push(Txn& tx, const T& value) {
      auto* node = new Node{value};
      node->older = newest_.exchange(node);
      end_.exchange(tx, &node->next)->set(tx, node);
    }

    std::optional<T> try_pop(Txn& tx) {
      Node* oldest = start_.get(tx)->get(tx);
      if (oldest == nullptr) return std::nullopt;
      start_.set(tx, &oldest->next);
      return oldest->value;
    }

   private:
    struct Node {
      T value;
      Ref<Node*> next{};
      Node* older = nullptr;
    };

    Ref<Node*> first_link_;
    Ref<Ref<Node*>*> start_{&first_link_};
    Ref<Ref<Node*>*> end_{&first_link_};
    std::atomic<Node*> newest_{nullptr};  // of all that were made, even by attempts that aborted
  };

  static constexpr bool rolls_back = true;

  static auto atomically(auto body) { return proust::atomically(body); }
};

}  // namespace proust::bench::orders::PROUST_BUILD
