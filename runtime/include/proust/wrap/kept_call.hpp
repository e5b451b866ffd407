#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

#include "proust/core/txn.hpp"

namespace proust::PROUST_BUILD::detail {

struct NoResult {
  bool operator==(const NoResult&) const = default;
};

// For a call that hands its result over in a variable of its caller. By the time of a repeat, that is gone.
template <class T>
T* unless_repeating(Txn& txn, T& variable) noexcept {
  return internals(txn).repeats.repeating() ? nullptr : &variable;
}

// Makes a call, and keeps it with what it told the body so that Repeats can make it again.
template <class Call, class Told>
class CallKeeper {
  using Result = std::invoke_result_t<const Call&, Txn&>;

 public:
  PROUST_INLINE static Result run(Txn& txn, Transaction& tx, Call& call, Told& told) {
    // A snapshot repeats nothing, and a call within another is kept or repeated with that one.
    const bool kept = tx.status.phase == Phase::running && !tx.repeats.in_call();
    if (!kept) [[unlikely]]
      tx.status.expect_in_body();
    for (;;) {
      if (kept) tx.repeats.begin_call();
      try {
        if constexpr (std::is_void_v<Result>) {
          std::as_const(call)(txn);
          if (kept) keep(txn, tx, call, told, NoResult{});
          return;
        } else {
          Result result = std::as_const(call)(txn);
          if (kept) keep(txn, tx, call, told, result);
          return result;
        }
      } catch (...) {
        if (!kept || !tx.recover_from_failed_call()) throw;
      }
    }
  }

  // For a call that the wrapper has answered from its memo, and that returns true if it is made again with
  // the same result. The newest kept call may absorb it.
  PROUST_INLINE static void keep_made(Txn& txn, Transaction& tx, Call call) noexcept {
    if (tx.repeats.in_call()) [[unlikely]]
      return tx.repeats.count_step();
    KeptCall& newest = tx.repeats.newest();
    if (newest.gives_same_result != &Kept<bool>::repeat ||
        !static_cast<Kept<bool>&>(newest).call.absorb(call))
      keep_apart(txn, tx, call);
  }

 private:
  template <class Answer>
  struct Kept : KeptCall {
    Kept(Call& made, Told& projection, const auto& result)
        : call(std::move(made)), told(std::move(projection)), answer(told(result)) {
      gives_same_result = &repeat;
    }

    static bool repeat(const KeptCall& base, Txn& txn) {
      const auto& self = static_cast<const Kept&>(base);
      if constexpr (std::is_void_v<Result>) {
        self.call(txn);
        return true;
      } else {
        return self.told(self.call(txn)) == self.answer || !PROUST_RULE(compare_results);
      }
    }

    Call call;
    [[no_unique_address]] Told told;
    [[no_unique_address]] Answer answer;
  };

  [[gnu::noinline]] static void keep_apart(Txn& txn, Transaction& tx, Call call) noexcept {
    Told told;
    keep(txn, tx, call, told, true);
  }

  // The call has had its effect, so a failure here must not come out of it.
  template <class Value>
  PROUST_INLINE static void keep(Txn& txn, Transaction& tx, Call& call, Told& told,
                                 const Value& result) noexcept {
    using Answer = std::decay_t<std::invoke_result_t<const Told&, const Value&>>;
    tx.repeats.end_call();
    if constexpr (std::equality_comparable<Answer> && std::copy_constructible<Answer>) {
      if (!tx.repeats.has_room()) return;
      try {
        tx.repeats.append(tx.arena.emplace([&] { return Kept<Answer>(call, told, result); }), txn);
      } catch (...) {
        tx.repeats.give_up();
      }
    } else {
      tx.repeats.give_up();
    }
  }
};

}  // namespace proust::PROUST_BUILD::detail
