#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "proust/objects/loans.hpp"

namespace proust::PROUST_BUILD::detail {

enum class EditKind : std::uint8_t { nothing, insert, remove_shared, remove_pending };

// What PendingCalls keeps of an edit.
template <class Item>
struct PendingEdit {
  EditKind kind;
  const Item* item = nullptr;
  PendingEdit* previous = nullptr;
  PendingEdit* next = nullptr;
  std::size_t place = 0;
};

template <class Heap>
struct Insertion : PendingEdit<typename Heap::Item> {
  explicit Insertion(typename Heap::Slot& inserted)
      : Insertion::PendingEdit{EditKind::insert, &Heap::Order::item_of(inserted)}, slot(&inserted) {}

  void apply(Heap& heap) { receipt = heap.push(*slot); }
  void undo(Heap& heap) const { heap.undo_push(*slot, receipt); }
  void preview(auto& snapshot) const { snapshot.insert(*slot); }

  typename Heap::Slot* slot;  // lasts as long as the attempt
  typename Heap::Receipt receipt{};
};

// All changes since the look commute with this, so the least item is still the one that was seen.
template <class Heap>
struct Removal : PendingEdit<typename Heap::Item> {
  Removal(EditKind what, CurrentAttempt attempt, QueueLenders* loans)
      : Removal::PendingEdit{what}, author(attempt), lender(loans) {}

  void apply(Heap& heap) {
    if (this->kind == EditKind::nothing) return;
    receipt = heap.pop(removed);
    if (lender != nullptr) lender->recall(author);
  }
  void undo(Heap& heap) {
    if (removed) heap.undo_pop(*removed, receipt);
  }
  void preview(auto& snapshot) const {
    if (this->kind != EditKind::nothing) snapshot.remove_least();
  }

  CurrentAttempt author;
  QueueLenders* lender;  // if others may have borrowed the element
  std::optional<typename Heap::Slot> removed;
  typename Heap::Receipt receipt{};
};

}  // namespace proust::PROUST_BUILD::detail
