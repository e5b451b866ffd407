#include "bench/simulate/simulation.hpp"

#include <array>
#include <optional>
#include <tuple>
#include <utility>

#include "proust/core/atomically.hpp"
#include "proust/objects/ref.hpp"
#include "testing/history/random.hpp"

namespace proust::bench {
namespace {

using testing::Random;

// Overlaps two calls at a time on a map whose contents it tracks.
class PairExperiment {
 public:
  explicit PairExperiment(const Implementation& map) : map_(map.make({})) {}

  bool next_is_false_conflict() {
    if (calls_++ % calls_per_run == 0) {
      for (std::uint32_t key = 0; key < keys; ++key) set(key, false);
      salt_ = random_.next();
    }
    const Operation a = draw();
    const Operation b = draw();
    const bool false_conflict = commute(a, b) && (aborted_by(a, b) || aborted_by(b, a));
    if (a.action == Action::grow || a.action == Action::shrink) set(a.key, a.action == Action::grow);
    return false_conflict;
  }

 private:
  static constexpr std::uint32_t keys = 1024;
  static constexpr std::size_t calls_per_run = 4096;

  Operation draw() {
    constexpr std::array actions{Action::read, Action::read, Action::grow, Action::shrink, Action::size};
    return {random_.pick(actions), random_.below(keys)};
  }

  [[nodiscard]] bool disturbs(Operation a, Operation b) const {
    const bool resizes = a.action == (present_[a.key] ? Action::shrink : Action::grow);
    return b.action == Action::size ? resizes : a.key == b.key && (resizes || a.action == Action::grow);
  }

  [[nodiscard]] bool commute(Operation a, Operation b) const { return !disturbs(a, b) && !disturbs(b, a); }

  // Whether `victim` has to run again when `other` commits in the middle of it. Leaves the keys as they were.
  bool aborted_by(Operation victim, Operation other) {
    const unsigned attempts = atomically([&](Txn& tx) {
      forces_validation_.set(tx, 0);
      perform(victim);
      if (tx.attempt() == 1) {
        const detail::SpareTxn second_thread;
        perform(other);
      }
      return tx.attempt();
    });
    for (const std::uint32_t key : {victim.key, other.key}) set(key, present_[key]);
    return attempts > 1;
  }

  void set(std::uint32_t key, bool present) {
    present_[key] = present;
    perform({present ? Action::grow : Action::shrink, key});
  }

  void perform(Operation operation) {
    operation.key =
        static_cast<std::uint32_t>(Random::scramble(salt_ + operation.key)) / keys * keys + operation.key;
    std::ignore = map_->run({&operation, 1}, 1);
  }

  std::unique_ptr<Contender> map_;
  std::array<bool, keys> present_{};
  Ref<int> forces_validation_;
  Random random_{1};
  std::uint64_t salt_ = 0;
  std::size_t calls_ = 0;
};

}  // namespace

Simulation simulate_threads(const Implementation& object, Workload workload) {
  const std::size_t length = workload.ops_per_txn;
  const std::size_t warmup = 4000 * length;
  const std::size_t threads = std::exchange(workload.threads, 1);
  workload.operations += warmup;
  const std::vector<Operation> operations = draw_operations(workload).front();
  divide_among(threads);
  const auto contender = object.make(workload);
  contender->run(initial_operations(workload), workload.keys);
  // The runtime divides a location only once threads have taken turns at it some hundreds of times.
  for (std::size_t done = 0; done < warmup; done += length) {
    std::optional<detail::SpareTxn> second_thread;
    if (threads > 1 && done / length % 2 == 1) second_thread.emplace();
    contender->run(Operations(operations).subspan(done, length), length);
  }
  std::vector<std::vector<Operation>> streams(threads);
  for (std::size_t i = warmup; i < operations.size(); ++i) streams[i % threads].push_back(operations[i]);
  return run_on_cores(threads, [&](std::size_t core) { contender->run(streams[core], length); });
}

double measure_false_conflicts(const Implementation& map, std::size_t pairs) {
  PairExperiment experiment(map);
  double false_conflicts = 0;
  for (std::size_t i = 0; i < pairs; ++i) false_conflicts += experiment.next_is_false_conflict() ? 1 : 0;
  return false_conflicts / static_cast<double>(pairs);
}

}  // namespace proust::bench
