// Each job is freed at the first moment that a program may free it, so the sanitizer sees any later use.
#include <array>
#include <memory>
#include <set>
#include <vector>

#include "support/overlap.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

using Job = const int*;

struct ByPriority {
  bool operator()(Job a, Job b) const { return *a < *b; }
};
struct PriorityHash {
  std::size_t operator()(Job job) const { return static_cast<std::size_t>(*job); }
};

template <class Locking, class Updates>
using Jobs = PriorityQueue<Job, ByPriority, tables::pqueue_16, Locking, Updates, PriorityHash>;
using OptimisticLazy = Jobs<Optimistic, Lazy>;
using OptimisticEager = Jobs<Optimistic, Eager>;
using PessimisticLazy = Jobs<Pessimistic, Lazy>;
using PessimisticEager = Jobs<Pessimistic, Eager>;

// Runs random calls and nested parts beside a std::multiset, which also keeps ties in order of arrival.
template <class Queue>
class RandomQueueCalls {
 public:
  void transaction(bool growing) {
    growing_ = growing;
    part(0);
    const std::set<Job> queued(model_.begin(), model_.end());
    std::erase_if(jobs_, [&](const auto& job) { return !queued.contains(job.get()); });
  }

 private:
  void part(int depth) {
    const auto saved = model_;
    const std::size_t older_jobs = jobs_.size();
    try {
      atomically([&](Txn& tx) {
        for (int calls = random_.below(16); calls > 0; --calls) {
          depth < 3 && random_.one_in(10) ? part(depth + 1) : call(tx);
        }
        if (random_.one_in(3)) throw Oops{};
      });
    } catch (const Oops&) {
      model_ = saved;
      jobs_.resize(older_jobs);
    }
  }

  void call(Txn& tx) {
    const int priority = random_.below(30);
    const Job least = model_.empty() ? nullptr : *model_.begin();
    const int choice = random_.below(10);
    if (choice < (growing_ ? 5 : 2)) {
      const Job job = jobs_.emplace_back(std::make_unique<int>(priority)).get();
      queue_.insert(tx, job);
      model_.insert(job);
    } else if (choice < 8) {
      REQUIRE(queue_.remove_min(tx).value_or(nullptr) == least);
      if (least != nullptr) model_.erase(model_.begin());
    } else {
      REQUIRE(queue_.min(tx).value_or(nullptr) == least);
      REQUIRE(queue_.contains(tx, &priority) == model_.contains(&priority));
      REQUIRE(queue_.size(tx) == model_.size());
    }
  }

  std::vector<std::unique_ptr<int>> jobs_;
  Queue queue_;
  std::multiset<Job, ByPriority> model_;
  Random random_{5};
  bool growing_ = true;
};

}  // namespace

TEMPLATE_TEST_CASE("random calls and rollbacks give the same jobs as std::multiset", "", OptimisticLazy,
                   OptimisticEager, PessimisticLazy, PessimisticEager) {
  RandomQueueCalls<TestType> calls;
  for (int i = 0; i < 200; ++i) calls.transaction(i % 100 < 40);
}

TEMPLATE_TEST_CASE("threads free each job as soon as it is removed or rolled back", "", OptimisticLazy,
                   OptimisticEager, PessimisticLazy, PessimisticEager) {
  TestType queue;
  run_together(4, [&](std::size_t self) {
    Random random(self);
    for (int i = 0; i < 400; ++i) {
      auto job = std::make_unique<const int>(random.below(100));
      try {
        atomically([&](Txn& tx) {
          queue.insert(tx, job.get());
          if (i % 2 == 0) queue.insert(tx, *queue.remove_min(tx));
          if (i % 5 == 0) throw Oops{};
        });
      } catch (const Oops&) {
        continue;
      }
      std::ignore = job.release();
      job.reset(*atomically([&](Txn& tx) { return queue.remove_min(tx); }));
    }
  });
  CHECK(atomically([&](Txn& tx) { return queue.size(tx); }) == 0);
}

TEST_CASE("a repeat does not touch an argument that the body has freed") {
  OptimisticLazy queue;
  const std::array<int, 2> queued{1, 2};
  atomically([&](Txn& tx) {
    for (const int& job : queued) queue.insert(tx, &job);
  });
  const bool searches = GENERATE(false, true);
  atomically([&](Txn& tx) {
    auto job = std::make_unique<int>(5);
    const Body undone = [&](Txn& inner) {
      queue.insert(inner, job.get());
      inner.retry();
    };
    searches ? void(queue.contains(tx, job.get())) : or_else(tx, undone, [](Txn& /*tx*/) {});
    job.reset();
    queue.insert(tx, &queued[1]);
    if (tx.attempt() == 1) commit_elsewhere([&](Txn& other) { queue.remove_min(other); });
  });
  CHECK(atomically([&](Txn& tx) { return queue.size(tx); }) == 2);
}

TEST_CASE("a doomed attempt does not touch a job that another thread has removed and freed") {
  OptimisticLazy queue;
  OptimisticLazy done;
  OptimisticEager eager;
  const int late = 9;
  Job seen = nullptr;
  struct Scenario {
    Body before;
    Body after;
  };
  const Body take = [&](Txn& tx) { seen = *queue.remove_min(tx); };
  const std::vector<Scenario> scenarios{
      {take, [&](Txn& tx) { queue.insert(tx, &late); }},
      {take, [&](Txn& tx) { done.insert(tx, seen); }},
      {[&](Txn& tx) { queue.insert(tx, &late); }, [&](Txn& tx) { queue.remove_min(tx); }},
      {[&](Txn& tx) { queue.insert(tx, *queue.remove_min(tx)); }, [&](Txn& tx) { queue.remove_min(tx); }},
      {[&](Txn& tx) { done.insert(tx, *queue.remove_min(tx)); }, [&](Txn& tx) { done.insert(tx, &late); }},
      {[&](Txn& tx) { seen = *eager.min(tx); }, [&](Txn& tx) { std::ignore = eager.contains(tx, seen); }},
  };
  const std::size_t which = GENERATE(range(0U, 6U));
  INFO("scenario " << which);
  auto job = std::make_unique<int>(1);
  atomically([&](Txn& tx) {
    queue.insert(tx, job.get());
    eager.insert(tx, job.get());
  });
  const unsigned attempts = atomically([&](Txn& tx) {
    if (!job) return tx.attempt();
    scenarios.at(which).before(tx);
    commit_elsewhere([&](Txn& t) {
      queue.remove_min(t);
      eager.remove_min(t);
    });
    job.reset();
    scenarios.at(which).after(tx);
    return tx.attempt();
  });
  CHECK(attempts == (which == 2 ? 1 : 2));  // that one was never handed the job
}

}  // namespace proust::testing
