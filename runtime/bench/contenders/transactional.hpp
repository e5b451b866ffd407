#pragma once

#include <string>
#include <utility>

#include "bench/contenders/operations.hpp"
#include "proust/proust.hpp"

namespace proust::bench::PROUST_BUILD {

// Anything whose methods take a Txn.
template <Structure structure, class Object>
class Transactional {
 public:
  explicit Transactional(const Workload& workload)
      : work_(workload.work), object_(build_for<Object>(workload)) {}

  Outcome transact(Operations operations) {
    return atomically([&](Txn& tx) {
      const Outcome outcome = apply<structure>(object_, tx, operations);
      if (work_ > 0) [[unlikely]]
        keep_busy(work_);
      return outcome;
    });
  }

  std::int64_t elements() {
    return atomically([&](Txn& tx) { return count_elements(object_, tx); });
  }

 private:
  double work_;
  alignas(2 * detail::cache_line) Object object_;
};

template <Structure structure, class Object>
Implementation transactional(std::string name, std::string description) {
  return implementation<Transactional<structure, Object>>(structure, std::move(name), std::move(description));
}

// The four strategies of Family<Locking, Updates>, named after `name`.
template <Structure structure, template <class, class> class Family>
void add_strategies(Implementations& all, const std::string& name, const std::string& what) {
  all.push_back(transactional<structure, Family<Optimistic, Lazy>>(name, what + ", optimistic and lazy"));
  all.push_back(
      transactional<structure, Family<Optimistic, Eager>>(name + "-eager", what + ", optimistic and eager"));
  all.push_back(transactional<structure, Family<Pessimistic, Lazy>>(name + "-pessimistic",
                                                                    what + ", pessimistic and lazy"));
  all.push_back(transactional<structure, Family<Pessimistic, Eager>>(name + "-boosting",
                                                                     what + ", pessimistic and eager"));
}

}  // namespace proust::bench::PROUST_BUILD
