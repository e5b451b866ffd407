#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "testing/history/checker.hpp"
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

  void add(const Variant& variant, Value keys = 4) { add(variant.make(), specify(variant.kind, keys)); }
  void add(std::unique_ptr<Subject> subject, Specification specification);

  // Runs once: on real threads, or in an instrumented build under the scheduler. Then audits and checks.
  Judgement run(Shape shape, std::uint64_t seed);

  [[nodiscard]] const History& history() const { return history_; }

 private:
  struct Part;
  struct Script;

  Script random_script(Random& random, unsigned most_calls) const;
  void play(const Script& script, std::size_t thread, Random& random, History& history);
  void play_snapshot(unsigned calls, std::size_t thread, Random& random, History& history);
  void play_part(Txn& tx, const Part& part, unsigned number, Random& random, Attempt& attempt);
  void run_threads(Shape shape, std::uint64_t seed, std::vector<History>& histories);

  std::vector<std::unique_ptr<Subject>> subjects_;
  std::vector<Specification> specifications_;
  std::atomic<std::uint64_t> clock_{0};
  bool concurrent_ = false;
  History history_;
};

}  // namespace proust::testing::PROUST_BUILD
