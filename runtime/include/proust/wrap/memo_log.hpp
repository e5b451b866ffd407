#pragma once

#include <type_traits>
#include <utility>

#include "proust/core/transaction.hpp"
#include "proust/wrap/target.hpp"

namespace proust::PROUST_BUILD::detail {

// The lazy strategy over a memoizing shadow: a Memo answers from the pending edits, or else asks the base.
template <class Base, class Memo, bool combining, bool compares>
class MemoLog {
 public:
  PROUST_INLINE MemoLog(Transaction& tx, Target<Base>& target)
      : target_(&target), memo_(target.base(), tx.arena) {}

  [[nodiscard]] Memo& memo() noexcept { return memo_; }

  template <class Look>
  PROUST_INLINE auto look([[maybe_unused]] Transaction& tx, Look& look) {
    if constexpr (requires { memo_.take_base_change(); }) {
      // The answer mixes the base with the pending edits, so the calls that made those must still be valid.
      for (;;) {
        auto seen = look(std::as_const(memo_));
        if (!memo_.take_base_change() || !PROUST_RULE(validate_pending_calls) || tx.validate()) [[likely]]
          return seen;
      }
    } else {
      return look(std::as_const(memo_));
    }
  }

  template <class MakeEdit, class Edit = std::invoke_result_t<MakeEdit>>
  PROUST_INLINE void add(Transaction& tx, MakeEdit make_edit) {
    if constexpr (combining && requires { memo_.absorb(make_edit()); }) {
      if (memo_.absorb(make_edit())) return;
    }
    auto& step = tx.arena.emplace([&]() PROUST_INLINE { return Step<Edit>(*this, make_edit); });
    memo_.remember(step.edit);
    tx.journal.append(step);
  }

  [[nodiscard]] Target<Base>* target() const noexcept { return target_; }
  void cancel() noexcept { target_ = nullptr; }

 private:
  template <class Edit>
  struct Step : LazyStep<MemoLog, Memo, Edit, compares> {
    template <class MakeEdit>
    PROUST_INLINE Step(MemoLog& owner, MakeEdit& make_edit) : Step::LazyStep(owner, make_edit) {}

    // A superseded edit is still undone: only the first edit of a key knows what the base held.
    PROUST_INLINE void install() {
      if constexpr (combining && requires { this->edit.superseded; }) {
        if (this->edit.superseded) return;
      }
      Step::LazyStep::install();
    }
    void rollback() noexcept {
      if (this->log.target_ != nullptr) this->log.memo_.forget(this->edit);
    }
  };

  Target<Base>* target_;
  Memo memo_;
};

}  // namespace proust::PROUST_BUILD::detail
