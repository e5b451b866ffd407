#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>

#include "proust/containers/btree/tree.hpp"
#include "proust/containers/element_count.hpp"
#include "proust/containers/keyed.hpp"
#include "proust/objects/loans.hpp"
#include "proust/objects/ordered/marks.hpp"
#include "proust/objects/ordered/order.hpp"

namespace proust::PROUST_BUILD::detail {

// The shared state of an ordered object: its entries, their number and their locations.
template <class K, class V, class Compare>
class SortedStore {
 public:
  using Key = K;
  using Value = V;
  static constexpr bool borrows = Order<K, Compare>::borrows;
  using Tree = btree::Tree<K, V, borrows>;
  using ErasedKey = typename Tree::Parts::KeyCell::Copy;

  explicit SortedStore(Compare compare) : order_(std::move(compare)) {}

  [[nodiscard]] const Order<K, Compare>& order() const noexcept { return order_; }
  [[nodiscard]] const Tree& tree() const noexcept { return tree_; }
  [[nodiscard]] const Marks& marks() const noexcept { return marks_; }
  [[nodiscard]] std::size_t size() const noexcept { return count_.load(); }

  void open_lanes() const { count_.open_lanes(); }
  [[nodiscard]] Location& lend_lane(std::size_t lane) const noexcept { return count_.lend_lane(lane); }

  [[nodiscard]] Lender& lender() const noexcept { return lenders_.mine(); }

  // The caller knows whether the key is there, and `hint` may say where the point just above it was.
  void insert(const K& key, V&& value, Mark mark, const btree::Place& hint) {
    tree_.insert(order_.up_to(key), hint, key, std::move(value), mark);
    count_.add(1);
  }

  void assign(const K& key, V&& value, const btree::Place& hint) {
    tree_.assign(order_.up_to(key), hint, std::move(value));
  }

  // Pass the result to destroy(), after wait_for_searches().
  ErasedKey erase(const K& key, const btree::Place& hint) {
    const ErasedKey erased = tree_.erase(order_.up_to(key), hint);
    count_.add(-1);
    return erased;
  }

  static void destroy([[maybe_unused]] ErasedKey& erased) noexcept {
    if constexpr (borrows) std::exchange(erased, {}).destroy();
  }

  // Afterwards no search compares those keys, though an attempt with a loan may have a copy.
  void wait_for_searches([[maybe_unused]] const auto& is_erased_name) const noexcept {
    if constexpr (borrows) tree_.reclaimer().wait_for_readers_of(is_erased_name);
  }

  // Call this after wait_for_searches(), by when each attempt that has such a copy has said so.
  void recall_loans([[maybe_unused]] CurrentAttempt remover,
                    [[maybe_unused]] const auto& is_erased_mark) noexcept {
    if constexpr (borrows) {
      for (Lender& lender : lenders_) lender.recall(remover, is_erased_mark);
    }
  }

 private:
  [[no_unique_address]] Order<K, Compare> order_;
  [[no_unique_address]] std::conditional_t<borrows, PerLane<Lender>, Unit> lenders_;
  ElementCount count_;
  Tree tree_;
  Marks marks_;
};

}  // namespace proust::PROUST_BUILD::detail
