#include <algorithm>
#include <deque>
#include <functional>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "support/allocations.hpp"
#include "support/overlap.hpp"
#include "support/tripwire.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

template <class Updates, class Locking = Optimistic>
using Words = Queue<std::string, tables::fifo_1026, Locking, Updates>;

// Has a location for each state. A call observes the one that it finds, and a change writes that and the
// next.
struct ByEnds : tables::fifo_1026 {
  template <Method method, class State>
    requires requires(const State& state) { state.tail() - state.head(); }
  static void footprint(const State& state, auto&& visit, const auto&... /*value*/) {
    const std::size_t pops = method == Method::pop && !state.vacant() ? 1 : 0;
    const std::size_t pushes = method == Method::push && !state.full() ? 1 : 0;
    const Mode mode = pops + pushes == 0 ? Mode::rd : Mode::wr;
    visit(mode, (32 * state.head() + state.tail()) % locations);
    visit(mode, (32 * (state.head() + pops) + state.tail() + pushes) % locations);
  }
};

// Random calls, some in nested parts that are rolled back, on the queue and on a deque.
template <class AnyQueue>
void mirror_calls(Txn& tx, AnyQueue& queue, std::deque<std::string>& model, Random& random, int depth) {
  const bool filling = random.one_in(2);
  for (unsigned calls = random.below(60U); calls > 0; --calls) {
    const auto oldest = model.empty() ? std::nullopt : std::optional(model.front());
    const unsigned choice = random.below(20U);
    if (choice < (filling ? 12U : 4U)) {
      const std::string word = std::to_string(random.below(1000U)) + std::string(20, 'x');
      const bool room = model.size() < queue.capacity().value_or(~std::size_t{0});
      if (queue.try_push(tx, word) != room) FAIL("try_push");
      if (room) model.push_back(word);
    } else if (choice < 16) {
      if (queue.try_pop(tx) != oldest) FAIL("try_pop");
      if (oldest) model.pop_front();
    } else if (choice < 19 || depth == 2) {
      if (queue.front(tx) != oldest || queue.size(tx) != model.size() || queue.empty(tx) != model.empty())
        FAIL("front, size or empty");
      std::deque<std::string> seen;
      queue.for_each(tx, [&](const std::string& word) { seen.push_back(word); });
      queue.for_each_while(tx, [&](const std::string& word) {
        if (seen.empty() || word != seen.front()) FAIL("for_each_while");
        return seen.push_back(word), seen.pop_front(), true;
      });
      if (seen != model) FAIL("for_each");
      if (random.one_in(40) && !std::ranges::equal(queue.drain(tx), std::exchange(model, {}))) FAIL("drain");
    } else {
      auto changed = model;
      try {
        atomically(tx, [&](Txn& part) {
          mirror_calls(part, queue, changed, random, depth + 1);
          if (random.one_in(2)) throw Oops{};
        });
        model = changed;
      } catch (const Oops&) {
      }
    }
  }
}

std::vector<int> drain(Queue<int>& queue) {
  return atomically([&](Txn& tx) { return queue.drain(tx); });
}

}  // namespace

TEMPLATE_TEST_CASE("a Queue behaves as a deque, through rollbacks", "", Words<Lazy>, Words<Eager>,
                   (Words<Lazy, Pessimistic>), (Words<Eager, Pessimistic>)) {
  const std::size_t capacity = GENERATE(0U, 1U, 70U);
  const auto queue = capacity == 0 ? std::make_unique<TestType>() : std::make_unique<TestType>(capacity);
  std::deque<std::string> model;
  Random random(capacity);
  for (int i = 0; i < 150; ++i) {
    auto changed = model;
    try {
      atomically([&](Txn& tx) {
        mirror_calls(tx, *queue, changed, random, 0);
        if (random.one_in(4)) throw Oops{};
      });
      model = changed;
    } catch (const Oops&) {
    }
  }
  CHECK(atomically([&](Txn& tx) { return queue->size(tx); }) == model.size());
}

TEST_CASE("a Queue starts from a list or a range, and refuses a capacity of 0") {
  Queue<int> listed{3, 1, 2};
  CHECK_FALSE(listed.capacity().has_value());
  CHECK(drain(listed) == std::vector{3, 1, 2});
  const std::vector<int> many(1000, 7);
  Queue<int> copied(many);
  CHECK(drain(copied) == many);
  CHECK_THROWS_AS(Queue<int>(0), std::invalid_argument);
}

TEST_CASE("a PriorityQueue starts from a list or a range, and knows whether it is empty") {
  PriorityQueue<int> listed{3, 1, 2};
  PriorityQueue<int> copied(std::vector{5});
  CHECK(attempts_around([&](Txn& tx) { copied.insert(tx, listed.empty(tx) ? 0 : 9); },
                        [&](Txn& tx) { CHECK(listed.remove_min(tx) == 1); }) == 1);
  atomically([&](Txn& tx) {
    CHECK(copied.remove_min(tx) == 5);
    CHECK(copied.remove_min(tx) == 9);
    CHECK(copied.empty(tx));
  });
}

