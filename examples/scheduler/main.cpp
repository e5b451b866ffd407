// Runs the scheduler on many workers, and checks what it promises.
#include <atomic>
#include <cstddef>
#include <future>
#include <iostream>
#include <random>
#include <stop_token>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "scheduler.hpp"

namespace {

std::vector<std::jthread> start_workers(Scheduler& scheduler, int count) {
  std::vector<std::jthread> workers;
  workers.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i)
    workers.emplace_back([&](const std::stop_token& stop) { scheduler.work(stop); });
  return workers;  // their destructors request the stop
}

bool follows_priorities() {
  Scheduler scheduler;
  std::string order;
  const auto say = [&](char letter) { return Scheduler::Task([&order, letter] { order += letter; }); };
  const Scheduler::Id slow = scheduler.submit(say('b'), 5);
  scheduler.submit(say('c'), 0, {slow});
  scheduler.set_priority(scheduler.submit(say('a'), 9), 1);
  const Scheduler::Id unwanted = scheduler.submit(say('x'), 0);
  scheduler.submit(say('y'), 0, {unwanted});
  scheduler.cancel(unwanted);
  start_workers(scheduler, 1);
  std::cout << "one worker ran " << order << '\n';
  return order == "abc";
}

bool follows_dependencies() {
  constexpr std::size_t jobs = 2000;
  Scheduler scheduler;
  std::vector<std::atomic<int>> runs(jobs);
  std::atomic<std::size_t> in_order = 0;
  const auto workers = start_workers(scheduler, 8);
  std::minstd_rand random(1);
  std::vector<Scheduler::Id> ids{
      scheduler.submit(Scheduler::Task([&] { in_order += ++runs[0] == 1 ? 1 : 0; }), 0)};
  for (std::size_t job = 1; job < jobs; ++job) {
    const std::size_t earlier = random() % job;
    const auto task = [&, job, earlier] { in_order += runs[earlier] == 1 && ++runs[job] == 1 ? 1 : 0; };
    ids.push_back(scheduler.submit(Scheduler::Task(task), static_cast<int>(random() % 8), {ids[earlier]}));
    scheduler.set_priority(ids[earlier], 0);
  }
  scheduler.wait_until_idle();
  std::cout << in_order << " of " << jobs << " jobs ran once, after their prerequisites\n";
  return in_order == jobs;
}

bool wakes_few_workers() {
  constexpr unsigned jobs = 1000;
  Scheduler scheduler;
  const proust::Statistics before = proust::statistics();
  const auto workers = start_workers(scheduler, 32);
  for (unsigned job = 0; job < jobs; ++job) {
    Scheduler::Task task([] {});
    const std::future<void> done = task.get_future();
    scheduler.submit(std::move(task), 0);
    done.wait();
  }
  const auto sleeps = (proust::statistics() - before).aborts(proust::AbortCause::retry);
  std::cout << "32 workers went to sleep " << sleeps << " times for " << jobs << " jobs\n";
  return sleeps < 2UL * jobs;
}

}  // namespace

int main() try {
  return follows_priorities() && follows_dependencies() && wakes_few_workers() ? 0 : 1;
} catch (...) {
  std::cerr << "the scheduler could not run\n";
  return 1;
}
