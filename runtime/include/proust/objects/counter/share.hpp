#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "proust/objects/counter/count_cell.hpp"
#include "proust/support/maybe.hpp"
#include "proust/wrap/object.hpp"

namespace proust::PROUST_BUILD::detail {

// A table with one more method, `any`, which writes every location and so may stand for any call. It serves a
// table made from a counter model that has only incr, decr and value: each of those fails to commute with
// another in every state, so none has an empty footprint.
template <class Table>
struct WithCatchAll : Table {};

template <ConflictTable Table>
struct WithCatchAll<Table> : Table {
  enum class Method : std::size_t {};
  static constexpr auto methods = [] {
    std::array<std::remove_cvref_t<decltype(Table::methods[0])>, Table::methods.size() + 1> all{};
    std::copy(Table::methods.begin(), Table::methods.end(), all.begin());
    all.back() = {"any", 0, false, true};
    return all;
  }();

  template <Method method, class State, class Visit, class... Args>
  PROUST_INLINE static constexpr void footprint(const State& state, Visit&& visit, const Args&... args) {
    if constexpr (static_cast<std::size_t>(method) < Table::methods.size()) {
      Table::template footprint<static_cast<typename Table::Method>(method)>(state, visit, args...);
    } else {
      for (std::size_t location = 0; location < Table::locations; ++location)
        visit(Table::Mode::wr, location);
    }
  }
};

// A counter under a proved table, and no more. Amounts are not negative.
template <class Table, class Locking, class Updates, class OnConflict>
class Share {
 public:
  // With priority, additions up to this size go unchecked; see try_add.
  static constexpr std::int64_t small_amount = std::int64_t{1} << 20;

  explicit Share(std::int64_t initial = 0) : object_(initial) {}

  // Returns false, and changes nothing, if the share seems to have no room below the limit. That is not
  // isolated, so the edit checks again. But a transaction with priority must not run twice: it observes the
  // share before a large addition, and its small ones may pass the limit, by less than 2^54 in all.
  bool try_add(Txn& txn, std::int64_t amount, std::int64_t limit) {
    const CurrentAttempt attempt(txn);
    const bool priority = attempt.has_priority();
    const std::int64_t seen =
        priority && amount > small_amount ? value(txn) : object_.glance(txn, Look{}).value;
    if (seen > limit - amount) [[unlikely]]
      return false;
    const std::int64_t room = std::min(limit - amount - std::max<std::int64_t>(seen, 0), small_amount);
    bool fits = true;
    const auto edit_claiming = [&](Sides sides) {
      return [&, sides]() PROUST_INLINE {
        // The room may have gone while this waited for its locations.
        fits = !priority || object_.glance(txn, Look{}).value <= limit - amount;
        if (!fits) return CountEdit{attempt, 0};
        return CountEdit{attempt, amount, priority ? largest_count : limit, room, sides};
      };
    };
    if (amount == 1) {
      object_.template post<"incr">(txn, Look{}, Unseen{}, edit_claiming(constant_sides<"incr">()));
    } else if constexpr (has_method<Table, "add">) {
      object_.template post<"add">(txn, Look{}, Unseen{}, edit_claiming(constant_sides<"add">(amount)),
                                   amount);
    } else {
      object_.template post<"any">(txn, Look{}, Unseen{}, edit_claiming(Sides::none));
    }
    return fits;
  }

  bool try_sub(Txn& txn, std::int64_t amount) {
    return amount == 1 ? subtract<"decr">(txn, 1) : subtract_many(txn, amount);
  }

  // These three make a call whose footprint the attempt has claimed already, and whose result it can tell
  // from what it saw then. If the call is not such a one, they return false or nothing.
  PROUST_INLINE bool add_again(Txn& txn, std::int64_t amount) {
    return again(txn, [&](PendingCount& pending, CountEdit& edit) PROUST_INLINE {
      if (amount > edit.room || !(amount == 1 ? covers<"incr">(edit) : covers<"add">(edit, amount)))
        return false;
      edit.room -= amount;
      pending.extend(amount);
      return true;
    });
  }

  PROUST_INLINE bool sub_again(Txn& txn, std::int64_t amount) {
    return again(txn, [&](PendingCount& pending, const CountEdit& edit) PROUST_INLINE {
      if (!pending.knows_count() || edit.count < amount) return false;
      if (!(amount == 1 ? covers<"decr">(edit) : covers<"try_sub">(edit, amount))) return false;
      pending.extend(-amount);
      return true;
    });
  }

