// Transactions that commute, for threads that take turns at them.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "proust/core/atomically.hpp"

namespace proust::bench::sharing {

inline constexpr long cores = 32;

struct Workload {
  std::string name;
  std::function<std::shared_ptr<void>()> make;
  std::function<void(void* object, long thread, long round)> turn;  // one transaction
};

using Workloads = std::vector<Workload>;

// Has body(object, tx, thread, round) run on what `make` returns.
template <class Object, class Body>
Workload workload(std::string name, std::shared_ptr<Object> (*make)(), Body body) {
  return {std::move(name), make, [body](void* object, long thread, long round) {
            atomically([&](Txn& tx) { body(*static_cast<Object*>(object), tx, thread, round); });
          }};
}

// Too long to lie within the std::string, and in the order of the numbers.
inline std::string text_of(long number) { return "customer-number-" + std::to_string(100'000'000 + number); }

void add_containers(Workloads& all);
void add_generated_objects(Workloads& all);

}  // namespace proust::bench::sharing
