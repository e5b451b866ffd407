// Real threads with no recorder, whose shared clock would hide races from ThreadSanitizer.
#include <atomic>
#include <memory>

#include "support/overlap.hpp"
#include "testing/subjects/catalog.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// Calls on a whole object conflict with everything, so they must be rare for the rest to run in parallel.
Call mostly_local_call(const Specification& specification, Random& random) {
  for (;;) {
    const Call call = specification.random_call(random);
    if ((call.op != Op::for_each && call.op != Op::size) || random.one_in(8)) return call;
  }
}

}  // namespace

TEST_CASE(
    "two objects that get the same calls in each transaction never disagree, even in a doomed attempt") {
  const std::size_t threads = GENERATE(2U, 8U, 64U);
  Variants variants = bundled_variants();
  std::erase_if(variants, [](const Variant& variant) { return variant.name.ends_with("default"); });
  for (std::size_t index = 0; index < variants.size(); index += 2) {
    const Variant& variant = variants[index];
    const Variant& twin = variants.at(index + 1);
    REQUIRE(twin.kind == variant.kind);
    const Specification specification = specify(variant.kind, 48);
    const auto one = variant.make();
    const auto other = twin.make();
    std::atomic<int> disagreements = 0;
    const auto perform_on_both = [&](Txn& tx, Call call) {
      if (one->perform(tx, call) != other->perform(tx, call)) ++disagreements;
    };
    run_together(threads, [&](std::size_t thread) {
      Random random(thread);
      for (std::size_t i = 0; i < 512 / threads; ++i) {
        try {
          atomically([&](Txn& tx) {
            perform_on_both(tx, mostly_local_call(specification, random));
            if (random.one_in(32)) std::this_thread::yield();
            if (random.one_in(64)) tx.become_irrevocable();
            perform_on_both(tx, mostly_local_call(specification, random));
            if (random.one_in(16)) throw Oops{};
          });
        } catch (const Oops&) {
          continue;
        }
      }
    });
    for (const Call& call : specification.audit) atomically([&](Txn& tx) { perform_on_both(tx, call); });
    INFO(variant.name << " and " << twin.name << " at " << threads << " threads");
    CHECK(disagreements == 0);
  }
}

TEST_CASE("a pipeline of mixed objects with blocking consumers loses nothing") {
  const std::size_t threads = GENERATE(2U, 8U, 64U);
  const long per_thread = 1280 / static_cast<long>(threads);
  PriorityQueue<long> jobs;
  Counter<tables::counter_1, Pessimistic, Eager> free_slots{16};
  Counter finished;
  Map<long, long> results;
  Ref<long> total{0};
  run_together(threads, [&](std::size_t thread) {
    for (long i = 0; i < per_thread; ++i) {
      atomically([&](Txn& tx) {
        if (thread % 2 == 0) {
          if (!free_slots.decr(tx)) tx.retry();
          return jobs.insert(tx, static_cast<long>(thread / 2) * per_thread + i);
        }
        const auto job = jobs.remove_min(tx);
        if (!job) tx.retry();
        free_slots.incr(tx);
        finished.incr(tx);
        results.put(tx, *job, *job);
        total.set(tx, total.get(tx) + *job);
      });
    }
  });
  CHECK(read(total) == 640 * 639 / 2);
  CHECK(atomically([&](Txn& tx) { return results.size(tx) == 640 && finished.value(tx) == 640; }));
}

TEST_CASE("nodes of a linked stack can be freed while doomed attempts still use them") {
  struct Node {
    Ref<std::shared_ptr<Node>> next;
  };
  const std::size_t threads = GENERATE(2U, 8U, 64U);
  Ref<std::shared_ptr<Node>> top;
  run_together(threads, [&](std::size_t /*thread*/) {
    for (std::size_t i = 0; i < 1280 / threads; ++i) {
      const auto node = std::make_shared<Node>();
      atomically([&](Txn& tx) { node->next.set(tx, top.exchange(tx, node)); });
      atomically([&](Txn& tx) { top.set(tx, top.get(tx)->next.exchange(tx, nullptr)); });
    }
  });
  CHECK(read(top) == nullptr);
}

}  // namespace proust::testing