  PROUST_INLINE PlainMaybe<std::int64_t> value_again(Txn& txn) const {
    std::int64_t count = 0;
    const bool known = again(txn, [&](const PendingCount& pending, const CountEdit& edit) PROUST_INLINE {
      count = edit.count;
      return pending.knows_count() && count >= 0 && covers<"value">(edit);
    });
    return {count, known};
  }

  [[nodiscard]] bool at_least(Txn& txn, std::int64_t amount) const {
    if constexpr (has_method<Table, "at_least">) {
      return object_.template read<"at_least">(txn, Look{}, amount).value >= amount;
    } else {
      return value(txn) >= amount;
    }
  }

  [[nodiscard]] std::int64_t value(Txn& txn) const {
    Count seen{};
    if constexpr (has_method<Table, "value">) {
      seen = object_.template read<"value">(txn, Look{});
    } else {
      seen = object_.template read<"any">(txn, Look{});
    }
    if (seen.overflowed) [[unlikely]]
      CurrentAttempt(txn).abort();
    return seen.value;
  }

  [[nodiscard]] auto& object() noexcept { return object_; }
  [[nodiscard]] const auto& object() const noexcept { return object_; }
  [[nodiscard]] const CountCell& cell() const noexcept { return object_.base(); }

 private:
  struct Unseen {};

  struct Look {
    Count operator()(const auto& view) const noexcept { return view.load(); }
  };

  // Then whoever observes the one location knows the count, since every change to it modifies that location.
  static constexpr bool has_shortcuts = [] {
    if constexpr (ConflictTable<Table>) {
      return std::is_same_v<Updates, Lazy> && Table::locations == 1 &&
             std::all_of(Table::methods.begin(), Table::methods.end(),
                         [](const auto& method) { return method.read_only_unless_modifying; });
    }
    return false;
  }();

  template <class Attempt>
  PROUST_INLINE bool again([[maybe_unused]] Txn& txn, [[maybe_unused]] Attempt attempt) const {
    if constexpr (has_shortcuts) {
      PendingCount* pending = object_.memo(txn);
      CountEdit* edit = pending == nullptr ? nullptr : pending->open_edit(CurrentAttempt(txn));
      return edit != nullptr && attempt(*pending, *edit);
    }
    return false;
  }

  template <MethodName name, class... Args>
  PROUST_INLINE static Sides sides_at(Count seen, const Args&... args) {
    Sides all = Sides::none;
    visit_footprint<WithCatchAll<Table>, name>(
        seen, [&](Sides sides, std::size_t /*location*/) { all = all | sides; }, args...);
    return all;
  }

  // For a call that sees nothing.
  template <MethodName name, class... Args>
  PROUST_INLINE static Sides constant_sides(const Args&... args) {
    return method_info<Table, name>.reads_state ? Sides::none : sides_at<name>({}, args...) & Sides::modifies;
  }

  template <MethodName name, class... Args>
  PROUST_INLINE static bool covers(const CountEdit& edit, const Args&... args) {
    if constexpr (has_method<Table, name>) {
      return (observes(edit.claimed) || !method_info<Table, name>.reads_state) &&
             without(sides_at<name>({edit.count}, args...), edit.claimed) == Sides::none;
    }
    return false;
  }

  bool subtract_many(Txn& txn, std::int64_t amount) {
    if constexpr (has_method<Table, "try_sub">) {
      return subtract<"try_sub">(txn, amount, amount);
    } else {
      return subtract<"any">(txn, amount);
    }
  }

  template <MethodName name, class... Args>
  bool subtract(Txn& txn, std::int64_t amount, const Args&... args) {
    const auto edit = [&](const Count& seen) PROUST_INLINE {
      const std::int64_t change = seen.value >= amount ? -amount : 0;
      return CountEdit{.author = CurrentAttempt(txn),
                       .amount = change,
                       .claimed = seen.overflowed ? Sides::none : sides_at<name>(seen, args...),
                       .count = seen.value + change};
    };
    return object_.template update<name>(txn, Look{}, edit, args...).value >= amount;
  }

  Object<WithCatchAll<Table>, CountCell, Locking, Updates, PendingCount, OnConflict> object_;
};

}  // namespace proust::PROUST_BUILD::detail
