#pragma once

#include <type_traits>

#include "proust/core/transaction.hpp"
#include "proust/wrap/target.hpp"

namespace proust::PROUST_BUILD::detail {

// The eager strategy: edits go straight to the wrapped object, and the journal keeps their inverses.
template <class Base>
class UndoLog {
 public:
  UndoLog(Transaction& /*tx*/, Target<Base>& target) noexcept : target_(&target) {}

  template <class MakeEdit, class Edit = std::invoke_result_t<MakeEdit>>
  void add(Transaction& tx, MakeEdit make_edit) {
    static_assert(
        requires(Edit& edit, Base& base) { edit.undo(base); },
        "proust: an eager object needs an inverse; give the edit a member undo(Base&), or use proust::Lazy");
    auto& step = tx.arena.emplace([&] { return Step<Edit>(*this, make_edit); });
    tx.about_to_change_shared_state();
    hooks::step();
    target_->apply(step.edit);
    tx.journal.append(step);
  }

  void cancel() noexcept { target_ = nullptr; }

 private:
  template <class Edit>
  struct Step : Record {
    template <class MakeEdit>
    Step(UndoLog& owner, MakeEdit& make_edit) : log(owner), edit(make_edit()) {}

    void install() const {
      if (log.target_ != nullptr) log.target_->expect_healthy();
    }
    void uninstall() noexcept {}
    void rollback() noexcept {
      if (log.target_ != nullptr) log.target_->undo(edit);
    }

    UndoLog& log;
    Edit edit;
  };

  Target<Base>* target_;
};

}  // namespace proust::PROUST_BUILD::detail
