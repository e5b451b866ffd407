// The way to make a thread-safe type transactional. docs/wrapping.md has the contract and an example.
#pragma once

#include <concepts>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/core/threads.hpp"
#include "proust/wrap/abstract_lock.hpp"
#include "proust/wrap/copy_log.hpp"
#include "proust/wrap/current_attempt.hpp"
#include "proust/wrap/kept_call.hpp"
#include "proust/wrap/memo_log.hpp"
#include "proust/wrap/undo_log.hpp"

namespace proust::PROUST_BUILD {

// A linearizable Base under the conflicts of a Table. Each call is split in two:
//   a look   takes one atomic observation of a view: the Base, its copy or the Memo. It returns a struct
//            with the model's observers and all that the call's result needs. It may run several times.
//   an edit  is the call's effect: a value with apply(Base&), and undo(Base&) as its inverse.
//
// Under Lazy, the view is one of these:
//   a copy      `Base::snapshot() const` returns an atomic copy. Edits reach it through apply, or preview if
//               they have one, and an edit with absorb(const Edit& later) is combined with the next of its
//               type. After a nested rollback, the runtime calls snapshot() of the copy, or else replays
//               the whole log.
//   a Memo      has Memo(const Base&, Arena&), remember(Edit&) and forget(Edit&) noexcept. It answers looks
//               from the pending edits, or else from the base. Edits keep their address and are forgotten
//               newest first, and one whose `superseded` is true is not replayed. It suits only state made of
//               independent parts, like a map's keys. If one answer mixes edits with the base, it needs bool
//               take_base_change(), which says whether the base has changed between looks. With no memo, pass
//               void.
// The destructors of edits and memos must not use the object, which may be gone by then.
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
      lock_.for_each_location([&](detail::Location& location) { tx.claims.forget(location); });
      if (Log* log = find_log(tx)) log->cancel();
      tx.locals.remove(&target_);
    });
    if constexpr (!std::is_void_v<Past>) detail::forget_pasts<Past>(&target_);
  }

  // Returns body(txn), which makes one call of the wrapper from read, update and post. Under CompareResults,
  // a conflict runs the body again and compares told(result), so it must hold its arguments by value, and use
  // no object that does not compare. It may run again at any later call or in the commit, so it must have no
  // other effect. The result is copied and compared with ==. After a result with no ==, an exception from the
  // body, or a call made outside this, a conflict aborts as usual. Under Eager or Pessimistic, this just runs
  // the body.
  template <std::invocable<Txn&> Body, class Told = std::identity>
  PROUST_INLINE auto call(Txn& txn, Body body, [[maybe_unused]] Told told = {}) const {
    if constexpr (compares) {
      return detail::CallKeeper<Body, Told>::run(txn, target_.home().reach(txn), body, told);
    } else {
      return body(txn);
    }
  }

  // A call that never changes the state. Returns look(view). `args` are the method's arguments in the model.
  template <MethodName name, class Look, class... Args>
  PROUST_INLINE auto read(Txn& txn, Look look, const Args&... args) const {
    detail::Transaction& tx = reach<name, Looker<Look>>(txn, args...);
    bool update = false;
    Log* log = nullptr;
    if (tx.status.phase != detail::Phase::running) [[unlikely]]
      return read_in_snapshot<decltype(Looker<Look>{*this, log, look}(tx))>(txn, std::move(look));
    return claim<name>(tx, update, Looker<Look>{*this, log, look}, args...);
  }

  // A call that may change the state. Returns look(view), from before the edit that make_edit(seen) returns.
  template <MethodName name, class Look, class MakeEdit, class... Args>
  PROUST_INLINE auto update(Txn& txn, Look look, MakeEdit make_edit, const Args&... args) {
    return update_after<name>(txn, look, [](const auto& /*seen*/) { return true; }, make_edit, args...);
  }

  // update() with a step between the look and the edit, which may run any code. decide(seen) says whether to
  // go on to the edit, and must say no if CurrentAttempt::last_edit() has changed meanwhile.
  template <MethodName name, class Look, class Decide, class MakeEdit, class... Args>
  PROUST_INLINE auto update_after(Txn& txn, Look look, Decide decide, MakeEdit make_edit,
                                  const Args&... args) {
    detail::Transaction& tx = reach<name, Looker<Look>>(txn, args...);
    tx.status.expect_running();
    bool update = false;
    Log* log = nullptr;
    auto seen = claim<name>(tx, update, Looker<Look>{*this, log, look}, args...);
    if (decide(std::as_const(seen)) && update) {
      if (log == nullptr) log = &open_log(tx);  // an eager look finds none, and `decide` may open one
      log->add(tx, [&]() PROUST_INLINE { return make_edit(std::as_const(seen)); });
    }
    return seen;
  }

  // An update with no result. It looks only if the table's rows for the method depend on the state; otherwise
  // the table gets `unseen`, which need only offer pure functions such as hash. In place of the edit it takes
  // a function that makes one, once the footprint is claimed.
  template <MethodName name, class Look, class Unseen, class Edit, class... Args>
  PROUST_INLINE void post(Txn& txn, Look look, const Unseen& unseen, Edit edit, const Args&... args) {
    const auto make_edit = [&](const auto&... /*seen*/) PROUST_INLINE {
      if constexpr (!requires(Base& base) { edit.apply(base); } && std::is_invocable_v<Edit&>) {
        return edit();
      } else {
        return std::move(edit);
      }
    };
    if constexpr (detail::method_info<Table, name>.reads_state) {
      update<name>(txn, look, make_edit, args...);
    } else {
      const auto at_nothing = [&](const auto& /*tx*/) { return unseen; };
      detail::Transaction& tx = reach<name, decltype(at_nothing)>(txn, args...);
      tx.status.expect_running();
      bool update = false;
      claim<name>(tx, update, at_nothing, args...);
      if (update) open_log(tx).add(tx, make_edit);
    }
  }

  // A read-only call whose result is compared after a conflict, whatever OnConflict is. look(base,
  // CurrentAttempt) returns a struct that converts to that result, a bool. It sees no pending edit, so it
  // must pick a call that none of them affects.
  template <MethodName name, class Look, class... Args>
  bool confirm(Txn& txn, Look look, const Args&... args) const {
    constexpr bool kept = std::is_same_v<Locking, Optimistic>;
    auto body = [this, look, args...](Txn& t) {
      const auto at_base = [&](const auto& /*tx*/) { return look(base(), CurrentAttempt(t)); };
      detail::Transaction& tx = this->template reach<name, decltype(at_base)>(t, args...);
      tx.status.expect_running();
      bool update = false;
      return static_cast<bool>(claim<name, kept>(tx, update, at_base, args...));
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

  // Returns look(view) and claims nothing, so it is only a hint. Only for an eager object or one with a Memo.
  template <class Look>
  PROUST_INLINE auto glance(Txn& txn, Look look) const {
    [[maybe_unused]] const detail::Transaction& tx = target_.home().enter(txn);
    if constexpr (!eager) {
      if (Log* log = find_log(tx)) return look(std::as_const(log->memo()));
    }
    return look(base());
  }

  // The attempt's memo, if it has one yet. A call whose footprint earlier calls in the same scope have
  // claimed may be answered from it, and may change its newest edit.
  [[nodiscard]] PROUST_INLINE Memo* memo(Txn& txn) const {
    [[maybe_unused]] const detail::Transaction& tx = target_.home().reach(txn);
    tx.status.expect_in_body();
    if constexpr (!eager) {
      if (Log* log = find_log(tx)) return &log->memo();
    }
    return nullptr;
  }

  // Keeps such a call under CompareResults. again(txn) makes it anew and says whether the result is the same,
  // and again.absorb(later) says whether it now stands for a later call too.
  template <std::predicate<Txn&> Again>
  PROUST_INLINE void keep([[maybe_unused]] Txn& txn, [[maybe_unused]] Again again) const noexcept {
    if constexpr (compares)
      detail::CallKeeper<Again, std::identity>::keep_made(txn, detail::internals(txn), again);
  }

  // Says that a result has shown the object to be in the state whose end the bell announces.
  void found(Txn& txn, const detail::Bell& bell) const {
    detail::internals(txn).waiting.found(
        bell, this, [](const void* self, std::vector<detail::Location*>& into) {
          static_cast<const Object*>(self)->lock_.for_each_location(
              [&](detail::Location& location) { into.push_back(&location); });
        });
  }

  // In a snapshot, returns use(past), for a wrapper that reads its past itself; see wrap/past.hpp.
  template <class Result, class Use>
  [[gnu::noinline]] Result with_past(Txn& txn, [[maybe_unused]] Use use) const {
    [[maybe_unused]] detail::Moment& moment = moment_of(txn);
    if constexpr (!std::is_void_v<Past>) {
      const Past& past = moment.past_of<Past>(&target_, base());
      expect_intact(moment);
      Result result = use(past);
      expect_intact(moment);
      return result;
    } else {
      refuse_snapshot();
    }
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

  // Makes a ConflictLog report this object's conflicts as those of `whole`, for a part that is on the heap.
  void be_part_of(const void* whole) noexcept { whole_ = whole; }

  // Tells a ConflictLog that the call under way uses this location whatever its keys are.
  void note_keyless(detail::Notes& notes, std::size_t location) const noexcept {
    lock_.note_keyless(notes, location);
  }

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
  static constexpr bool eager = std::is_same_v<Updates, Eager>;
  static constexpr bool combining = std::is_same_v<Updates, Lazy>;
  static constexpr bool compares =
      std::is_same_v<OnConflict, CompareResults> && std::is_same_v<Locking, Optimistic> && !eager;

  // An attempt's edits on this object, from its first one on. Each is a step in the attempt's journal, which
  // does nothing once the object's destructor has called cancel().
  using Log =
      std::conditional_t<eager, detail::UndoLog<Base>,
                         std::conditional_t<std::is_void_v<Memo>, detail::CopyLog<Base, combining, compares>,
                                            detail::MemoLog<Base, Memo, combining, compares>>>;

  // An eager update is in the base before it commits, for as long as its body runs.
  using Past = std::conditional_t<eager, void, typename detail::PastOf<Base, Memo>::type>;

  struct Confirmed {};  // marks an attempt that has kept a call of confirm()

  template <class Look>
  struct Looker {
    PROUST_INLINE auto operator()([[maybe_unused]] detail::Transaction& tx) const {
      if constexpr (!eager) {
        log = object.find_log(tx);
        if (log != nullptr) return log->look(tx, look);
      }
      return look(object.base());
    }

    const Object& object;
    Log*& log;
    Look& look;
  };

  template <MethodName name, class Look, class... Args>
  PROUST_INLINE detail::Transaction& reach(Txn& txn, const Args&... args) const {
    using State = std::invoke_result_t<Look&, detail::Transaction&>;
    return target_.home().reach(
        txn, [&]() PROUST_INLINE { lock_.template describe<name, State>(txn, whole_, args...); });
  }

  template <MethodName name, bool kept = compares, class Look, class... Args>
  PROUST_INLINE auto claim(detail::Transaction& tx, bool& update, Look look, const Args&... args) const {
    auto seen = lock_.template acquire<name, kept>(tx, update, look, args...);
    if constexpr (kept) tx.repeats.count_step();
    target_.expect_healthy();
    return seen;
  }

  template <class Seen, class Look>
  [[gnu::noinline, gnu::cold]] Seen read_in_snapshot(Txn& txn, [[maybe_unused]] Look look) const {
    [[maybe_unused]] const detail::Moment& moment = moment_of(txn);
    if constexpr (std::is_same_v<Past, detail::WholePast<Base>>) {
      // An object that nobody changes is never copied.
      const auto unchanged = [&] { return detail::hooks::step(), moment.find<Past>(&target_) == nullptr; };
      try {
        if (unchanged()) {
          detail::hooks::step();
          Seen seen = look(base());
          expect_intact(moment);
          if (!PROUST_RULE(ask_the_past_last) || unchanged()) return seen;
        }
      } catch (...) {
        if (detail::caught_end_of_thread() || unchanged()) throw;
      }
    }
    if constexpr (requires(const Past* past) { past->view(base()); }) {
      return with_past<Seen>(txn, [&](const auto& past) {
        const auto& view = past.view(base());
        return look(view);
      });
    } else {
      refuse_snapshot();
    }
  }

  detail::Moment& moment_of(Txn& txn) const { return target_.home().reach(txn).viewed(); }

  void expect_intact(const detail::Moment& moment) const {
    moment.expect_intact();
    target_.expect_healthy();
  }

  [[noreturn]] static void refuse_snapshot() {
    throw UsageError(eager
                         ? "proust: an Eager object cannot take part in a snapshot, because its updates are "
                           "visible before they commit; make it Lazy"
                         : "proust: this object cannot take part in a snapshot, because its class has no "
                           "snapshot() that its looks accept");
  }

  PROUST_INLINE Log* find_log(const detail::Transaction& tx) const noexcept {
    return tx.locals.find<Log>(&target_);
  }

  PROUST_INLINE Log& open_log(detail::Transaction& tx) {
    Log* log = find_log(tx);
    return log != nullptr ? *log : tx.add_local(&target_, [&]() PROUST_INLINE { return Log(tx, target_); });
  }

  detail::Target<Base> target_;
  mutable detail::AbstractLock<Table, Base, Locking, Updates, compares> lock_;
  const void* whole_ = &target_.home();
};

}  // namespace proust::PROUST_BUILD