TEST_CASE("producers do not abort each other, and abort a consumer only if it found the Queue empty") {
  const auto queue =
      GENERATE(true, false) ? std::make_unique<Queue<int>>(100) : std::make_unique<Queue<int>>();
  const auto push = [&](int value) { return [&, value](Txn& tx) { queue->push(tx, value); }; };
  Ref<int> taken;
  const Body pop = [&](Txn& tx) { taken.set(tx, queue->try_pop(tx).value_or(-1)); };

  CHECK(attempts_around(pop, push(1)) == 2);
  CHECK(read(taken) == 1);
  CHECK(attempts_around(push(3), push(2)) == 1);
  CHECK(attempts_around(pop, push(4)) == 1);
  CHECK(read(taken) == 2);
  CHECK(attempts_around(push(5), pop) == 1);
  CHECK(attempts_around(pop, [&](Txn& tx) { queue->pop(tx); }) == 2);
  CHECK(read(taken) == 5);
  for (int length = 1; length < 90; ++length) {
    atomically(push(length));
    CHECK(attempts_around(pop, push(0)) == 1);
  }
}

TEST_CASE("a Queue aborts whoever was told something that is no longer true") {
  Queue<int> queue(2);
  Ref<int> result;
  const Body push = [&](Txn& tx) { result.set(tx, queue.try_push(tx, 1) ? 1 : 0); };
  const Body push_other = [&](Txn& tx) { queue.push(tx, 2); };
  const Body take_own = [&](Txn& tx) {
    queue.push(tx, 3);
    result.set(tx, queue.pop(tx));
  };
  CHECK(attempts_around(take_own, push_other) == 2);
  CHECK(read(result) == 2);
  CHECK(attempts_around(push, push_other) == 2);  // which takes the last place
  CHECK(read(result) == 0);
  CHECK(attempts_around(push, [&](Txn& tx) { queue.pop(tx); }) == 2);
  CHECK(drain(queue) == std::vector{2, 1});
}

TEST_CASE("a walk of a Queue that stops is aborted by a pop, and by no push beyond it") {
  Queue<int> queue{1, 2, 3};
  const Body up_to_two = [&](Txn& tx) { queue.for_each_while(tx, [](int n) { return n < 2; }); };
  const Body push = [&](Txn& tx) { queue.push(tx, 4); };
  CHECK(attempts_around(up_to_two, push) == 1);
  CHECK(attempts_around(up_to_two, [&](Txn& tx) { queue.pop(tx); }) == 2);
  CHECK(attempts_around([&](Txn& tx) { queue.for_each(tx, [](int /*n*/) {}); }, push) == 2);
}

TEMPLATE_TEST_CASE("a walk of a Queue follows its visitor's pushes and pops", "", Words<Lazy>, Words<Eager>) {
  TestType queue{"a", "b", "c", "d"};
  std::string seen;
  atomically([&](Txn& tx) {
    queue.for_each_while(tx, [&](const std::string& word) {
      if (word == "a") queue.pop(tx), queue.pop(tx);
      if (word == "d") queue.push(tx, "e");
      return seen += word, true;
    });
  });
  CHECK(seen == "acde");
}

TEST_CASE("a closed Queue refuses pushes and gives what is left") {
  Queue<int> queue{1, 2};
  CHECK_THROWS_AS(atomically([&](Txn& tx) { queue.close(tx), throw Oops{}; }), Oops);
  const Body close = [&](Txn& tx) { queue.close(tx); };
  CHECK(attempts_around([&](Txn& tx) { queue.try_push(tx, 3); }, close) == 2);
  CHECK(attempts_around([&](Txn& tx) { CHECK(queue.closed(tx)); }, close) == 1);
  atomically([&](Txn& tx) {
    CHECK_THROWS_AS(queue.push(tx, 4), Closed);
    CHECK(queue.pop(tx) == 1);
    CHECK(queue.pop(tx) == 2);
    CHECK_FALSE(queue.try_pop(tx));
    CHECK_THROWS_AS(queue.pop(tx), Closed);
  });
}

TEMPLATE_TEST_CASE("a priority queue is walked and drained in the order of a std::multiset", "",
                   PriorityQueue<int>, (PriorityQueue<int, Pessimistic, Eager>), CopyOnWriteQueue<int>) {
  TestType queue;
  std::multiset<int> model;
  Random random(3);
  for (int round = 0; round < 60; ++round) {
    atomically([&](Txn& tx) {
      for (int calls = random.below(12); calls > 0; --calls) {
        if (!random.one_in(3)) {
          queue.insert(tx, *model.insert(random.below(20)));
        } else if (queue.remove_min(tx)) {
          model.erase(model.begin());
        }
      }
      std::vector<int> seen;
      queue.for_each(tx, [&](int n) { seen.push_back(n); });
      REQUIRE(std::ranges::equal(seen, model));
      if (random.one_in(15)) REQUIRE(std::ranges::equal(queue.drain(tx), std::exchange(model, {})));
    });
  }
}

