#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/containers/cell.hpp"
#include "proust/wrap/past.hpp"

namespace proust::PROUST_BUILD {
namespace detail {

// Whether a T may be the last owner of a transactional object. One that is self_contained may well be.
template <class T>
inline constexpr bool may_own_objects = !std::is_trivially_destructible_v<T>;
template <class Char>
inline constexpr bool may_own_objects<std::basic_string<Char>> = false;
template <class T>
inline constexpr bool may_own_objects<std::vector<T>> = may_own_objects<T>;
template <class T>
inline constexpr bool may_own_objects<std::optional<T>> = may_own_objects<T>;

// In the class itself, a failed assertion would make Clang report each member as missing.
template <bool copyable>
consteval bool check_ref_value() {
  static_assert(copyable,
                "proust: the value of a Ref must be copy-constructible; hold it in a std::shared_ptr");
  return true;
}

}  // namespace detail

// One transactional variable. Reads are invisible and writes are buffered until commit; each is O(1).
// A trivially copyable T of up to 256 bytes is stored in place, and any other is allocated by each set.
// A read keeps a second copy until the attempt is over, since the value may own other objects, unless T is
// a string, trivial to destroy, or a vector or optional of such a type.
template <class T>
class Ref {
  static_assert(detail::check_ref_value<std::copy_constructible<T>>());

 public:
  Ref() : Ref(T()) {}
  explicit Ref(T initial) : cell_(std::move(initial)) {}
  Ref(const Ref&) = delete;
  Ref& operator=(const Ref&) = delete;

  // An attempt of this thread that has used the variable goes on without it.
  ~Ref() {
    detail::for_each_open_attempt([this](detail::Transaction& tx) {
      for (Write* write = pending_write(tx); write != nullptr; write = write->shadowed) write->cancel();
      tx.claims.forget(location_);
    });
    detail::forget_pasts<Past>(this);
  }

  [[nodiscard]] T get(Txn& txn) const {
    detail::Transaction& tx = reach(txn, "get");
    if (tx.status.phase != detail::Phase::running) [[unlikely]]
      return get_in_snapshot(tx);
    if (const Write* pending = pending_write(tx)) return pending->copy();
    return load(tx, [&]() PROUST_INLINE { return tx.claims.admit_reader(location_); });
  }

  void set(Txn& txn, T value) {
    detail::Transaction& tx = reach(txn, "set");
    tx.status.expect_running();
    detail::prefetch_for_write(&location_);
    Fresh fresh(std::in_place, std::move(value));
    for (unsigned round = 0;; tx.catch_up(round++)) {
      if (detail::Access* access = admit_writer(tx)) [[likely]]
        return write(tx, *access, std::move(fresh));
    }
  }

  // Sets the value and returns the previous one.
  T exchange(Txn& txn, T value) {
    detail::Transaction& tx = reach(txn, "exchange");
    tx.status.expect_running();
    Fresh fresh(std::in_place, std::move(value));
    detail::Access* access = nullptr;
    const Write* pending = pending_write(tx);
    if (pending != nullptr) access = tx.claims.accesses().find(&location_);
    T previous = pending != nullptr
                     ? pending->copy()
                     : load(tx, [&]() PROUST_INLINE { return (access = admit_writer(tx)) != nullptr; });
    // Copying a T may have destroyed other variables, which moves items.
    write(tx, Cell::boxed ? *tx.claims.accesses().find(&location_) : *access, std::move(fresh));
    return previous;
  }

  // Replaces the value with change(value), and returns the new one.
  template <std::invocable<T> Change>
  T modify(Txn& txn, Change&& change) {
    T value = std::invoke(std::forward<Change>(change), get(txn));
    set(txn, value);
    return value;
  }

  // How many aborts this variable has caused, modulo 2^32.
  [[nodiscard]] std::uint32_t aborts() const noexcept {
    return location_.aborts.load(std::memory_order_relaxed);
  }

