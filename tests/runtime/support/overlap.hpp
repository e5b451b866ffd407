#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <thread>

#include "proust/conformance/timing.hpp"
#include "proust/proust.hpp"

namespace proust::testing {

using conformance::run_together;

using Body = std::function<void(Txn&)>;

template <class Condition>
void await(Condition condition) {
  while (!condition()) std::this_thread::yield();
}

// Runs two transactions so that neither commits before the other has finished its body or aborted. Returns
// the aborts.
inline std::uint64_t aborts_when_overlapping(const Body& first, const Body& second) {
  std::atomic<bool> arrived[2] = {false, false};
  const Statistics before = statistics();
  run_together(2, [&](std::size_t self) {
    atomically([&](Txn& tx) {
      tx.on_abort([&] { arrived[self] = true; });
      (self == 0 ? first : second)(tx);
      arrived[self] = true;
      await([&] { return arrived[1 - self].load(); });
    });
  });
  return (statistics() - before).aborts();
}

// Commits a transaction on another thread, while the caller's own is open.
inline void commit_elsewhere(const Body& body) {
  std::thread([&] { atomically(body); }).join();
}

// The attempts of `before` and `after`, when `inner` commits between them.
inline unsigned attempts_around(
    const Body& before, const Body& inner, const Body& after = [](Txn& /*tx*/) {}) {
  Ref<int> written;  // or else a reader would simply be ordered first
  return atomically([&](Txn& tx) {
    written.set(tx, 1);
    before(tx);
    if (tx.attempt() == 1) commit_elsewhere(inner);
    after(tx);
    return tx.attempt();
  });
}

template <class T>
T read(const Ref<T>& ref) {
  return atomically([&](Txn& tx) { return ref.get(tx); });
}

struct Oops {};

// A thread that has lately worked beside others, as in an earlier test, destroys old values in batches.
inline void destroy_old_values() { detail::innermost_transaction()->collector.settle_all(); }

}  // namespace proust::testing
