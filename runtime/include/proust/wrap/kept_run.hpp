#pragma once

#include <cstdint>

#include "proust/core/txn.hpp"

namespace proust::PROUST_BUILD::detail {

// Keeps consecutive calls on one object as a single call, a Run. run(txn) has the effect of them all, and
// says whether each would give the result that it gave.
template <class Run>
class RunKeeper {
 public:
  // For a call that has just been made. note(run) adds it to the latest run, or else to a new Run(owner).
  template <class Owner, class Note>
  PROUST_INLINE static void keep(Txn& txn, Owner& owner, Note note) noexcept {
    Transaction& tx = internals(txn);
    if (tx.repeats.in_call()) [[unlikely]]
      return tx.repeats.count_step();
    Kept* kept = open_run(tx, &owner);
    if (kept == nullptr) kept = start_run(txn, owner);
    if (kept != nullptr) note(kept->run);
  }

 private:
  struct Kept : KeptCall {
    const void* owner;
    std::uint64_t scope;  // a nested rollback takes back whole runs only
    Run run;
  };

  static bool repeat(const KeptCall& call, Txn& txn) {
    return static_cast<const Kept&>(call).run(txn) || !PROUST_RULE(compare_runs);
  }

  PROUST_INLINE static Kept* open_run(Transaction& tx, const void* owner) noexcept {
    KeptCall& newest = tx.repeats.newest();
    if (newest.gives_same_result != &repeat) return nullptr;
    auto& kept = static_cast<Kept&>(newest);
    return kept.owner == owner && kept.scope == tx.scope() ? &kept : nullptr;
  }

  // Null if the attempt keeps no more calls.
  template <class Owner>
  [[gnu::noinline]] static Kept* start_run(Txn& txn, Owner& owner) noexcept {
    Transaction& tx = internals(txn);
    if (!tx.repeats.has_room()) return nullptr;
    try {
      Kept& kept = tx.arena.emplace(
          [&] { return Kept{{&repeat, nullptr, nullptr, nullptr}, &owner, tx.scope(), Run(owner)}; });
      tx.repeats.append(kept, txn);
      return &kept;
    } catch (...) {
      tx.repeats.give_up();
      return nullptr;
    }
  }
};

}  // namespace proust::PROUST_BUILD::detail
