#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "bench/measure/workload.hpp"
#include "proust/core/statistics.hpp"

namespace proust::bench {

using Key = std::int64_t;
using Value = std::int64_t;
using Operations = std::span<const Operation>;

struct Outcome {
  Outcome& operator+=(const Outcome& other) {
    growth += other.growth;
    checksum += other.checksum;
    return *this;
  }

  std::int64_t growth = 0;    // elements added less elements removed, according to the results
  std::int64_t checksum = 0;  // of what was read, so that the compiler cannot drop the reads
};

// Conflicts per attempt; none for what does not run on Proust's STM. A deliberate rollback is no conflict.
inline std::optional<double> abort_rate(const Statistics& counts) {
  if (counts.commits == 0) return std::nullopt;
  return static_cast<double>(counts.aborts() - counts.aborts(AbortCause::exception)) /
         static_cast<double>(counts.aborts() + counts.commits);
}

// A structure under measurement.
class Contender {
 public:
  Contender() = default;
  Contender(const Contender&) = delete;
  Contender& operator=(const Contender&) = delete;
  virtual ~Contender() = default;

  // Called from many threads at once.
  virtual Outcome run(Operations operations, std::size_t ops_per_txn) = 0;

  // Called when all are done. It must equal the total growth, or else an update was lost.
  virtual std::int64_t elements() = 0;
};

// Supplies the loop for a class with the members `Outcome transact(Operations)` and `elements()`.
template <class Structure>
class Batched : public Contender {
 public:
  explicit Batched(const Workload& workload) : structure_(workload) {}

  Outcome run(Operations operations, std::size_t ops_per_txn) override {
    Outcome total;
    for (std::size_t done = 0; done < operations.size(); done += ops_per_txn) {
      total += structure_.transact(operations.subspan(done, std::min(ops_per_txn, operations.size() - done)));
    }
    return total;
  }

  std::int64_t elements() override { return static_cast<std::int64_t>(structure_.elements()); }

 private:
  alignas(128) Structure structure_;
};

struct Implementation {
  Structure structure;
  std::string name;
  std::string description;
  std::function<std::unique_ptr<Contender>(const Workload&)> make;
};

using Implementations = std::vector<Implementation>;

template <class Type>
Implementation implementation(Structure structure, std::string name, std::string description) {
  return {structure, std::move(name), std::move(description),
          [](const Workload& workload) { return std::make_unique<Batched<Type>>(workload); }};
}

}  // namespace proust::bench
