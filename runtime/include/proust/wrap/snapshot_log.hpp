#pragma once

#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>

#include "proust/core/transaction.hpp"
#include "proust/wrap/target.hpp"

namespace proust::PROUST_BUILD::detail {

// The lazy strategy over a snapshot. The snapshot is taken, and the log played onto it, only when a call has
// to look at the object while edits are pending; so a transaction with one update never takes one.
template <class Base, bool combining>
class SnapshotLog {
  static_assert(
      requires(const Base& base) { base.snapshot(); },
      "proust: a lazy object needs a shadow copy; give the base a member snapshot() const, or name a Memo");

 public:
  template <class Look>
  static auto look(Transaction& tx, const Target<Base>& target, Look& look) {
    auto* shadow = tx.find_local<Shadow>(&target);
    if (shadow == nullptr || shadow->newest == nullptr) return look(target.base());
    return look(shadow->bring_up_to_date(tx));
  }

  template <class MakeEdit, class Edit = std::invoke_result_t<MakeEdit>>
  [[gnu::always_inline]] static void add(Transaction& tx, Target<Base>& target, MakeEdit make_edit) {
    auto* shadow = tx.find_local<Shadow>(&target);
    if (shadow == nullptr) shadow = &tx.add_local(&target, [&] { return Shadow(target); });
    if constexpr (combining && requires(Edit& edit) { edit.absorb(make_edit()); }) {
      Link* last = shadow->newest;
      if (last != nullptr && last->type == &type_tag<Edit> && last->scope == tx.scope()) {
        const Edit edit = make_edit();
        static_cast<Step<Edit>*>(last)->edit.absorb(edit);
        if (shadow->previewed == last) shadow->preview_or_drop([&](Snapshot& copy) { preview(edit, copy); });
        return;
      }
    }
    auto& step = tx.arena.emplace([&] { return Step<Edit>(*shadow, tx.scope(), make_edit); });
    (shadow->newest == nullptr ? shadow->oldest : shadow->newest->next) = &step;
    shadow->newest = &step;
    tx.journal.append(step);
  }

 private:
  using Snapshot = decltype(std::declval<const Base&>().snapshot());

  template <class Edit>
  static inline char type_tag = 0;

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

  struct Shadow {
    explicit Shadow(Target<Base>& object) : target(object) {}

    const Snapshot& bring_up_to_date(Transaction& tx) {
      if (!copy || (epoch != tx.claims.epoch() && hooks::keeps(Rule::refresh_snapshot))) {
        drop();
        Snapshot fresh = target.base().snapshot();
        // The snapshot may hold part of a commit that conflicts with the log; then the log cannot be played
        // on it.
        tx.claims.validate();
        copy.emplace(std::move(fresh));
        epoch = tx.claims.epoch();
      }
      while (previewed != newest) {
        previewed = previewed == nullptr ? oldest : previewed->next;
        try {
          previewed->preview(*previewed, *copy);
        } catch (...) {
          drop();
          throw;
        }
      }
      return *copy;
    }

    template <class Preview>
    void preview_or_drop(Preview play) noexcept {
      try {
        play(*copy);
      } catch (...) {
        drop();  // the next look rebuilds it from the log, and reports the error if it persists
      }
    }

    void drop() noexcept {
      copy.reset();
      previewed = nullptr;
    }

    Target<Base>& target;
    Link* oldest = nullptr;
    Link* newest = nullptr;
    Link* previewed = nullptr;  // the last edit that `copy` includes
    std::uint64_t epoch = 0;
    std::optional<Snapshot> copy;
  };

  template <class Edit>
  struct Step : Record, Link {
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
      if (shadow.previewed == this) shadow.drop();
      shadow.newest = this->previous;
    }

    Shadow& shadow;
    Edit edit;
  };
};

}  // namespace proust::PROUST_BUILD::detail
