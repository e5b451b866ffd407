#include "verifier/smt/solver/pool.hpp"

#include <sched.h>

#include <algorithm>
#include <condition_variable>
#include <future>
#include <mutex>
#include <thread>
#include <utility>

namespace proust::smt {

std::size_t usable_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return std::thread::hardware_concurrency();
  return static_cast<std::size_t>(CPU_COUNT(&allowed));
}

// The thread lives as long as the lane, because a solver process ends with the thread that started it.
class Pool::Lane {
 public:
  explicit Lane(const std::vector<Backend>& backends) : decider(backends) {}

  std::future<void> post(const std::function<void()>& work) {
    const std::scoped_lock lock(mutex_);
    if (!thread_.joinable()) thread_ = std::jthread([this](const std::stop_token& stop) { serve(stop); });
    work_ = std::packaged_task<void()>(work);
    posted_.notify_one();
    return work_.get_future();
  }

  Decider decider;

 private:
  void serve(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (posted_.wait(lock, stop, [this] { return work_.valid(); })) std::exchange(work_, {})();
  }

  std::mutex mutex_;
  std::condition_variable_any posted_;
  std::packaged_task<void()> work_;
  std::jthread thread_;
};

Pool::Pool(const std::vector<Backend>& backends, std::size_t threads) {
  for (std::size_t i = 0; i < std::max<std::size_t>(threads, 1); ++i)
    lanes_.push_back(std::make_unique<Lane>(backends));
}

Pool::~Pool() = default;

void Pool::for_each(std::size_t count, const Task& task) {
  std::vector<std::exception_ptr> errors(count);
  std::vector<std::future<void>> running;
  for (std::size_t lane = 0; lane < std::min(count, lanes_.size()); ++lane) {
    running.push_back(lanes_[lane]->post([&, lane] {
      for (std::size_t number = lane; number < count; number += lanes_.size()) {
        try {
          task(number, lanes_[lane]->decider);
        } catch (...) {
          errors[number] = std::current_exception();
          return;
        }
      }
    }));
  }
  for (const std::future<void>& lane : running) lane.wait();
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

Decider& Pool::decider() { return lanes_.front()->decider; }

Versions Pool::versions(Deadline deadline) {
  Versions found = decider().versions(deadline);
  for (const std::unique_ptr<Lane>& lane : lanes_) {
    if (lane->decider.standby_helped() && !found.contains("cvc5"))
      found.merge(lane->decider.versions(deadline));
  }
  return found;
}

}  // namespace proust::smt
