#pragma once

#include <cstddef>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/objects/bell.hpp"
#include "proust/objects/ordered/footprints.hpp"
#include "proust/objects/ordered/past.hpp"
#include "proust/objects/ordered/view.hpp"
#include "proust/wrap/object.hpp"

namespace proust::PROUST_BUILD::detail {

// The calls of the model `sorted` on a SortedStore. A point in the order is a predicate that holds for the
// keys before it, and `shield` says whether it compares something that may be on loan. A `pick` turns a key
// and its value into a result.
template <class K, class V, class Compare, class Table, class Locking, class Updates>
class OrderedObject {
  using Store = SortedStore<K, V, Compare>;
  using View = SortedView<Store>;

 public:
  using Start = btree::Always<false>;
  using End = btree::Always<true>;

  explicit OrderedObject(Compare compare) : object_(std::move(compare)) {}

  [[nodiscard]] const auto& order() const noexcept { return store().order(); }

  // For a constructor, before anyone else can know of the object. A key that is there keeps its value.
  void load(const K& key, V value) {
    Whereabouts<Store> where;
    if (View(store()).find(key, where).present) return;
    const Mark mark = store().marks().take(thread_number(), [&] { return store().size(); });
    object_.load(SortedPut<Store>(key, std::nullopt, std::move(value), mark, where));
  }

  // The entry of a key, for a `pick` that hands out no key.
  template <bool shield, class Key, class Pick>
  PROUST_INLINE auto find(Txn& tx, const Key& key, const Pick& pick) const {
    if (in_snapshot(tx)) [[unlikely]]
      return find_in_past(tx, Heading::up, order().below(key), order().up_to(key), pick);
    return find_first<shield>(tx, order().below(key), order().up_to(key), pick, at_key(key));
  }

  // The first entry after a point.
  template <bool shield, class Point, class Pick>
  PROUST_INLINE auto next(Txn& tx, const Point& point, const Pick& pick) const {
    if (in_snapshot(tx)) [[unlikely]]
      return find_in_past(tx, Heading::up, point, End{}, pick);
    const bool new_loan = lend(tx);
    auto result = find_first<shield>(tx, point, End{}, pick,
                                     AtPoint(std::is_same_v<Point, Start> ? "first" : "search"));
    if (std::is_same_v<Point, Start> && !result) found_empty(tx, new_loan);
    return result;
  }

  // The last entry before a point.
  template <bool shield, class Point, class Pick>
  auto previous(Txn& tx, const Point& point, const Pick& pick) const {
    if (in_snapshot(tx)) [[unlikely]]
      return find_in_past(tx, Heading::down, Start{}, point, pick);
    const bool new_loan = lend(tx);
    btree::Place place;
    auto result = find_last<shield>(tx, Start{}, point, pick, place,
                                    AtPoint(std::is_same_v<Point, End> ? "last" : "search"));
    if (std::is_same_v<Point, End> && !result) found_empty(tx, new_loan);
    return result;
  }

  // These two call visit(key, value) for the entries between two points, while it returns true.
  template <bool shield, class From, class To, class Visit>
  void scan_up(Txn& tx, const From& from, const To& to, Visit visit) const {
    if (in_snapshot(tx)) [[unlikely]]
      return scan_past(tx, Heading::up, From(from), To(to), Visit(visit));
    lend(tx);
    const CurrentAttempt attempt(tx);
    ReadAhead<Store, !std::is_same_v<Updates, Eager>> ahead;
    const auto refill = [&](const View& view)
                            PROUST_INLINE { ahead.refill(attempt, store(), view, from, to); };
    const auto look = [&](const auto& base) PROUST_INLINE {
      if (!ahead.has_next(attempt)) [[unlikely]]
        in_view<shield>(tx, refill)(base);
      return Neighbours{ahead.mark()};
    };
    for (;;) {
      object_.template read<"next">(tx, look, AtPoint("scan"));
      const std::pair<K, V>* entry = ahead.take();
      if (entry == nullptr || !visit(entry->first, entry->second)) return;
    }
  }

  template <bool shield, class From, class To, class Visit>
  void scan_down(Txn& tx, const From& from, const To& to, Visit visit) const {
    if (in_snapshot(tx)) [[unlikely]]
      return scan_past(tx, Heading::down, From(from), To(to), Visit(visit));
    lend(tx);
    std::optional<K> passed;
    const auto below = [&](const K& key) { return passed ? order()(key, *passed) : to(key); };
    const auto copy = [](const K& key, const V& value) { return std::pair<K, V>(key, value); };
    for (btree::Place place;; --place.index) {
      auto entry = find_last<shield>(tx, from, below, copy, place, AtPoint("scan"));
      if (!entry || !visit(std::as_const(entry->first), std::as_const(entry->second))) return;
      passed.emplace(std::move(entry->first));
    }
  }

