#include "testing/subjects/tables.hpp"
#include "bench/contenders/handwritten_table.hpp"
#include "bench/contenders/transactional.hpp"
#include "bench/contenders/word_structures.hpp"
#include "bench/simulate/simulation.hpp"
#include "proust/tables/map_1024.hpp"
#include "proust/tables/map_16.hpp"
#include "proust/tables/map_256.hpp"
#include "proust/tables/map_4096.hpp"
#include "proust/tables/map_64.hpp"

namespace proust::bench {
namespace {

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
  return {transactional<pqueue, PriorityQueue<Key>>("proust", ""),
          transactional<pqueue, Locked>("single-lock", ""), transactional<counter, Counter<>>("proust", ""),
          transactional<counter, WordCounter<Ref>>("stm", "")};
}

}  // namespace proust::bench
