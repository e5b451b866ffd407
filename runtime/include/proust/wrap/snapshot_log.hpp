#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/core/transaction.hpp"
#include "proust/wrap/object_steps.hpp"
#include "proust/wrap/target.hpp"

namespace proust::PROUST_BUILD::detail {

// The lazy strategy over a snapshot. The snapshot is taken, and the log played onto it, only when a call has
// to look at the object while edits are pending; so a transaction with one update never takes one.
template <class Base, bool combining, bool compares>
class SnapshotLog {
  static_assert(
      requires(const Base& base) { base.snapshot(); },
      "proust: a lazy object needs a shadow copy; give the base a member snapshot() const, or name a Memo");

 public:
  template <class Look>
  static auto look(Transaction& tx, const Target<Base>& target, Look& look) {
    auto* shadow = tx.locals.find<Shadow>(&target);
    while (shadow != nullptr && shadow->newest != nullptr) {
      if (shadow->bring_up_to_date()) return look(std::as_const(*shadow->copy));
    }
    return look(target.base());
  }

  template <class MakeEdit, class Edit = std::invoke_result_t<MakeEdit>>
  PROUST_INLINE static void add(Transaction& tx, Target<Base>& target, MakeEdit make_edit) {
    auto* shadow = tx.locals.find<Shadow>(&target);
    if (shadow == nullptr) shadow = &tx.add_local(&target, [&] { return Shadow(tx, target); });
    if constexpr (combining && requires(Edit& edit) { edit.absorb(make_edit()); }) {
      Link* last = shadow->newest;
      if (last != nullptr && last->type == &type_tag<Edit> && last->scope == tx.scope()) {
        const Edit edit = make_edit();
        static_cast<Step<Edit>*>(last)->edit.absorb(edit);
        if (shadow->previewed == last && shadow->copy)
          shadow->change_or_drop([&] { preview(edit, *shadow->copy); });
        return;
      }
    }
    auto& step = tx.arena.emplace([&] { return Step<Edit>(*shadow, tx.scope(), make_edit); });
    (shadow->newest == nullptr ? shadow->oldest : shadow->newest->next) = &step;
    shadow->newest = &step;
    shadow->steps.append(tx.journal, step);
  }

  static void cancel(Transaction& tx, const Target<Base>& target) noexcept {
    if (auto* shadow = tx.locals.find<Shadow>(&target)) {
      shadow->steps.cancel();
      shadow->drop();
    }
  }

 private:
  using Snapshot = decltype(std::declval<const Base&>().snapshot());

  // Libraries may each have their own, which only keeps their edits from being combined.
  template <class Edit>
  static inline char type_tag = 0;

  // A nested rollback returns to a checkpoint; without one, the next look has to play the whole log again.
  // Copying a snapshot might share its state, and a lazy edit's undo need not be exact, so neither would do.
  static constexpr bool has_checkpoints = requires(const Snapshot& copy) {
    { copy.snapshot() } -> std::same_as<Snapshot>;
  };

  template <class Edit>
  static void preview(const Edit& edit, Snapshot& copy) {
    if constexpr (requires { edit.preview(copy); }) {
      edit.preview(copy);
    } else {
      edit.apply(copy);
    }
  }

  struct Link {
    void (*preview)(const Link&, Snapshot&);
    const void* type;
    std::uint64_t scope;
    Link* previous;
    Link* next = nullptr;
  };

  struct Checkpoint {
    Checkpoint(const Link& link, const auto& source) : before(&link), copy(source.snapshot()) {}

    const Link* before;  // the first edit that the copy lacks
    Snapshot copy;
  };

  struct Shadow {
    Shadow(Transaction& owner, Target<Base>& object) : tx(owner), target(object) {}

    // False means that calls were repeated, so that the log may be another.
    bool bring_up_to_date() {
      if (!copy || (epoch != tx.claims.epoch() && PROUST_RULE(refresh_snapshot))) {
        if (std::exchange(lost_to_rollback, false)) checkpoints_left = allowance *= 2;
        drop();
        Snapshot fresh = target.base().snapshot();
        // The snapshot may hold part of a conflicting commit, on which the log cannot be played.
        if (!tx.validate()) return false;
        copy.emplace(std::move(fresh));
        epoch = tx.claims.epoch();
      }
      while (previewed != newest) {
        previewed = previewed == nullptr ? oldest : previewed->next;
        try {
          if (checkpoints_left > 0) save_before(*previewed);
          previewed->preview(*previewed, *copy);
        } catch (...) {
          drop();
          throw;
        }
      }
      return true;
    }

    // Keeps one checkpoint for each nested part that is still running.
    void save_before(const Link& link) {
      if constexpr (has_checkpoints) {
        if (!starts_a_part(link)) return;
        while (!checkpoints.empty() && !starts_a_part(*checkpoints.back()->before)) checkpoints.pop_back();
        checkpoints.push_back(std::make_unique<Checkpoint>(link, *copy));
        --checkpoints_left;
      }
    }

    [[nodiscard]] bool starts_a_part(const Link& link) const noexcept {
      return tx.may_roll_back_between(link.previous == nullptr ? 0 : link.previous->scope, link.scope);
    }

    // Takes back the newest previewed edit. The copy stays empty until the rollback meets a checkpoint.
    void retract() noexcept {
      if (tx.status.phase == Phase::finishing) return drop();
      const Link* link = std::exchange(previewed, previewed->previous);
      if (!checkpoints.empty() && checkpoints.back()->before == link) {
        change_or_drop([&] { copy.emplace(std::move(checkpoints.back()->copy)); });
        if (!checkpoints.empty()) checkpoints.pop_back();
        checkpoints_left = allowance;
        lost_to_rollback = false;
      } else {
        copy.reset();
        lost_to_rollback = true;
      }
    }

    template <class Change>
    void change_or_drop(Change change) noexcept {
      try {
        change();
      } catch (...) {
        drop();  // the next look rebuilds it from the log, and reports the error if it persists
      }
    }

    void drop() noexcept {
      copy.reset();
      checkpoints.clear();
      previewed = nullptr;
    }

    Transaction& tx;
    Target<Base>& target;
    ObjectSteps steps;
    Link* oldest = nullptr;
    Link* newest = nullptr;
    Link* previewed = nullptr;  // the last edit that `copy` includes
    std::uint64_t epoch = 0;
    std::optional<Snapshot> copy;

    // Checkpoints are taken only once a rollback has missed one, and for longer each time that one does.
    std::vector<std::unique_ptr<Checkpoint>> checkpoints;
    std::size_t allowance = 4;
    std::size_t checkpoints_left = 0;
    bool lost_to_rollback = false;
  };

  template <class Edit>
  struct Step : ObjectStep, Link {
    static constexpr bool repeatable = compares;

    template <class MakeEdit>
    Step(Shadow& owner, std::uint64_t current_scope, MakeEdit& make_edit)
        : Link{&play, &type_tag<Edit>, current_scope, owner.newest}, shadow(owner), edit(make_edit()) {}

    static void play(const Link& link, Snapshot& copy) {
      SnapshotLog::preview(static_cast<const Step&>(link).edit, copy);
    }

    void install() {
      shadow.drop();  // a copy-on-write base need not copy what is no longer shared
      shadow.target.expect_healthy();
      shadow.target.apply(edit);
    }
    void uninstall() noexcept { shadow.target.undo(edit); }
    void rollback() noexcept {
      if (shadow.previewed == this) shadow.retract();
      shadow.newest = this->previous;
    }

    Shadow& shadow;
    Edit edit;
  };
};

}  // namespace proust::PROUST_BUILD::detail
