#pragma once

#include <type_traits>
#include <utility>

#include "proust/core/transaction.hpp"
#include "proust/wrap/object_steps.hpp"
#include "proust/wrap/target.hpp"

namespace proust::PROUST_BUILD::detail {

// The lazy strategy over a memoizing shadow: a Memo answers from the pending edits, or else asks the base.
template <class Base, class Memo, bool combining, bool compares>
class MemoLog {
 public:
  template <class Look>
  PROUST_INLINE static auto look(Transaction& tx, const Target<Base>& target, Look& look) {
    if constexpr (requires(Memo& memo) { memo.take_base_change(); }) {
      auto* local = tx.locals.find<Local>(&target);
      if (local == nullptr) return look(target.base());
      // The answer mixes the base with the pending edits, so the calls that made those must still be valid.
      for (;;) {
        auto seen = look(std::as_const(local->memo));
        if (!local->memo.take_base_change() || !PROUST_RULE(validate_pending_calls) || tx.validate())
            [[likely]]
          return seen;
      }
    } else {
      return glance(tx, target, look);
    }
  }

  template <class Look>
  PROUST_INLINE static auto glance(Transaction& tx, const Target<Base>& target, Look& look) {
    const Local* local = tx.locals.find<Local>(&target);
    return local == nullptr ? look(target.base()) : look(local->memo);
  }

  template <class MakeEdit, class Edit = std::invoke_result_t<MakeEdit>>
  PROUST_INLINE static void add(Transaction& tx, Target<Base>& target, MakeEdit make_edit) {
    auto* local = tx.locals.find<Local>(&target);
    if (local == nullptr)
      local = &tx.add_local(&target, [&] { return Local{Memo(target.base(), tx.arena), {}}; });
    if constexpr (combining && requires { local->memo.absorb(make_edit()); }) {
      if (local->memo.absorb(make_edit())) return;
    }
    auto& step = tx.arena.emplace([&]() PROUST_INLINE { return Step<Edit>(target, local->memo, make_edit); });
    local->memo.remember(step.edit);
    local->steps.append(tx.journal, step);
  }

  PROUST_INLINE static Memo* find_memo(Transaction& tx, const Target<Base>& target) noexcept {
    auto* local = tx.locals.find<Local>(&target);
    return local == nullptr ? nullptr : &local->memo;
  }

  static void cancel(Transaction& tx, const Target<Base>& target) noexcept {
    if (auto* local = tx.locals.find<Local>(&target)) local->steps.cancel();
  }

 private:
  struct Local {
    Memo memo;
    ObjectSteps steps;
  };

  template <class Edit>
  struct Step : ObjectStep {
    static constexpr bool repeatable = compares;

    template <class MakeEdit>
    PROUST_INLINE Step(Target<Base>& object, Memo& shadow, MakeEdit& make_edit)
        : target(object), memo(shadow), edit(make_edit()) {}

    PROUST_INLINE void install() {
      if constexpr (combining && requires { edit.superseded; }) {
        if (edit.superseded) return;
      }
      target.expect_healthy();
      target.apply(edit);
    }
    // Also for a superseded edit: only the first edit of a key knows what the base held.
    void uninstall() noexcept { target.undo(edit); }
    void rollback() noexcept { memo.forget(edit); }

    Target<Base>& target;
    Memo& memo;
    Edit edit;
  };
};

}  // namespace proust::PROUST_BUILD::detail
