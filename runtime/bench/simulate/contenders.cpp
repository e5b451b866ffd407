#include <atomic>

#include "bench/contenders/guarded.hpp"
#include "bench/contenders/handwritten_table.hpp"
#include "bench/contenders/transactional.hpp"
#include "bench/orders/kits/mutex_kit.hpp"
#include "bench/orders/kits/proust_kit.hpp"
#include "bench/orders/kits/service_on.hpp"
#include "bench/orders/kits/stm_kit.hpp"
#include "bench/simulate/simulation.hpp"
#include "proust/tables/map_1024.hpp"
#include "proust/tables/map_16.hpp"
#include "proust/tables/map_256.hpp"
#include "proust/tables/map_4096.hpp"
#include "proust/tables/map_64.hpp"
#include "testing/subjects/tables.hpp"

namespace proust::bench {

// A type of this file's own, or the linker would take the timed code, whose accesses are not seen.
template <class T>
struct SeenCell : Plain<T> {};

namespace {

// It waits as the runtime's own latches do, and pays for no system call.
class SimulatedMutex {
 public:
  void lock() {
    detail::hooks::step();
    while (held_.load() || held_.exchange(true)) detail::hooks::idle();
  }
  void unlock() {
    detail::hooks::step();
    held_ = false;
  }

 private:
  std::atomic<bool> held_ = false;
};

template <class Table>
SimulatedTable map_with(const char* name) {
  return {Table::locations, transactional<Structure::map, Map<Key, Value, Table>>(name, "")};
}

template <class... Tables>
std::vector<SimulatedTable> with_their_rivals() {
  return {map_with<Tables>("synthesized")...,
          map_with<HandwrittenMap<Tables::locations, false>>("hand-written")...,
          map_with<testing::SingleLock<tables::map_16>>("single-lock")};
}

}  // namespace

std::vector<SimulatedTable> simulated_tables() {
  return with_their_rivals<tables::map_16, tables::map_64, tables::map_256, tables::map_1024,
                           tables::map_4096>();
}

Implementations simulated_objects() {
  using enum Structure;
  using Locked = PriorityQueue<Key, std::less<>, testing::SingleLock<tables::pqueue_16>, Optimistic, Eager>;
  Implementations all{transactional<map, Map<Key, Value>>("proust", ""),
                      transactional<map, WordMap<Ref>>("stm", ""),
                      transactional<pqueue, PriorityQueue<Key>>("proust", ""),
                      transactional<pqueue, Locked>("single-lock", ""),
                      transactional<counter, Counter<>>("proust", ""),
                      transactional<counter, WordCounter<Ref>>("stm", "")};
  add_guarded_structures<OneMutex<SimulatedMutex>, SeenCell>(all, "mutex", "");
  return all;
}

namespace orders {

std::unique_ptr<Service> simulate_on_proust(const Population& start, const Streams& requests) {
  return std::make_unique<ServiceOn<ProustKit>>(start, requests);
}

std::unique_ptr<Service> simulate_on_stm(const Population& start, const Streams& requests) {
  return std::make_unique<ServiceOn<StmKit<RefFor::field>>>(start, requests);
}

std::unique_ptr<Service> simulate_on_mutex(const Population& start, const Streams& requests) {
  return std::make_unique<ServiceOn<MutexKit<SimulatedMutex>>>(start, requests);
}

}  // namespace orders
}  // namespace proust::bench
