// The way to make a thread-safe type transactional. docs/runtime-wrapping.md has the contract and an example.
#pragma once

#include <concepts>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/core/threads.hpp"
#include "proust/wrap/abstract_lock.hpp"
#include "proust/wrap/current_attempt.hpp"
#include "proust/wrap/kept_call.hpp"
#include "proust/wrap/kept_run.hpp"
#include "proust/wrap/memo_log.hpp"
#include "proust/wrap/snapshot_log.hpp"
#include "proust/wrap/undo_log.hpp"

namespace proust::PROUST_BUILD {

// A linearizable Base under the conflicts of a Table. Each call is split in two:
//   a look   takes one atomic observation of a view: the Base, its snapshot or the Memo. It returns a struct
//            with the model's observers and all that the call's result needs. It may run several times.
//   an edit  is the call's effect: a value with apply(Base&), and undo(Base&) as its inverse.
template <class Table, class Base, LockPolicy Locking = Optimistic, UpdateStrategy Updates = Lazy,
          class Memo = void, ConflictPolicy OnConflict = AbortOnConflict>
class Object {
  static_assert(detail::check_table<Table>());

 public:
  // The arguments are those of Base's constructor.
  template <class... Args>
  explicit Object(Args&&... args)
      : target_(std::in_place, std::forward<Args>(args)...), lock_(target_.base()) {}
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;

  // An attempt of this thread that has used the object goes on without it.
  ~Object() {
    detail::for_each_open_attempt([this](detail::Transaction& tx) {
      if (compares ? !tx.repeats.empty() : tx.locals.find<Confirmed>(&lock_) != nullptr) tx.repeats.give_up();
      tx.locals.remove(&lock_);
      lock_.forget(tx);
      Log::cancel(tx, target_);
      tx.locals.remove(&target_);
    });
  }

  // Returns body(txn), which makes one call of the wrapper from read, update and post. Under CompareResults,
  // a conflict runs the body again and compares told(result), so it must hold its arguments by value, and use
  // no object that does not compare.
  template <std::invocable<Txn&> Body, class Told = std::identity>
  PROUST_INLINE auto call(Txn& txn, Body body, [[maybe_unused]] Told told = {}) const {
    if constexpr (compares) {
      return detail::CallKeeper<Body, Told>::run(txn, target_.home().enter(txn), body, told);
    } else {
      return body(txn);
    }
  }

  // A call that never changes the state. Returns look(view). `args` are the method's arguments in the model.
  template <MethodName name, class Look, class... Args>
  PROUST_INLINE auto read(Txn& txn, Look look, const Args&... args) const {
    detail::Transaction& tx = target_.home().enter(txn);
    bool update = false;
    auto seen = lock_.template acquire<name>(tx, update, Looker<Look>{tx, target_, look}, args...);
    finish_step(tx);
    return seen;
  }

  // A call that may change the state. Returns look(view), from before the edit that make_edit(seen) returns.
  template <MethodName name, class Look, class MakeEdit, class... Args>
  PROUST_INLINE auto update(Txn& txn, Look look, MakeEdit make_edit, const Args&... args) {
    detail::Transaction& tx = target_.home().enter(txn);
    bool update = false;
    auto seen = lock_.template acquire<name>(tx, update, Looker<Look>{tx, target_, look}, args...);
    finish_step(tx);
    if (update) Log::add(tx, target_, [&]() PROUST_INLINE { return make_edit(std::as_const(seen)); });
    return seen;
  }

  // An update with no result. It looks only if the table's rows for the method depend on the state; otherwise
  // the table gets `unseen`, which need only offer pure functions such as hash.
  template <MethodName name, class Look, class Unseen, class Edit, class... Args>
  PROUST_INLINE void post(Txn& txn, Look look, const Unseen& unseen, Edit edit, const Args&... args) {
    post_made<name>(txn, look, unseen, [&](const auto& /*seen*/) { return std::move(edit); }, args...);
  }

  // post() for an edit that is made where it will stay, by make_edit(seen or unseen).
  template <MethodName name, class Look, class Unseen, class MakeEdit, class... Args>
  PROUST_INLINE void post_made(Txn& txn, Look look, const Unseen& unseen, MakeEdit make_edit,
                               const Args&... args) {
    if constexpr (detail::method_info<Table, name>.reads_state) {
      update<name>(txn, look, make_edit, args...);
    } else {
      detail::Transaction& tx = target_.home().enter(txn);
      const bool update = lock_.template acquire_unseen<name>(tx, unseen, args...);
      finish_step(tx);
      if (update) Log::add(tx, target_, [&]() PROUST_INLINE { return make_edit(unseen); });
    }
  }

