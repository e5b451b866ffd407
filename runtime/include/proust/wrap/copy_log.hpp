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
#include "proust/wrap/target.hpp"

namespace proust::PROUST_BUILD::detail {

// The lazy strategy over a private copy, from Base::snapshot(). That is taken, and the log played onto it,
// only when a call has to look at the object while edits are pending; so a transaction with one update never
// takes one.
template <class Base, bool combining, bool compares>
class CopyLog {
  static_assert(
      requires(const Base& base) { base.snapshot(); },
      "proust: a lazy object needs a shadow copy; give the base a member snapshot() const, or name a Memo");

 public:
  CopyLog(Transaction& tx, Target<Base>& target) noexcept : tx_(tx), target_(&target) {}

  template <class Look>
  auto look(Transaction& /*tx*/, Look& look) {
    while (newest_ != nullptr) {
      if (bring_up_to_date()) return look(std::as_const(*copy_));
    }
    return look(std::as_const(*target_).base());
  }

  template <class MakeEdit, class Edit = std::invoke_result_t<MakeEdit>>
  PROUST_INLINE void add(Transaction& tx, MakeEdit make_edit) {
    if constexpr (combining && requires(Edit& edit) { edit.absorb(make_edit()); }) {
      if (newest_ != nullptr && newest_->type == &type_tag<Edit> && newest_->scope == tx.scope()) {
        const Edit edit = make_edit();
        static_cast<Step<Edit>*>(newest_)->edit.absorb(edit);
        if (previewed_ == newest_ && copy_) change_or_drop([&] { preview(edit, *copy_); });
        return;
      }
    }
    auto& step = tx.arena.emplace([&] { return Step<Edit>(*this, tx.scope(), make_edit); });
    (newest_ == nullptr ? oldest_ : newest_->next) = &step;
    newest_ = &step;
    tx.journal.append(step);
  }

  [[nodiscard]] Target<Base>* target() const noexcept { return target_; }
  void cancel() noexcept {
    target_ = nullptr;
    drop();
  }

 private:
  using Copy = decltype(std::declval<const Base&>().snapshot());

  // Libraries may each have their own, which only keeps their edits from being combined.
  template <class Edit>
  static inline char type_tag = 0;

  // A nested rollback returns to a checkpoint; without one, the next look has to play the whole log again.
  // A copy constructor might share the state, and a lazy edit's undo need not be exact, so neither would do.
  static constexpr bool has_checkpoints = requires(const Copy& copy) {
    { copy.snapshot() } -> std::same_as<Copy>;
  };

  template <class Edit>
  static void preview(const Edit& edit, Copy& copy) {
    if constexpr (requires { edit.preview(copy); }) {
      edit.preview(copy);
    } else {
      edit.apply(copy);
    }
  }

  struct Link {
    void (*preview)(const Link&, Copy&);
    const void* type;
    std::uint64_t scope;
    Link* previous;
    Link* next = nullptr;
  };

  struct Checkpoint {
    Checkpoint(const Link& link, const auto& source) : before(&link), copy(source.snapshot()) {}

    const Link* before;  // the first edit that the copy lacks
    Copy copy;
  };

  template <class Edit>
  struct Step : Link, LazyStep<CopyLog, void, Edit, compares> {
    template <class MakeEdit>
    Step(CopyLog& owner, std::uint64_t current_scope, MakeEdit& make_edit)
        : Link{&play, &type_tag<Edit>, current_scope, owner.newest_}, Step::LazyStep(owner, make_edit) {}

    static void play(const Link& link, Copy& copy) {
      CopyLog::preview(static_cast<const Step&>(link).edit, copy);
    }

    void install() {
      this->log.drop();  // a copy-on-write base need not copy what is no longer shared
      Step::LazyStep::install();
    }
    void rollback() noexcept {
      if (this->log.previewed_ == this) this->log.retract();
      this->log.newest_ = this->previous;
    }
  };

  // False means that calls were repeated, so that the log may be another.
  bool bring_up_to_date() {
    if (!copy_ || (epoch_ != tx_.claims.epoch() && PROUST_RULE(refresh_copy))) {
      if (std::exchange(lost_to_rollback_, false)) checkpoints_left_ = allowance_ *= 2;
      drop();
      Copy fresh = target_->base().snapshot();
      // The copy may hold part of a conflicting commit, on which the log cannot be played.
      if (!tx_.validate()) return false;
      copy_.emplace(std::move(fresh));
      epoch_ = tx_.claims.epoch();
    }
    while (previewed_ != newest_) {
      previewed_ = previewed_ == nullptr ? oldest_ : previewed_->next;
      try {
        if (checkpoints_left_ > 0) save_before(*previewed_);
        previewed_->preview(*previewed_, *copy_);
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
      while (!checkpoints_.empty() && !starts_a_part(*checkpoints_.back()->before)) checkpoints_.pop_back();
      checkpoints_.push_back(std::make_unique<Checkpoint>(link, *copy_));
      --checkpoints_left_;
    }
  }

  [[nodiscard]] bool starts_a_part(const Link& link) const noexcept {
    return tx_.may_roll_back_between(link.previous == nullptr ? 0 : link.previous->scope, link.scope);
  }

  // Takes back the newest previewed edit. The copy stays empty until the rollback meets a checkpoint.
  void retract() noexcept {
    if (tx_.status.phase == Phase::finishing) return drop();
    const Link* link = std::exchange(previewed_, previewed_->previous);
    if (!checkpoints_.empty() && checkpoints_.back()->before == link) {
      change_or_drop([&] { copy_.emplace(std::move(checkpoints_.back()->copy)); });
      if (!checkpoints_.empty()) checkpoints_.pop_back();
      checkpoints_left_ = allowance_;
      lost_to_rollback_ = false;
    } else {
      copy_.reset();
      lost_to_rollback_ = true;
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
    copy_.reset();
    checkpoints_.clear();
    previewed_ = nullptr;
  }

  Transaction& tx_;
  Target<Base>* target_;
  Link* oldest_ = nullptr;
  Link* newest_ = nullptr;
  Link* previewed_ = nullptr;  // the last edit that the copy includes
  std::uint64_t epoch_ = 0;
  std::optional<Copy> copy_;

  // Checkpoints are taken only once a rollback has missed one, and for longer each time that one does.
  std::vector<std::unique_ptr<Checkpoint>> checkpoints_;
  std::size_t allowance_ = 4;
  std::size_t checkpoints_left_ = 0;
  bool lost_to_rollback_ = false;
};

}  // namespace proust::PROUST_BUILD::detail
