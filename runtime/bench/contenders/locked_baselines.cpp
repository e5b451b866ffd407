#include <mutex>

#include "bench/contenders/guarded.hpp"
#include "bench/contenders/registry.hpp"

namespace proust::bench {
namespace {

struct OneMutex {
  Outcome run(auto batch) {
    const std::lock_guard lock(mutex);
    return batch();
  }
  static void work(double microseconds) { keep_busy(microseconds); }

  std::mutex mutex;
};

}  // namespace

void add_locked_baselines(Implementations& all) {
  add_guarded_structures<OneMutex>(all, "mutex", "one std::mutex");
}

}  // namespace proust::bench
