// A job scheduler with priorities that can change, dependencies and cancellation. Each member is one
// transaction over three containers, so there is no lock to order and no condition variable to signal.
#pragma once

#include <atomic>
#include <future>
#include <memory>
#include <optional>
#include <proust/proust.hpp>
#include <stop_token>
#include <utility>
#include <vector>

class Scheduler {
 public:
  using Id = long;
  using Task = std::packaged_task<void()>;

  // The task runs once all of `prerequisites` have. Of those that are ready, the least priority and then the
  // oldest comes first.
  Id submit(Task task, int priority, const std::vector<Id>& prerequisites = {}) {
    const Id id = next_id_++;
    // A body may run twice, so it shares the task instead of moving it.
    const auto shared = std::make_shared<Task>(std::move(task));
    proust::atomically([&](proust::Txn& tx) {
      Job job{shared, priority};
      for (const Id earlier : prerequisites) {
        if (jobs_.contains(tx, earlier) && waits_.add(tx, {earlier, id})) ++job.waits_for;
      }
      jobs_.put(tx, id, job);
      if (job.waits_for == 0) ready_.add(tx, {priority, id});
    });
    return id;
  }

  void set_priority(Id id, int priority) {
    proust::atomically([&](proust::Txn& tx) {
      std::optional<Job> job = jobs_.get(tx, id);
      if (!job) return;
      if (ready_.remove(tx, {job->priority, id})) ready_.add(tx, {priority, id});
      job->priority = priority;
      jobs_.put(tx, id, *job);
    });
  }

  // Drops the job and all that wait for it, which breaks their futures. False if it has started or is gone.
  bool cancel(Id id) {
    return proust::atomically([&](proust::Txn& tx) {
      const std::optional<Job> job = jobs_.get(tx, id);
      if (!job || (job->waits_for == 0 && !ready_.remove(tx, {job->priority, id}))) return false;
      for (const Id dependant : retire(tx, id)) cancel(dependant);  // a nested part of this transaction
      return true;
    });
  }

  // Runs jobs until a stop is requested and none is ready. Any number of threads may.
  void work(const std::stop_token& stop) {
    while (const auto next = proust::atomically([&](proust::Txn& tx) { return take(tx, stop); })) {
      (*next->second)();
      proust::atomically([&](proust::Txn& tx) { finish(tx, next->first); });
    }
  }

  void wait_until_idle() const {
    proust::atomically([&](proust::Txn& tx) {
      if (!jobs_.empty(tx)) tx.retry();
    });
  }

 private:
  struct Job {
    std::shared_ptr<Task> task;
    int priority = 0;
    int waits_for = 0;
  };

  // Sleeps while nothing is ready. A new job wakes one worker, and a stop wakes its own.
  std::optional<std::pair<Id, std::shared_ptr<Task>>> take(proust::Txn& tx, const std::stop_token& stop) {
    if (const auto best = ready_.try_pop_first(tx)) {
      const Id id = best->second;
      return std::pair(id, jobs_.at(tx, id).task);
    }
    tx.retry(stop);
    return std::nullopt;
  }

  void finish(proust::Txn& tx, Id id) {
    for (const Id dependant : retire(tx, id)) {
      jobs_.update(tx, dependant, [&](std::optional<Job> job) {
        if (job && --job->waits_for == 0) ready_.add(tx, {job->priority, dependant});
        return job;
      });
    }
  }

  // Forgets a job, and returns those that waited for it.
  std::vector<Id> retire(proust::Txn& tx, Id id) {
    std::vector<Id> dependants;
    waits_.for_range(tx, {id, 0}, {id + 1, 0},
                     [&](std::pair<Id, Id> wait) { dependants.push_back(wait.second); });
    waits_.remove_range(tx, {id, 0}, {id + 1, 0});
    jobs_.remove(tx, id);
    return dependants;
  }

  proust::Map<Id, Job> jobs_;                     // all that have not finished
  proust::OrderedSet<std::pair<Id, Id>> waits_;   // a job, and one that waits for it
  proust::OrderedSet<std::pair<int, Id>> ready_;  // a priority and an id
  std::atomic<Id> next_id_ = 0;                   // ids may have gaps, so it needs no transaction
};
