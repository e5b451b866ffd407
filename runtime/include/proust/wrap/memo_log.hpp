#pragma once

#include <type_traits>
#include <utility>

#include "proust/core/transaction.hpp"
#include "proust/wrap/object_steps.hpp"
#include "proust/wrap/target.hpp"

namespace proust::PROUST_BUILD::detail {

// The lazy strategy over a memoizing shadow: a Memo answers from the pending edits, or else asks the base.
template <class Base, class Memo, bool combining>
class MemoLog {
 public:
  template <class Look>
  [[gnu::always_inline]] static auto look(Transaction& tx, const Target<Base>& target, Look& look) {
    const Local* local = tx.find_local<Local>(&target);
    return local == nullptr ? look(target.base()) : look(local->memo);
  }

  template <class MakeEdit, class Edit = std::invoke_result_t<MakeEdit>>
  [[gnu::always_inline]] static void add(Transaction& tx, Target<Base>& target, MakeEdit make_edit) {
    auto* local = tx.find_local<Local>(&target);
    if (local == nullptr)
      local = &tx.add_local(&target, [&] { return Local{Memo(target.base(), tx.arena), {}}; });
    auto& step = tx.arena.emplace(
        [&]() __attribute__((always_inline)) { return Step<Edit>(target, local->memo, make_edit); });
    local->memo.remember(step.edit);
    local->steps.append(tx.journal, step);
  }

  static void cancel(Transaction& tx, const Target<Base>& target) noexcept {
    if (auto* local = tx.find_local<Local>(&target)) local->steps.cancel();
  }

 private:
  struct Local {
    Memo memo;
    ObjectSteps steps;
  };

  template <class Edit>
  struct Step : ObjectStep {
    template <class MakeEdit>
    [[gnu::always_inline]] Step(Target<Base>& object, Memo& shadow, MakeEdit& make_edit)
        : target(object), memo(shadow), edit(make_edit()) {}

    void install() {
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
