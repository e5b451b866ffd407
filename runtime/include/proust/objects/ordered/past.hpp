// What an ordered object saves for a snapshot: a second tree, with the old value or the absence of each key
// that has changed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/objects/borrowed_past.hpp"
#include "proust/objects/ordered/overlay.hpp"
#include "proust/support/function_ref.hpp"
#include "proust/wrap/past.hpp"

namespace proust::PROUST_BUILD::detail {

enum class Heading { up, down };

template <class K, class V, class Compare>
class SortedPast {
  using Store = SortedStore<K, V, Compare>;
  using Tree = typename Store::Tree;
  using Precedes = FunctionRef<bool(const K&)>;
  static constexpr bool borrowed = Store::borrows && !outlives_removal<K, Compare>;

 public:
  explicit SortedPast(const Store& store) : size_(store.size()) {}

  [[nodiscard]] std::size_t size() const noexcept { return size_; }

  // The first edit of a key has looked at the store itself. An absence needs some value to fill its row.
  void keep(const Store& store, const SortedPut<Store>& edit) {
    keep(store, edit.key, edit.before ? *edit.before : edit.after, edit.before ? was_there : was_absent);
  }
  void keep(const Store& store, const SortedRemoval<Store>& edit) {
    if (edit.removed) keep(store, edit.removed->key, edit.removed->value, was_there);
  }

  void follow(const SortedPut<Store>& edit, const Change& change, Moment& /*moment*/)
    requires borrowed
  {
    lease_.follow(change, /*removes=*/false, /*inserts=*/!edit.before);
  }
  void follow(const SortedRemoval<Store>& edit, const Change& change, Moment& /*moment*/)
    requires borrowed
  {
    lease_.follow(change, /*removes=*/edit.removed.has_value(), /*inserts=*/false);
  }

  // Calls visit(key, value) for the entries that were between two points, while it returns true.
  void scan(const Store& store, const Moment& moment, Heading heading, Precedes from, Precedes to,
            FunctionRef<bool(const K&, const V&)> visit) const {
    Scan scan{store, kept_, heading == Heading::up, from, to};
    for (std::size_t stride = 1; !scan.done; stride = std::min<std::size_t>(2 * stride, 16)) {
      lease_.use([&] { scan.advance(stride); });
      moment.expect_intact();
      for (const Row* row : scan.shown) {
        if (!visit(row->key, row->value)) return;
      }
    }
  }

 private:
  static constexpr Mark was_there = 1;
  static constexpr Mark was_absent = 2;

  struct Row {
    K key;
    V value;
    Mark mark;
  };

  // Neighbouring rows of one tree.
  struct Batch {
    std::vector<Row> rows;
    bool complete = false;  // no further row is wanted
  };

  struct Scan {
    // Reads on in both trees, and merges them as far as both batches reach.
    void advance(std::size_t stride) {
      const auto in_range = [&](const K& key) { return up ? to(key) : !from(key); };
      const auto in_reach = [&](const K& key) {
        return present.complete ? in_range(key) : !sooner(present.rows.back().key, key);
      };
      if (!PROUST_RULE(ask_the_past_last)) fetch(kept_tree, stride, in_range, kept);
      fetch(store.tree(), stride, in_range, present);
      if (PROUST_RULE(ask_the_past_last)) fetch(kept_tree, stride, in_reach, kept);
      shown.clear();
      const Row* last = nullptr;
      auto now = present.rows.begin();
      auto then = kept.rows.begin();
      for (;;) {
        const bool has_now = now != present.rows.end();
        const bool has_then = then != kept.rows.end();
        if ((!has_now && !present.complete) || (!has_then && !kept.complete)) break;
        done = !has_now && !has_then;
        if (done) return;
        const bool unchanged = has_now && (!has_then || sooner(now->key, then->key));
        if (!unchanged && has_now && !sooner(then->key, now->key)) ++now;
        last = unchanged ? &*now++ : &*then++;
        if (unchanged || last->mark == was_there) shown.push_back(last);
      }
      passed.emplace(last->key);
    }

    // The batch gets at least one row, or else is complete.
    void fetch(const Tree& tree, std::size_t stride, Precedes wanted, Batch& batch) const {
      hooks::step();
      batch.rows.clear();
      const auto precedes = [&](const K& key) {
        if (!passed) return up ? from(key) : to(key);
        return up ? !store.order()(*passed, key) : store.order()(key, *passed);
      };
      const auto take = [&](const typename Tree::Parts::Row& row) {
        batch.complete = row.mark == no_entry || !wanted(*row.key);
        if (!batch.complete) batch.rows.push_back({*row.key, *row.value, row.mark});
        return !batch.complete && batch.rows.size() < stride;
      };
      const typename Tree::Reading reading(tree.reclaimer());
      btree::Place place;
      if (up) return tree.read(reading, precedes, place, take);
      tree.locate(reading, precedes, place, [&](const auto& row) { return take(row), false; });
    }

    [[nodiscard]] bool sooner(const K& a, const K& b) const {
      return up ? store.order()(a, b) : store.order()(b, a);
    }

    const Store& store;
    const Tree& kept_tree;
    bool up;
    Precedes from;
    Precedes to;
    std::optional<K> passed{};
    Batch present{};
    Batch kept{};
    std::vector<const Row*> shown{};
    bool done = false;
  };

  // No two commits change one key at once.
  void keep(const Store& store, const K& key, const V& value, Mark mark) {
    lease_.try_use([&] {
      const auto up_to = store.order().up_to(key);
      btree::Place place;
      bool known = false;
      const auto compare = [&](const auto& row) {
        return known = row && !store.order()(*row.key, key), false;
      };
      kept_.locate(typename Tree::Reading(kept_.reclaimer()), up_to, place, compare);
      if (!known) kept_.insert(up_to, place, key, V(value), mark);
    });
  }

  std::size_t size_;
  Tree kept_;
  Lease<borrowed> lease_;
};

template <class K, class V, class Compare>
struct PastOf<SortedStore<K, V, Compare>, Overlay<SortedStore<K, V, Compare>>>
    : std::type_identity<SortedPast<K, V, Compare>> {};

}  // namespace proust::PROUST_BUILD::detail
