#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/containers/copy_on_write_heap.hpp"
#include "proust/containers/keyed.hpp"
#include "proust/containers/lazy_deletion_heap.hpp"
#include "proust/tables/pqueue_16.hpp"
#include "proust/wrap/object.hpp"

namespace proust::PROUST_BUILD {

// A hash that is sure to agree with the comparator's equivalence: std::hash where equivalent means equal, and
// otherwise a constant, which only makes `contains` conflict with more updates.
template <class T, class Compare>
struct EquivalenceHash {
  std::size_t operator()([[maybe_unused]] const T& value) const noexcept {
    constexpr bool natural_order =
        std::is_same_v<Compare, std::less<T>> || std::is_same_v<Compare, std::less<>> ||
        std::is_same_v<Compare, std::greater<T>> || std::is_same_v<Compare, std::greater<>>;
    if constexpr (natural_order && (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>)) {
      return std::hash<T>()(value);
    } else {
      return 0;
    }
  }
};

// A transactional min-queue: the least element under Compare comes first, and equivalent elements come in the
// order of their insert calls. Hash must give equivalent elements equal hashes. Calls are O(log n) unless
// noted.
template <class T, class Compare = std::less<T>, class Table = tables::pqueue_16,
          LockPolicy Locking = Optimistic, UpdateStrategy Updates = Lazy,
          class Hash = EquivalenceHash<T, Compare>>
class PriorityQueue {
 public:
  explicit PriorityQueue(Compare compare = Compare(), Hash hash = Hash())
      : object_(std::move(compare)), hash_(std::move(hash)) {}

  void insert(Txn& tx, T value) {
    const Item item = std::make_shared<detail::QueueItem<T>>(std::move(value), next_ticket_++);
    object_.template post<"insert">(tx, look(), Hasher{this}, Edit{item, true},
                                    Element{this, &item->value, item->ticket});
  }

  [[nodiscard]] std::optional<T> min(Txn& tx) const {
    return value_of(object_.template read<"min">(tx, look()));
  }

  std::optional<T> remove_min(Txn& tx) {
    std::optional<T> removed;
    // Copied before the edit is made, so that a copy that throws loses no element.
    const auto edit = [&](const Seen& seen) {
      if (seen.first) removed.emplace(seen.first->value);
      return Edit{seen.first, false};
    };
    object_.template update<"removeMin">(tx, look(), edit);
    return removed;
  }

  // Whether an equivalent element is there. O(n).
  [[nodiscard]] bool contains(Txn& tx, const T& value) const {
    // This stands for the model's `contains` of every ticket, and a table can tell only three of those apart.
    const auto ask = [&](std::uint64_t ticket, const T* wanted) {
      return object_.template read<"contains">(tx, look(wanted), Element{this, &value, ticket}).found;
    };
    if constexpr (detail::method_info<Table, "contains">.reads_state) {
      ask(any_ticket + 1, nullptr);
      ask(std::numeric_limits<std::uint64_t>::max(), nullptr);
    }
    const bool found = ask(any_ticket, &value);
    // The answer depends on the other two footprints as well.
    if constexpr (detail::method_info<Table, "contains">.reads_state) detail::running(tx).claims.validate();
    return found;
  }

  [[nodiscard]] std::size_t size(Txn& tx) const { return object_.template read<"size">(tx, look()).size; }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    return object_.aborts_by_location();
  }
  [[nodiscard]] bool poisoned() const noexcept { return object_.poisoned(); }

 private:
  using Item = detail::QueueItemPtr<T>;
  using Heap = std::conditional_t<std::is_same_v<Updates, Eager>, detail::LazyDeletionHeap<T, Compare>,
                                  detail::CopyOnWriteHeap<T, Compare>>;

  static constexpr std::uint64_t any_ticket =
      0;  // equal to every ticket; the next one is below all real ones
  static constexpr std::uint64_t first_ticket = 2;

  // An element as the table sees it. With no value it is the least() of an empty queue, below all others.
  struct Element {
    bool operator<(const Element& other) const {
      if (value == nullptr || other.value == nullptr) return other.value != nullptr;
      const auto& order = queue->object_.base().order();
      if (ticket == any_ticket || other.ticket == any_ticket) return order.compare(*value, *other.value);
      return order.before(*value, ticket, *other.value, other.ticket);
    }
    bool operator==(const Element& other) const { return !(*this < other) && !(other < *this); }

    const PriorityQueue* queue;
    const T* value;
    std::uint64_t ticket;
  };

  struct Hasher {
    [[nodiscard]] std::size_t hash(const Element& element) const {
      return element.value == nullptr ? 0 : spread(queue->hash_(*element.value));
    }

    const PriorityQueue* queue;
  };

  struct Seen : Hasher {
    [[nodiscard]] bool empty() const noexcept { return !first; }
    [[nodiscard]] Element least() const noexcept {
      return first ? Element{this->queue, &first->value, first->ticket} : Element{this->queue, nullptr, 0};
    }

    Item first;
    std::size_t size;
    bool found;
  };

  struct Edit {
    void apply(auto& heap) const { change(heap, inserts); }
    void undo(Heap& heap) const { change(heap, !inserts); }
    void change(auto& heap, bool insert) const {
      if (item && insert) heap.insert(item);
      if (item && !insert) heap.erase(item);
    }

    Item item;
    bool inserts;
  };

  auto look(const T* wanted = nullptr) const {
    return [this, wanted](const auto& heap) {
      return heap.inspect([&](Item first, std::size_t size, const auto& holds) {
        return Seen{{this}, std::move(first), size, wanted != nullptr && holds(*wanted)};
      });
    };
  }

  static std::optional<T> value_of(const Seen& seen) {
    return seen.first ? std::optional<T>(std::in_place, seen.first->value) : std::nullopt;
  }

  Object<Table, Heap, Locking, Updates> object_;
  [[no_unique_address]] Hash hash_;
  alignas(detail::cache_line) std::atomic<std::uint64_t> next_ticket_{first_ticket};
};

}  // namespace proust::PROUST_BUILD
