#pragma once

#include <mutex>

#include "bench/contenders/operations.hpp"
#include "bench/contenders/word_structures.hpp"

namespace proust::bench {

// A structure with no Txn, whose batches run inside Guard::run.
template <class Guard, Structure structure, class Object>
class Guarded {
 public:
  explicit Guarded(const Workload& workload) : object_(build_for<Object>(workload)), work_(workload.work) {}

  Outcome transact(Operations operations) {
    return guard_.run([this, operations, work = work_] {
      NoContext none;
      const Outcome outcome = apply<structure>(object_, none, operations);
      if (work > 0) [[unlikely]]
        Guard::work(work);
      return outcome;
    });
  }

  std::int64_t elements() {
    NoContext none;
    return count_elements(object_, none);
  }

 private:
  Guard guard_;
  Object object_;
  alignas(128) double work_;  // away from what the threads write
};

template <class Guard, template <class> class Cell = Plain>
void add_guarded_structures(Implementations& all, const std::string& name, const std::string& under) {
  using enum Structure;
  all.push_back(implementation<Guarded<Guard, map, WordMap<Cell>>>(map, name, "a hash table under " + under));
  all.push_back(
      implementation<Guarded<Guard, pqueue, WordHeap<Cell>>>(pqueue, name, "a binary heap under " + under));
  all.push_back(
      implementation<Guarded<Guard, counter, WordCounter<Cell>>>(counter, name, "an integer under " + under));
}

template <class Mutex = std::mutex>
struct OneMutex {
  Outcome run(auto batch) {
    const std::lock_guard lock(mutex);
    return batch();
  }
  static void work(double microseconds) { keep_busy(microseconds); }

  Mutex mutex;
};

// For a structure that is thread-safe by itself.
struct NoGuard {
  static Outcome run(auto batch) { return batch(); }
  static void work(double microseconds) { keep_busy(microseconds); }
};

}  // namespace proust::bench