  // Any entry that the attempt has left alone settles it, and if that entry changes another will do. Only a
  // table in which a removal uses its entry's location can tell which those are.
  [[nodiscard]] bool empty(Txn& tx) const {
    if (in_snapshot(tx)) [[unlikely]]
      return size(tx) == 0;
    struct Sample : Neighbours {
      explicit operator bool() const noexcept { return present; }
    };
    const auto sample = [attempt = CurrentAttempt(tx)](const Store& base, const auto& /*attempt*/) {
      const View view(base);
      Mark mark = view.any();
      if (base.marks().location_of(mark).is_being_modified()) mark = view.any(/*first=*/true);
      return Sample{{mark, no_entry, no_entry,
                     mark != no_entry && !attempt.has_updated(base.marks().location_of(mark))}};
    };
    if (removal_names_entry && object_.template confirm<"next">(tx, sample, AtPoint("empty"))) return false;
    const auto look = [](const View& view) { return Neighbours{view.any()}; };
    if (object_.template read<"next">(tx, in_view(tx, look), AtPoint("empty")).found != no_entry)
      return false;
    found_empty(tx, false);
    return true;
  }

  [[nodiscard]] std::size_t size(Txn& tx) const {
    if (in_snapshot(tx)) [[unlikely]]
      return object_.template with_past<std::size_t>(tx, [](const auto& past) { return past.size(); });
    struct Size {
      std::size_t entries;
    };
    const auto look = [&](const auto& base) { return Size{View(store(), overlay_in(base)).size()}; };
    return object_.template read<"size">(tx, look).entries;
  }

  // These two return what the key was bound to.
  PROUST_INLINE std::optional<V> put(Txn& tx, const K& key, V&& value) {
    lend(tx);
    const CurrentAttempt attempt(tx);
    std::optional<K> stored_key;
    std::optional<V> before;
    Whereabouts<Store> where;
    Mark fresh = no_entry;  // one for all looks, since each new location may bring news and so another look
    const auto copy = [&](const auto& entry) PROUST_INLINE {
      stored_key.emplace(*entry.key);
      before.emplace(*entry.value);
    };
    const auto look = [&](const View& view) PROUST_INLINE {
      Neighbours seen = view.template find<put_names_successor>(key, where, copy);
      if (seen.present) return seen;
      before.reset();
      if (fresh == no_entry) fresh = store().marks().take(attempt.thread(), [&] { return view.size(); });
      if (!seen.same_gap && seen.found == no_entry && (where.hidden || where.place.index == 0))
        attempt.waiting().ring_on_commit(no_longer_empty_);
      seen.created = fresh;
      seen.same_gap &= !attempt.is_noted();
      return seen;
    };
    const auto edit = [&](const Neighbours& seen) PROUST_INLINE {
      return SortedPut<Store>(seen.present ? *stored_key : key, before, std::move(value),
                              seen.present ? seen.found : fresh, where);
    };
    object_.template update<"put">(tx, in_view(tx, look), edit, at_key(key));
    return before;
  }

  PROUST_INLINE std::optional<V> remove(Txn& tx, const K& key) {
    using Copy = typename SortedRemoval<Store>::Entry;
    lend(tx);
    const CurrentAttempt attempt(tx);
    std::optional<Copy> removed;
    std::optional<Copy> heir;
    Whereabouts<Store> where;
    bool is_alone = false;
    const auto copy = [&](const auto& entry)
                          PROUST_INLINE { removed.emplace(Copy{*entry.key, *entry.value, entry.mark}); };
    const auto copy_next = [&](const auto& next) PROUST_INLINE {
      __builtin_prefetch(&store().marks().location_of(next.mark));
      constexpr bool stored = !std::is_same_v<decltype(next), const PendingNode<Store>&>;
      if (next && stored && !std::is_same_v<Updates, Eager>)
        heir.emplace(Copy{*next.key, *next.value, next.mark});
    };
    const auto look = [&](const View& view) PROUST_INLINE {
      heir.reset();
      const Neighbours seen = view.template find</*with_next=*/true>(key, where, copy, copy_next);
      if (!seen.present) removed.reset();
      is_alone =
          seen.successor == no_entry && !view.has_edits() && store().tree().follows_first_entry(where.place);
      return seen;
    };
    const auto edit = [&](const Neighbours& /*seen*/) PROUST_INLINE {
      return SortedRemoval<Store>(removed, std::move(heir), where, attempt);
    };
    if (!object_.template update<"remove">(tx, in_view(tx, look), edit, at_key(key)).present)
      return std::nullopt;
    if (is_alone) attempt.waiting().restored(no_longer_empty_);
    return std::move(removed->value);
  }

  // For a call that copies a stored key. A pessimistic one needs no loan: its locations keep the key there.
  // Returns whether the loan is new.
  PROUST_INLINE bool lend([[maybe_unused]] Txn& tx) const {
    if constexpr (lends) return store().lender().lend_to(tx);
    return false;
  }

  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const {
    return object_.aborts_by_location();
  }
  [[nodiscard]] bool poisoned() const noexcept { return object_.poisoned(); }

