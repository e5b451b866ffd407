// Keys that are not plain: equal ones may differ, one may differ from itself, and one may point at data that
// lives only as long as it is stored.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <list>
#include <mutex>
#include <optional>
#include <utility>

#include "proust/containers/when_busy.hpp"
#include "proust/objects/keyed/edits.hpp"
#include "proust/objects/loans.hpp"

namespace proust::PROUST_BUILD::detail {

template <class Container>
struct HostedLocations {};

template <class Container>
  requires requires { Container::hosted_locations; }
struct HostedLocations<Container> {
  static constexpr std::size_t hosted_locations = Container::hosted_locations;
};

// A container, and beside it the loans of its keys and the strays: entries whose key, like a NaN, is not
// equal to itself. A container could never find a stray again, not even to undo its insertion.
template <class Container>
class KeyStore : public HostedLocations<Container> {
 public:
  using key_type = typename Container::key_type;
  using mapped_type = typename Container::mapped_type;
  using Strays = std::list<std::pair<key_type, mapped_type>>;

  template <class... Args>
  explicit KeyStore(Args&&... args) : container_(std::forward<Args>(args)...) {}

  [[nodiscard]] Container& container() noexcept { return container_; }
  [[nodiscard]] decltype(auto) hash_function() const { return container_.hash_function(); }
  [[nodiscard]] decltype(auto) key_eq() const { return container_.key_eq(); }
  [[nodiscard]] auto location_hosts() const noexcept { return container_.location_hosts(); }
  [[nodiscard]] decltype(auto) stripes() const noexcept { return container_.stripes(); }
  [[nodiscard]] auto any_hash_in(std::uint32_t stripe) const { return container_.any_hash_in(stripe); }
  void want_stripes(std::uint32_t count) const noexcept { container_.want_stripes(count); }
  void open_lanes() const {
    if constexpr (requires { container_.open_lanes(); }) container_.open_lanes();
  }
  [[nodiscard]] Location& lend_lane(std::size_t lane) const noexcept
    requires requires(const Container& container) { container.lend_lane(lane); }
  {
    return container_.lend_lane(lane);
  }

  template <class Found>
  bool find(const key_type& key, std::size_t hash, Found&& found) const {
    return container_.find(key, hash, found);
  }

  template <class Key, class Found>
  bool find_compatible(const Key& key, std::size_t hash, Found&& found) const {
    return container_.find_compatible(key, hash, found);
  }

  // Calls found(stored key, value). A container that cannot show its key is taken to hold the argument.
  template <class Found>
  bool find_entry(const key_type& key, std::size_t hash, Found&& found) const {
    if constexpr (requires { container_.find_entry(key, hash, found); }) {
      return container_.find_entry(key, hash, found);
    } else {
      return container_.find(key, hash, [&](const mapped_type& value) { found(key, value); });
    }
  }

  [[nodiscard]] std::size_t size() const {
    const std::size_t others = container_.size();
    if (!has_strays_) return others;
    const std::lock_guard lock(latch_);
    return others + strays_.size();
  }

  template <class Visit>
  void for_each(Visit&& visit) const {
    if constexpr (requires { container_.for_each_stored(visit); }) {
      container_.for_each_stored(visit);
    } else {
      container_.for_each(visit);
    }
    const std::lock_guard lock(latch_);
    for (const auto& [key, value] : strays_) visit(key, value);
  }

  // Strays come and go by splicing, which cannot fail and keeps their iterators valid.
  void put_strays(Strays& from) noexcept {
    const std::lock_guard lock(latch_);
    if (!from.empty()) has_strays_ = true;
    strays_.splice(strays_.end(), from);
  }
  void take_stray(typename Strays::iterator stray, Strays& into) noexcept {
    const std::lock_guard lock(latch_);
    into.splice(into.end(), strays_, stray);
  }
  void take_strays(Strays& into) noexcept {
    const std::lock_guard lock(latch_);
    into.splice(into.end(), strays_);
  }

  void lend(std::size_t hash, Txn& tx) const {
    Lenders* lenders = lenders_.use();
    (lenders == nullptr ? lender_of_all_ : lenders->of(hash)).lend_to(tx);
    note_borrowed(CurrentAttempt(tx), number_of(hash));
  }
  void lend_all(Txn& tx) const {
    lender_of_all_.lend_to(tx);
    note_borrowed(CurrentAttempt(tx), Borrower::any);
  }

  void recall(std::size_t hash, CurrentAttempt remover) noexcept {
    const auto is_removed = [&](std::uint32_t number) { return number == number_of(hash); };
    if (Lenders* lenders = lenders_.get()) lenders->of(hash).recall(remover, is_removed);
    lender_of_all_.recall(remover, is_removed);
  }
  void recall_all(CurrentAttempt remover) noexcept {
    if (Lenders* lenders = lenders_.get()) {
      for (Lender& lender : *lenders) lender.recall(remover);
    }
    lender_of_all_.recall(remover);
  }

 private:
  static std::uint32_t number_of(std::size_t hash) noexcept {
    return static_cast<std::uint32_t>(hash * golden_ratio >> 32);
  }

  struct alignas(cache_line) Padded : Lender {};
  struct Lenders : std::array<Padded, 64> {
    Lender& of(std::size_t hash) noexcept { return (*this)[number_of(hash) >> 26]; }
  };

  Container container_;
  mutable WhenBusy<Lenders> lenders_;
  mutable Lender lender_of_all_;
  mutable Latch latch_;
  std::atomic<bool> has_strays_{false};  // or has had
  Strays strays_;
};

// It holds the key that is or will be stored, and nothing of an argument that only served to find it.
template <class K, class V>
struct StoreEdit : KeyEdit<K, V> {
  std::optional<CurrentAttempt> author;  // none for a constructor, which removes nothing
  bool is_stray;
  std::list<std::pair<K, V>> stray{};  // while it is outside the store
  typename std::list<std::pair<K, V>>::iterator place{};

  template <class Container>
  void apply(KeyStore<Container>& store) {
    if (is_stray) {
      place = stray.emplace(stray.end(), this->key, std::move(*this->after));
      store.put_strays(stray);
    } else if (!this->idle()) {
      KeyEdit<K, V>::apply(store.container());
      if (!this->after) store.recall(this->hash, *author);
    }
  }

  template <class Container>
  void undo(KeyStore<Container>& store) {
    if (is_stray) {
      store.take_stray(place, stray);
    } else if (!this->idle()) {
      KeyEdit<K, V>::undo(store.container());
    }
  }
};

template <class K, class V>
struct StoreClearEdit : ClearEdit<K, V> {
  CurrentAttempt author;
  std::list<std::pair<K, V>> strays{};

  template <class Container>
  void apply(KeyStore<Container>& store) {
    ClearEdit<K, V>::apply(store.container());
    store.take_strays(strays);
    store.recall_all(author);
  }

  template <class Container>
  void undo(KeyStore<Container>& store) {
    store.put_strays(strays);
    ClearEdit<K, V>::undo(store.container());
  }
};

}  // namespace proust::PROUST_BUILD::detail
