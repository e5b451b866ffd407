#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "proust/conformance/recording.hpp"
#include "testing/history/specification.hpp"
#include "testing/subjects/subject.hpp"

namespace proust::testing::PROUST_BUILD {

// Random transactions over some objects, recorded for the checker. They include nested parts that throw or
// retry, transactions that throw, and irrevocable ones.
class Experiment {
 public:
  struct Shape {
    std::size_t threads = 3;
    std::size_t transactions = 3;  // for each thread
    unsigned most_calls = 4;       // in a transaction
    bool snapshots = false;        // whether some are; no object may then be eager
  };

  Experiment();

  void add(const Variant& variant, Value keys = 4) { add(variant.make(), specify(variant.kind, keys)); }
  void add(std::unique_ptr<Subject> subject, Specification specification);

  // Runs once: on real threads, or in an instrumented build under the scheduler. Then audits and checks.
  Judgement run(Shape shape, std::uint64_t seed);

  [[nodiscard]] const History& history() const { return recorder_.history(); }

 private:
  using Script = conformance::Script<Event>;

  Script::Step random_step(Random& random, Shape shape) const;
  Script random_script(Random& random, Shape shape) const;
  Script random_snapshot(Random& random, Shape shape) const;

  std::vector<std::unique_ptr<Subject>> subjects_;
  std::vector<Specification> specifications_;
  conformance::Recorder<Event> recorder_;
};

}  // namespace proust::testing::PROUST_BUILD
