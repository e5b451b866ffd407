#pragma once

#include "proust/support/address_map.hpp"

namespace proust::PROUST_BUILD::detail {

// What an attempt keeps for each object that it has used, such as its shadow copy.
class Locals {
 public:
  // Stand-ins for an owner, for what the attempt keeps only once. The address of a static variable would not
  // do, since it can differ between libraries.
  struct Owners {
    char of_generated_commit;
  };
  [[nodiscard]] const Owners& owners() const noexcept { return owners_; }

  // Null if there is nothing yet.
  template <class Local>
  [[nodiscard]] PROUST_INLINE Local* find(const void* owner) const noexcept {
    if (first_.key == owner) return static_cast<Local*>(first_.value);
    if (others_.empty()) return nullptr;
    const Entry* entry = others_.find(owner);
    return entry == nullptr ? nullptr : static_cast<Local*>(entry->value);
  }

  PROUST_INLINE void add(const void* owner, void* local) {
    if (first_.key == nullptr) {
      first_ = {owner, local};
    } else {
      add_other(owner, local);
    }
  }

  // Another object may come to have the same address.
  void remove(const void* owner) noexcept {
    if (first_.key == owner) first_.value = nullptr;
    if (Entry* entry = others_.find(owner)) entry->value = nullptr;
  }

  [[nodiscard]] bool has_several() const noexcept { return !others_.empty(); }

  PROUST_INLINE void clear() noexcept {
    first_.key = nullptr;
    others_.clear();
  }

 private:
  struct Entry {
    const void* key = nullptr;
    void* value = nullptr;
  };

  [[gnu::noinline]] void add_other(const void* owner, void* local) {
    (first_.key == owner ? first_ : others_.find_or_add(owner)).value = local;
  }

  Entry first_;
  AddressMap<Entry> others_;
  Owners owners_{};
};

}  // namespace proust::PROUST_BUILD::detail
