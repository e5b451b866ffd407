// The one header that a generated object includes.
//
// The table decides which calls conflict. Calls that commute may still use the same cells, so each scalar has
// a latch, and the keys of arrays are striped over at least M latches. A latch never causes an abort. It
// carries the stamp of the last commit that wrote under it. A look only reads those stamps, and tells by them
// that it has seen one state (look.hpp). A look at all entries of an array reads every latch, and a row or a
// column that methods go through has a latch of its own, which each write to it stamps. A total is a few
// ordinary cells (total.hpp).
//
// A commit treats all generated objects together, after every other object (shadow.hpp). It takes the latches
// of what it writes, and then checks that those of what it has read are free and have their stamps. Of two
// commits that each write what the other has read, one thus sees the other. If the check fails, it runs the
// logs again, under the latches of all that they use. Only then does it save old values for the open moments,
// and write. So no update is lost, and an overflow needs no inverse. A snapshot reads those old values, and
// so does an attempt that has pinned a moment, whose commit always runs its log again.
//
// state_of observes every location, and one more for changes that no row of the table shows. So does a call
// that overflows, since no proof says on what that depends.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "proust/core/atomically.hpp"
#include "proust/generated/look.hpp"
#include "proust/generated/plain.hpp"
#include "proust/generated/state.hpp"
#include "proust/generated/strings.hpp"
#include "proust/wrap/object.hpp"

namespace proust::PROUST_BUILD::generated {

// What the generator knows of a method.
struct Traits {
  std::size_t rows = 0;
  bool blind = false;           // neither its result nor its rows depend on the state
  bool always_updates = false;  // a call that modifies no location may still change the state
};

// Makes the methods of a model into optimistic, lazy calls whose results are compared before an abort.
template <std::size_t locations>
class Engine {
 public:
  // `method(view)` runs the model's method. It holds the arguments by value, since it may run again. A
  // ConflictLog calls it by the name of the caller.
  template <Traits traits, class Method>
  PROUST_INLINE auto call(Txn& txn, Method method, const char* name = __builtin_FUNCTION()) const {
    using Result = std::invoke_result_t<const Method&, View&>;
    using Slot = std::conditional_t<std::is_void_v<Result>, Unit, Result>;
    const CurrentAttempt attempt(txn);
    if (attempt.is_snapshot()) [[unlikely]]
      return static_cast<Result>(in_snapshot<Slot>(txn, std::move(method)));
    const Method* kept = &attempt.arena().emplace([&]() PROUST_INLINE { return std::move(method); });
    return object_.call(txn, [this, kept, name](Txn& tx) PROUST_INLINE {
      std::array<Row, traits.rows> room;
      Slot result{};
      step<traits.always_updates>(tx, Call(*kept), &result, room, traits.blind, name);
      if constexpr (!std::is_void_v<Result>) return result;
    });
  }

  // Returns read(view), which may see all of the state. A conflict is not worth a repeat and a comparison.
  template <class Read, class Result = std::invoke_result_t<const Read&, View&>>
  Result read_all(Txn& txn, Read read) const {
    if (CurrentAttempt(txn).is_snapshot()) return in_snapshot<Result>(txn, read);
    Result result{};
    std::array<Row, 1> room{};
    const auto with_rows = [&](View& view) { return view.rd(0, locations), read(view); };
    object_.base().expect_healthy();
    observe_everything(txn);  // Catching up first spares a look that would be out of date from its start.
    Look look(detail::internals(txn), object_.base(), {room, locations + 1}, Call(with_rows), &result, false);
    object_.template read<"state_of">(txn, [&](const auto& /*base_or_shadow*/) {
      while (!look.take(object_.glance(txn, FindShadow()))) continue;
      return Collected{{}, &look.view()};
    });
    return result;
  }

  // The locations that have caused aborts, in order, with their counts.
  [[nodiscard]] auto aborts_by_location() const { return object_.aborts_by_location(); }

 private:
  struct Base : Latches {
    static constexpr std::size_t hosted_locations = CollectedTable<locations>::locations;

    Base() : Latches(locations) {}
  };

  struct FindShadow {
    const Shadow* operator()(const Shadow& shadow) const noexcept { return &shadow; }
    const Shadow* operator()(const Base& /*base*/) const noexcept { return nullptr; }
  };

  [[gnu::cold, gnu::noinline]] void describe(const View& view, const char* name) const noexcept {
    view.notes->call().method = detail::Text<31>(name);
    object_.note_keyless(*view.notes, locations);
    for (const std::span<const Row> rows : {view.modifying(), view.only_observing()}) {
      for (const Row& row : rows) {
        view.notes->call().scans |= row.end != row.first + 1;
        if (!row.keyed) object_.note_keyless(*view.notes, row.first);
      }
    }
  }

  template <class Result, class Method>
  [[gnu::noinline]] Result in_snapshot(Txn& txn, const Method method) const {
    Result result{};
    look_back(txn, Call(method), &result);
    return result;
  }

  [[gnu::noinline]] void look_back(Txn& txn, Call call, void* result) const {
    object_.call(txn, [this, call, result](Txn& inner) {
      detail::Transaction& tx = detail::internals(inner);
      View view(tx.claims.horizon(), tx.arena, object_.base());
      view.start({}, nullptr, {.moment = tx.moment});
      call(view, result);
      object_.base().expect_healthy();
      if (view.has_written()) detail::refuse_update_in_snapshot();
    });
  }

  [[gnu::noinline]] void observe_everything(Txn& txn) const {
    std::array<Row, 1> room{};
    Rows rows(room, locations + 1);
    rows.rd(0, locations);
    object_.template read<"state_of">(txn,
                                      [&](const auto& /*base_or_shadow*/) { return Collected{{}, &rows}; });
  }

  // One copy of this serves all methods. The body may catch an overflow and act on it, so that counts only
  // once the state that led to it is claimed. A look validates the claims before it throws.
  template <bool always_updates>
  [[gnu::noinline]] void step(Txn& txn, Call call, void* result, std::span<Row> room, bool blind,
                              const char* name) const {
    for (bool claimed = false;; claimed = true) {
      try {
        return try_step<always_updates>(txn, call, result, room, blind, name);
      } catch (const std::overflow_error&) {
        if (claimed) throw;
      }
      observe_everything(txn);
    }
  }

  template <bool always_updates>
  PROUST_INLINE void try_step(Txn& txn, Call call, void* result, std::span<Row> room, bool blind,
                              const char* name) const {
    detail::Transaction& tx = detail::internals(txn);
    Look look(tx, object_.base(), {room, locations}, call, result, blind);
    const auto rows = [&](const auto& base_or_shadow) PROUST_INLINE {
      look.view().notes = tx.claims.notes();
      const Shadow* shadow = FindShadow()(base_or_shadow);
      while (!look.take(shadow)) [[unlikely]]
        shadow = object_.glance(txn, FindShadow());
      if (look.view().notes != nullptr) [[unlikely]]
        describe(look.view(), name);
      return Collected{{!blind && !look.view().has_written()}, &look.view()};
    };
    const auto edit = [&](const auto& /*rows*/)
                          PROUST_INLINE { return LoggedCall{call, &tx, look.view().trace()}; };
    object_.base().expect_healthy();
    if constexpr (always_updates) {
      object_.template update<"unproved">(txn, rows, edit);
    } else {
      object_.template update<"proved">(txn, rows, edit);
    }
  }

  mutable Object<CollectedTable<locations>, Base, Optimistic, Lazy, Shadow, CompareResults> object_;
};

}  // namespace proust::PROUST_BUILD::generated