  // A read-only call whose result is compared after a conflict, whatever OnConflict is. look(base, attempt)
  // returns a struct that converts to that result, a bool. It sees no pending edit, so it must pick a call
  // that none of them affects.
  template <MethodName name, class Look, class... Args>
  bool confirm(Txn& txn, Look look, const Args&... args) const {
    constexpr bool kept = std::is_same_v<Locking, Optimistic>;
    auto body = [this, look, args...](Txn& t) {
      detail::Transaction& tx = target_.home().enter(t);
      bool update = false;
      const auto seen =
          lock_.template acquire<name, kept>(tx, update, [&] { return look(base(), tx); }, args...);
      if (kept) tx.repeats.count_step();
      target_.expect_healthy();
      return static_cast<bool>(seen);
    };
    if constexpr (kept) {
      detail::Transaction& tx = target_.home().enter(txn);
      if (tx.locals.find<Confirmed>(&lock_) == nullptr) tx.add_local(&lock_, [] { return Confirmed{}; });
      std::identity told;
      return detail::CallKeeper<decltype(body), std::identity>::run(txn, tx, body, told);
    } else {
      return body(txn);
    }
  }

  // Returns look(view) and claims nothing, so it is only a hint. Not for an object with snapshots.
  template <class Look>
  PROUST_INLINE auto glance(Txn& txn, Look look) const {
    return Log::glance(target_.home().enter(txn), target_, look);
  }

  // The second half of update(), for a call whose look and claims read() has made. No edit may come between.
  template <class MakeEdit>
  PROUST_INLINE void complete(Txn& txn, MakeEdit make_edit) {
    Log::add(detail::running(txn), target_, make_edit);
  }

  // Returns attempt(), which says whether it has made a call through within_claims(). Under CompareResults
  // such calls are kept in runs; see RunKeeper.
  template <class Run, class Owner, class Attempt, class Note>
  PROUST_INLINE bool call_in_run(Txn& txn, [[maybe_unused]] Owner& owner, Attempt attempt,
                                 [[maybe_unused]] Note note) const {
    target_.home().enter(txn);
    if (!attempt()) return false;
    if constexpr (compares) detail::RunKeeper<Run>::keep(txn, owner, note);
    return true;
  }

  // For a call that needs no look and no claim, because earlier calls in the same scope have made them.
  // Returns attempt(Memo&), which says whether it was such a call, or false if there is no memo yet.
  template <class Attempt>
  PROUST_INLINE bool within_claims(Txn& txn, Attempt attempt) const {
    Memo* memo = Log::find_memo(detail::internals(txn), target_);
    return memo != nullptr && attempt(*memo);
  }

  // Says that a result has shown the object to be in the state whose end the bell announces.
  void found(Txn& txn, const detail::Bell& bell) const {
    detail::internals(txn).waiting.found(
        bell, this, [](const void* self, std::vector<detail::Location*>& into) {
          static_cast<const Object*>(self)->lock_.for_each_location(
              [&](detail::Location& location) { into.push_back(&location); });
        });
  }

  // Starts to fetch a location that the next call is likely to use, so that it arrives during the look.
  // A hosted location comes with the look itself.
  PROUST_INLINE void prefetch(std::size_t location, bool for_update) const noexcept {
    if (std::is_same_v<Locking, Pessimistic> || (std::is_same_v<Updates, Eager> && for_update)) {
      detail::prefetch_for_write(&lock_.location(location));
    } else if (!detail::HostsLocations<Base, Table::locations>) {
      __builtin_prefetch(&lock_.location(location));
    }
  }

  // The locations that have caused aborts, in order, with their counts modulo 2^32. O(M).
  [[nodiscard]] std::vector<LocationAborts> aborts_by_location() const { return lock_.aborts_by_location(); }

  // Whether a rollback has failed, after which every call throws Poisoned.
  [[nodiscard]] bool poisoned() const noexcept { return target_.poisoned(); }

  // Applies an edit at once. Only for a constructor, before anyone else can know of the object.
  template <class Edit>
  void load(Edit edit) {
    target_.apply(edit);
  }

  // For what never changes, such as a hash function. Its state is not isolated from other transactions.
  [[nodiscard]] const Base& base() const noexcept { return target_.base(); }

 private:
  static constexpr bool combining = std::is_same_v<Updates, Lazy>;
  static constexpr bool compares = std::is_same_v<OnConflict, CompareResults> &&
                                   std::is_same_v<Locking, Optimistic> && !std::is_same_v<Updates, Eager>;
  using Log = std::conditional_t<
      std::is_same_v<Updates, Eager>, detail::UndoLog<Base>,
      std::conditional_t<std::is_void_v<Memo>, detail::SnapshotLog<Base, combining, compares>,
                         detail::MemoLog<Base, Memo, combining, compares>>>;

  struct Confirmed {};  // marks an attempt that has kept a call of confirm()

  template <class Look>
  struct Looker {
    PROUST_INLINE auto operator()() const { return Log::look(tx, target, look); }

    detail::Transaction& tx;
    const detail::Target<Base>& target;
    Look& look;
  };

  PROUST_INLINE void finish_step(detail::Transaction& tx) const {
    if constexpr (compares) tx.repeats.count_step();
    target_.expect_healthy();
  }

  detail::Target<Base> target_;
  mutable detail::AbstractLock<Table, Base, Locking, Updates, compares> lock_;
};

}  // namespace proust::PROUST_BUILD
