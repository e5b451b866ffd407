#include <chrono>
#include <ctime>
#include <optional>
#include <stdexcept>
#include <thread>

#include "bench/contenders/registry.hpp"
#include "proust/proust.hpp"

namespace proust::bench {
namespace {

void submit(Queue<int>& jobs, Txn& tx) { jobs.push(tx, 0); }
void submit(PriorityQueue<int>& jobs, Txn& tx) { jobs.insert(tx, 0); }
bool take_job(Queue<int>& jobs, Txn& tx) { return jobs.try_pop(tx).has_value(); }
bool take_job(PriorityQueue<int>& jobs, Txn& tx) { return jobs.remove_min(tx).has_value(); }

// Each consumer also watches a flag that ends it, as a real one would.
template <class Jobs>
class Crew {
 public:
  Crew() = default;
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;
  // NOLINTNEXTLINE(bugprone-exception-escape): threads that cannot be dismissed must end the program
  ~Crew() {  // NOLINT(bugprone-exception-escape): with consumers that cannot be ended, neither can the run
    atomically([this](Txn& tx) { dismissed_.set(tx, true); });
    for (std::thread& thread : threads_) thread.join();
  }

  void hire() {
    threads_.emplace_back([this] {
      while (atomically([this](Txn& tx) { return work(tx); })) continue;
    });
  }

  Jobs jobs;
  Ref<std::size_t> done;

 private:
  bool work(Txn& tx) {
    if (take_job(jobs, tx)) {
      done.set(tx, done.get(tx) + 1);
      return true;
    }
    if (!dismissed_.get(tx)) tx.retry();
    return false;
  }

  Ref<bool> dismissed_;
  std::vector<std::thread> threads_;
};

template <class Jobs>
JobCost cost_of_a_job(std::size_t consumers, std::size_t jobs) {
  using namespace std::chrono_literals;
  const auto retries = [] { return statistics().aborts(AbortCause::retry); };
  Crew<Jobs> crew;
  const std::uint64_t before_hiring = retries();
  for (std::size_t i = 0; i < consumers; ++i) crew.hire();
  while (retries() - before_hiring < consumers) std::this_thread::sleep_for(1ms);
  std::this_thread::sleep_for(50ms);

  const std::uint64_t before = retries();
  const std::clock_t start = std::clock();
  for (std::size_t i = 0; i < jobs; ++i) {
    atomically([&](Txn& tx) { submit(crew.jobs, tx); });
    std::this_thread::sleep_for(3ms);
  }
  atomically([&](Txn& tx) {
    if (crew.done.get(tx) == jobs) return;
    tx.retry_for(30s);
    throw std::runtime_error("a job was left undone while consumers slept");
  });
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  const auto count = static_cast<double>(jobs);
  return {1e6 * seconds / count, static_cast<double>(retries() - before) / count};
}

}  // namespace

std::vector<IdleConsumers> idle_consumers() {
  return {{"queue", cost_of_a_job<Queue<int>>}, {"pqueue", cost_of_a_job<PriorityQueue<int>>}};
}

}  // namespace proust::bench
