#include "verifier/workload/read_only.hpp"

#include "verifier/check/footprint.hpp"
#include "verifier/model/frames.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::verify {

std::vector<bool> read_only_unless_modifying(const Model& model, const Table& table, smt::Pool& pool,
                                             Deadline deadline) {
  constexpr Deadline::Seconds per_method{5};
  std::vector<smt::Status> changes(model.methods.size());
  pool.for_each(changes.size(), [&](std::size_t m, smt::Decider& decider) {
    const Method& method = model.methods[m];
    if (frame_of(model, method).changed.empty()) {
      changes[m] = smt::Status::Unsat;
      return;
    }
    const Term quiet = !Footprint(model, table, m).modifies_anything();
    changes[m] = decider.status(model.valid(model.state) && method.relation && quiet && !model.same_state,
                                deadline.within(per_method));
  });
  std::vector<bool> proved(changes.size());
  for (std::size_t m = 0; m < changes.size(); ++m) proved[m] = changes[m] == smt::Status::Unsat;
  return proved;
}

std::vector<bool> pure_methods(const Model& model, smt::Pool& pool, Deadline deadline) {
  return read_only_unless_modifying(model, empty_table(model, 1), pool, deadline);
}

Table single_lock(const Model& model, std::int64_t locations, const std::vector<bool>& readers) {
  Table table = empty_table(model, locations);
  for (std::size_t m = 0; m < readers.size(); ++m) {
    table.methods[m][readers[m] ? Mode::rd : Mode::wr] = eq(model.location, model.store->integer(0));
  }
  return table;
}

}  // namespace proust::verify