TEST_CASE("a failure at any allocation leaves a Queue as it was") {
  for (int failing = 0;; ++failing) {
    Words<Lazy> queue(std::vector<std::string>(40, std::string(30, 'a')));
    allocation_fuse() = {failing};
    try {
      atomically([&](Txn& tx) {
        for (int i = 0; i < 35; ++i) queue.pop(tx);
        for (int i = 0; i < 70; ++i) queue.push(tx, "b");
      });
    } catch (const std::bad_alloc&) {
      allocation_fuse() = {};
      atomically([&](Txn& tx) {
        for (int i = 0; i < 40; ++i) REQUIRE(queue.try_pop(tx) == std::string(30, 'a'));
        REQUIRE(queue.empty(tx));
      });
      continue;
    }
    if (std::exchange(allocation_fuse(), {}).blown) continue;
    CHECK(failing > 35);
    CHECK(atomically([&](Txn& tx) { return queue.size(tx); }) == 75);
    break;
  }
}

TEST_CASE("a commit that fails takes back runs of pushes over many blocks, and the pops among them") {
  Queue<int> queue{-2, -1};
  Tripwire tripwire;
  const bool fails = GENERATE(false, true);
  const std::function<void()> in_commit = [&] {
    if (fails) throw Oops{};
  };
  std::deque<int> model{-2, -1};
  try {
    atomically([&](Txn& tx) {
      for (int i = 0; i < 2000; ++i) {
        if (i % 700 == 0)
          or_else(tx, [&](Txn& part) { queue.push(part, 0), part.retry(); }, [](Txn& /*part*/) {});
        queue.push(tx, i), model.push_back(i);
        if (i % 1000 >= 100) continue;
        REQUIRE(queue.pop(tx) == model.front());
        model.pop_front();
      }
      tripwire.trip(tx, in_commit);
    });
  } catch (const Oops&) {
    model = {-2, -1};
  }
  CHECK((model.size() == 2) == fails);
  atomically([&](Txn& tx) { queue.push(tx, 7); });
  model.push_back(7);
  CHECK(atomically([&](Txn& tx) { return queue.drain(tx); }) == std::vector(model.begin(), model.end()));
}

TEST_CASE("a commit takes a Queue only through states that its calls have claimed") {
  Queue<int, ByEnds> queue{0};
  Tripwire tripwire;
  std::size_t seen = 0;
  const std::function<void()> look_in = [&] {
    commit_elsewhere([&](Txn& tx) { seen = tx.attempt() == 1 ? queue.size(tx) : 0; });
  };
  atomically([&](Txn& tx) {
    queue.push(tx, 1);
    tripwire.trip(tx, look_in);
    queue.pop(tx);
    queue.push(tx, 2);
  });
  CHECK(seen == 0);
  CHECK(atomically([&](Txn& tx) { return queue.drain(tx); }) == std::vector{1, 2});
}

TEST_CASE("a Queue gives its memory back") {
  Queue<int> queue;
  const auto pass_through = [&](int count) {
    for (int i = 0; i < count; ++i) atomically([&](Txn& tx) { queue.push(tx, i); });
    for (int i = 0; i < count; ++i) atomically([&](Txn& tx) { queue.pop(tx); });
  };
  pass_through(10);
  const std::int64_t before = live_bytes();
  pass_through(10'000);
  CHECK(live_bytes() <= before + 64);  // malloc may pad the block that remains more than the one before it
}

TEST_CASE("empty causes no abort while a map keeps some key, whichever that is") {
  Map<int, int> numbers{{1, 0}};
  Set<double> reals{0.5};
  Ref<bool> either;
  const Body ask = [&](Txn& tx) { either.set(tx, numbers.empty(tx) || reals.empty(tx)); };
  for (int key = 1; key < 20; ++key) {
    const Body replace = [&](Txn& tx) {
      numbers.put(tx, key + 1, 0);
      numbers.remove(tx, key);
      reals.add(tx, key + 0.5);
      reals.remove(tx, key - 0.5);
    };
    CHECK(attempts_around(ask, replace) == 1);
    CHECK_FALSE(read(either));
  }
  CHECK(attempts_around(ask, [&](Txn& tx) { reals.remove(tx, 19.5); }) == 2);
  CHECK(read(either));
}

TEST_CASE("modify replaces a Ref's value, unless the function throws") {
  Ref<std::string> text{"a"};
  atomically([&](Txn& tx) {
    CHECK(text.modify(tx, [](const std::string& old) { return old + "b"; }) == "ab");
    CHECK_THROWS_AS(text.modify(tx, [](const std::string&) -> std::string { throw Oops{}; }), Oops);
  });
  CHECK(read(text) == "ab");
}

}  // namespace proust::testing
