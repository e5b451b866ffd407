#include "testing/subjects/catalog.hpp"
#include "testing/subjects/wrappers.hpp"

namespace proust::testing::PROUST_BUILD {

// With and without a capacity, a Queue is one type, so all cost one instantiation.
void add_fifos(Variants& variants) {
  add_four_strategies<Fifos<Value, Kind::fifo>>(variants, "queue");
  add_four_strategies<Fifos<Value, Kind::bounded_fifo>>(variants, "queue/bounded");
  add_four_strategies<Fifos<Value, Kind::closing_fifo>>(variants, "queue/closing");
}

}  // namespace proust::testing::PROUST_BUILD