 private:
  static constexpr bool optimistic = std::is_same_v<Locking, Optimistic>;
  static constexpr bool lends = Store::borrows && optimistic;
  static constexpr bool put_names_successor =
      RolesIn<Table>::template names<Table::Method::put>(Neighbours::Role::above);
  static constexpr bool removal_names_entry =
      RolesIn<Table>::template names<Table::Method::remove>(Neighbours::Role::at);

  template <class Pick>
  using Picked = std::optional<std::invoke_result_t<Pick, const K&, const V&>>;

  [[nodiscard]] const Store& store() const noexcept { return object_.base(); }

  static const Overlay<Store>* overlay_in(const Store& /*store*/) noexcept { return nullptr; }
  static const Overlay<Store>* overlay_in(const Overlay<Store>& overlay) noexcept { return &overlay; }

  // Turns a function of a View into a look.
  template <bool shield = false, class Look>
  PROUST_INLINE auto in_view(Txn& tx, const Look& look) const {
    static_assert(copyable<K>, "proust: the key type cannot be copied");
    static_assert(copyable<V>, "proust: the value type cannot be copied; store a std::shared_ptr to it");
    static_assert(Compares<Compare, K>,
                  "proust: the key type has no ordering; define operator<, or give the container a Compare "
                  "with a const operator()");
    const auto run = shielded<(shield || Store::borrows)>(
        tx, [this, &tx, &look](const Overlay<Store>* overlay)
                PROUST_INLINE { return look(View(store(), overlay, optimistic ? &tx : nullptr)); });
    return [run](const auto& base) PROUST_INLINE { return run(overlay_in(base)); };
  }

  template <class Key>
  PROUST_INLINE static auto at_key(const Key& key) noexcept {
    return AtKey<Key, NaturalOrder<Compare, K>>(key);
  }

  // The first entry between two points.
  template <bool shield, class From, class To, class Pick, class At>
  PROUST_INLINE auto find_first(Txn& tx, const From& from, const To& to, const Pick& pick, At at) const {
    Picked<Pick> result;
    const auto look = [&](const View& view) PROUST_INLINE {
      Neighbours seen;
      btree::Place place;
      result.reset();
      view.read(from, place, [&](const auto& entry) PROUST_INLINE {
        seen.found = entry.mark;
        if (entry && to(*entry.key)) result.emplace(pick(*entry.key, *entry.value));
        return false;
      });
      return seen;
    };
    object_.template read<"next">(tx, in_view<shield>(tx, look), at);
    return result;
  }

  // The last entry between two points.
  template <bool shield, class From, class To, class Pick>
  auto find_last(Txn& tx, const From& from, const To& to, const Pick& pick, btree::Place& place,
                 AtPoint at) const {
    Picked<Pick> result;
    const auto look = [&](const View& view) {
      Gap gap;
      gap.found = view.around(to, place, [&](const auto& entry) {
        result.reset();
        if (entry && !from(*entry.key)) result.emplace(pick(*entry.key, *entry.value));
        gap.value_of = result && !std::is_same_v<V, Unit> ? entry.mark : no_entry;
      });
      return gap;
    };
    object_.template read<"next">(tx, in_view<shield>(tx, look), at);
    return result;
  }

  PROUST_INLINE static bool in_snapshot(Txn& tx) noexcept { return CurrentAttempt(tx).is_snapshot(); }

  using AnyPoint = FunctionRef<bool(const K&)>;

  void scan_past(Txn& tx, Heading heading, AnyPoint from, AnyPoint to,
                 FunctionRef<bool(const K&, const V&)> visit) const {
    object_.template with_past<Unit>(tx, [&](const auto& past) {
      return past.scan(store(), *CurrentAttempt(tx).moment(), heading, from, to, visit), Unit{};
    });
  }

  // By value, so that the caller's points can stay in registers.
  template <class From, class To, class Pick>
  [[gnu::noinline, gnu::cold]] auto find_in_past(Txn& tx, Heading heading, const From from, const To to,
                                                 const Pick pick) const {
    Picked<Pick> result;
    scan_past(tx, heading, from, to,
              [&](const K& key, const V& value) { return result.emplace(pick(key, value)), false; });
    return result;
  }

  // All searches of an empty object end at one location, for which a sleeper takes the bell.
  [[gnu::noinline]] void found_empty(Txn& tx, [[maybe_unused]] bool new_loan) const {
    if constexpr (lends) {
      if (new_loan) store().lender().take_back(tx);
    }
    CurrentAttempt(tx).waiting().found(
        no_longer_empty_, &store().marks(), [](const void* marks, std::vector<Location*>& into) {
          into.push_back(&static_cast<const Marks*>(marks)->location_of(no_entry));
        });
  }

  Object<ByMark<Table>, Store, Locking, Updates, Overlay<Store>> object_;
  ObjectBell no_longer_empty_;
};

}  // namespace proust::PROUST_BUILD::detail
