#include "bench/contenders/registry.hpp"
#include "bench/contenders/transactional.hpp"

namespace proust::bench {
namespace {

template <class Locking, class Updates>
using Queues = PriorityQueue<Key, std::less<>, tables::pqueue_16, Locking, Updates>;

template <class Locking, class Updates>
using Counters = Counter<tables::counter_1, Locking, Updates>;

}  // namespace

void add_proust_others(Implementations& all) {
  add_strategies<Structure::pqueue, Queues>(all, "proust", "PriorityQueue");
  add_strategies<Structure::counter, Counters>(all, "proust", "Counter");
  all.push_back(transactional<Structure::counter, Counters<Optimistic, LazyUncombined>>(
      "proust-uncombined", "proust without log combining"));
}

}  // namespace proust::bench
