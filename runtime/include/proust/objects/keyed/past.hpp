// What a Map or a Set saves for a snapshot: the old value, or the absence, of each key that has changed.
#pragma once

#include <cstddef>
#include <deque>
#include <mutex>
#include <optional>
#include <type_traits>
#include <utility>

#include "proust/objects/borrowed_past.hpp"
#include "proust/objects/keyed/key_store.hpp"
#include "proust/objects/keyed/memo.hpp"
#include "proust/wrap/kept_values.hpp"
#include "proust/wrap/past.hpp"

namespace proust::PROUST_BUILD::detail {

// Whether for_each shows each key that does not change meanwhile, and only once. A KeyedContainer need not.
// Only plain keys are read from its snapshot().
template <class Container>
concept ScansBesideWriters = requires(const Container& container) { container.stripes(); } ||
                             requires(const Container& container) { container.for_each_stored(nullptr); } ||
                             (HasPlainKeys<Container> && requires(Container& own) { own.snapshot(); });

template <class Base>
class KeyedPast {
  using K = typename Base::key_type;
  using V = typename Base::mapped_type;
  using Entries = std::deque<std::pair<K, V>>;
  static constexpr bool plain_keys = HasPlainKeys<Base>;
  using Kept = KeptValues<K, Maybe<V>, plain_keys>;
  static constexpr bool borrowed = !plain_keys && !outlives_removal<K, HashOf<Base>, EqualOf<Base>>;

 public:
  explicit KeyedPast(const Base& base) : size_(base.size()), kept_(size_) {}

  // The first edit of a key has looked at the container itself.
  PROUST_INLINE void keep(const Base& base, const KeyEdit<K, V>& edit) {
    if (edit.idle()) return;
    lease_.try_use(
        [&] { kept_.keep(edit.key, edit.hash, same(base, edit.key), [&] { return edit.before; }); });
  }

  void keep(const Base& base, const StoreEdit<K, V>& edit) {
    edit.is_stray ? keep_strays(base) : keep(base, static_cast<const KeyEdit<K, V>&>(edit));
  }

  void keep([[maybe_unused]] const Base& base, const ClearEdit<K, V>& /*edit*/) {
    if constexpr (!borrowed) {
      keep_strays(base);
      base.for_each([&](const K& key, const V& value) {
        if (!is_stray(base, key))
          kept_.keep(key, hash_of(base, key), same(base, key), [&] {
            Maybe<V> old;
            old.emplace(value);
            return old;
          });
      });
    }
  }

  void follow(const StoreEdit<K, V>& edit, const Change& change, Moment& /*moment*/)
    requires borrowed
  {
    // Without find_entry, an overwrite has only its argument for a key, and that need not outlast the commit.
    constexpr bool shows_keys = requires(Base& base, void (*found)(const K&, const V&)) {
      base.container().find_entry(edit.key, edit.hash, found);
    };
    lease_.follow(change, edit.is_stray || (edit.before && !(edit.after && shows_keys)), edit.growth() > 0);
  }
  void follow(const ClearEdit<K, V>& /*edit*/, const Change& change, Moment& /*moment*/)
    requires borrowed
  {
    lease_.follow(change, /*removes=*/true, /*inserts=*/false);
  }

  // The container as it was, for a look.
  struct View {
    [[nodiscard]] std::size_t size() const noexcept { return past.size_; }

    template <class Found>
    bool find(const K& key, std::size_t hash, const Found& found) const {
      return find_by(key, hash, found, [&](const auto& see) { return base.find(key, hash, see); });
    }

    template <class Key, class Found>
    bool find_compatible(const Key& key, std::size_t hash, const Found& found) const {
      return find_by(key, hash, found, [&](const auto& see) { return base.find_compatible(key, hash, see); });
    }

    [[nodiscard]] Entries entries() const { return past.entries(base); }

    template <class Key, class Found, class Search>
    bool find_by(const Key& key, std::size_t hash, const Found& found, Search search) const {
      const typename Kept::Entry* kept = nullptr;
      const auto ask = [&] { past.lease_.use([&] { kept = past.kept_.find(hash, same(base, key)); }); };
      hooks::step();
      const bool present = search([&](const V& value) {
        if (ask(), kept == nullptr) found(value);
      });
      if (!present) ask();
      if (kept == nullptr) return present;
      if (kept->old) found(*kept->old);
      return kept->old.has_value();
    }

    const Base& base;
    const KeyedPast& past;
  };
  [[nodiscard]] View view(const Base& base) const noexcept { return {base, *this}; }

  [[nodiscard]] Entries entries(const Base& base) const {
    std::optional<typename Kept::Listing> kept;
    if (!PROUST_RULE(ask_the_past_last)) kept = kept_.list();
    hooks::step();
    Entries present;
    base.for_each([&](const K& key, const V& value) { present.emplace_back(key, value); });
    hooks::step();
    if (!kept) kept = kept_.list();
    const Entries* const strays = kept_strays();
    Entries all = strays == nullptr ? Entries() : *strays;
    for (; !present.empty(); present.pop_front()) {
      const K& key = present.front().first;
      bool changed = false;
      lease_.use([&] {
        changed = is_stray(base, key) ? strays != nullptr
                                      : kept->find(hash_of(base, key), same(base, key)) != nullptr;
      });
      if (!changed) all.push_back(std::move(present.front()));
    }
    lease_.use([&] {
      kept->for_each([&](const typename Kept::Entry& entry) {
        if (entry.old) all.emplace_back(entry.key, *entry.old);
      });
    });
    return all;
  }

 private:
  template <class Key>
  static auto same(const Base& base, const Key& key) noexcept {
    return [&](const K& stored) { return equal_keys(base.key_eq(), stored, key); };
  }
  static std::size_t hash_of(const Base& base, const K& key) { return spread(base.hash_function()(key)); }
  static bool is_stray(const Base& base, const K& key) { return !plain_keys && !base.key_eq()(key, key); }

  // No search finds a key that differs from itself, so all of those are saved when the first one changes.
  void keep_strays([[maybe_unused]] const Base& base) {
    if constexpr (!plain_keys && !borrowed) {
      const std::lock_guard lock(strays_latch_);
      if (strays_) return;
      Entries all;  // a reader must never see a part
      base.for_each([&](const K& key, const V& value) {
        if (is_stray(base, key)) all.emplace_back(key, value);
      });
      strays_.emplace(std::move(all));
    }
  }

  [[nodiscard]] const Entries* kept_strays() const noexcept {
    const std::lock_guard lock(strays_latch_);
    return strays_ ? &*strays_ : nullptr;
  }

  std::size_t size_;
  Kept kept_;
  Lease<borrowed> lease_;
  mutable Latch strays_latch_;
  std::optional<Entries> strays_;
};

template <class Base>
struct PastOf<Base, KeyMemo<Base>> : std::type_identity<KeyedPast<Base>> {};

}  // namespace proust::PROUST_BUILD::detail
