#include "bench/contenders/guarded.hpp"
#include "bench/contenders/registry.hpp"

namespace proust::bench {

void add_locked_baselines(Implementations& all) {
  add_guarded_structures<OneMutex<>>(all, "mutex", "one std::mutex");
}

}  // namespace proust::bench