 private:
  using Cell = detail::Published<T>;
  using Fresh = typename Cell::Fresh;

  // Only the commit that holds the variable makes one.
  struct Past {
    explicit Past(const Cell& cell) : value(cell.copy()) {}

    T value;
  };

  struct Write : detail::Record {
    Write(Ref& target, detail::Transaction& owner, Fresh&& value, Write* previous)
        : ref(target), tx(owner), fresh(std::move(value)), shadowed(previous), scope(owner.scope()) {}

    [[nodiscard]] T copy() const {
      if constexpr (std::copy_constructible<T>) {
        keep_owned_alive(tx, *fresh.copy());  // the commit hands this one to whoever replaces it next
        return *fresh.copy();
      }
      __builtin_unreachable();  // as Published::copy
    }

    void install() noexcept { replaced = ref.cell_.replace(fresh); }
    void uninstall() noexcept { ref.cell_.restore(replaced); }
    void keep(detail::Moment& moment, const detail::Change& change) const {
      moment.try_to_keep([&] { moment.past_of<Past>(&ref, ref.cell_); });
      detail::hooks::step();
      change();
    }
    void rollback() noexcept { tx.claims.accesses().find(&ref.location_)->pending = shadowed; }

    Ref& ref;
    detail::Transaction& tx;
    Fresh fresh;
    typename Cell::Replaced replaced;
    Write* shadowed;
    std::uint64_t scope;
  };

  [[gnu::noinline, gnu::cold]] T get_in_snapshot(detail::Transaction& tx) const {
    const detail::Moment& moment = tx.viewed();
    detail::hooks::step();
    T present = cell_.copy();
    detail::hooks::step();
    const Past* past = moment.find<Past>(this);
    moment.expect_intact();
    if constexpr (std::copy_constructible<T>) {
      if (past != nullptr) return past->value;
    }
    keep_owned_alive(tx, present);  // no commit saves it once the snapshot is lost
    return present;
  }

  PROUST_INLINE detail::Transaction& reach(Txn& txn, std::string_view method) const {
    return home_.reach(
        txn, [&]() PROUST_INLINE { detail::internals(txn).scribe.note_call(&home_, "Ref", method); });
  }

  PROUST_INLINE Write* pending_write(const detail::Transaction& tx) const noexcept {
    const detail::Access* access = tx.claims.has_updates() ? tx.claims.accesses().find(&location_) : nullptr;
    return access == nullptr ? nullptr : static_cast<Write*>(access->pending);
  }

  PROUST_INLINE detail::Access* admit_writer(detail::Transaction& tx) {
    return tx.claims.admit(location_, {.sides = detail::Sides::both, .update = true});
  }

  // The value may own other objects, which this attempt goes on to use.
  PROUST_INLINE static void keep_owned_alive([[maybe_unused]] detail::Transaction& tx,
                                             [[maybe_unused]] const T& value) {
    if constexpr (detail::may_own_objects<T> && std::copy_constructible<T>) tx.arena.hold(value);
  }

  template <class Admit>
  PROUST_INLINE T load(detail::Transaction& tx, Admit admit) const {
    for (unsigned round = 0;; ++round) {
      detail::hooks::step();
      T value = cell_.copy();
      if (admit()) [[likely]] {
        keep_owned_alive(tx, value);
        return value;
      }
      tx.catch_up(round);
    }
  }

  PROUST_INLINE void write(detail::Transaction& tx, detail::Access& access, Fresh&& fresh) {
    auto* pending = static_cast<Write*>(access.pending);
    if (!Cell::boxed && pending != nullptr && pending->scope == tx.scope()) {
      pending->fresh = std::move(fresh);
      return;
    }
    Write& record = tx.arena.emplace([&] { return Write(*this, tx, std::move(fresh), pending); });
    tx.journal.append(record);
    access.pending = &record;
  }

  detail::Home home_;  // first, where a module of any version finds it
  mutable detail::Location location_;
  Cell cell_;
};

}  // namespace proust::PROUST_BUILD
