// Snapshots beside writers on real threads, for the sanitizers.
#include <atomic>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <thread>
#include <utility>
#include <vector>

#include "support/overlap.hpp"

#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// Each transaction gives one ticket to every object, or takes the oldest from all.
struct Tickets {
  static std::string name_of(long ticket) { return "a long name for ticket " + std::to_string(ticket); }

  void issue(Txn& tx, long ticket) {
    by_name.put(tx, name_of(ticket), ticket);
    by_number.put(tx, ticket, name_of(ticket));
    by_age.push(tx, name_of(ticket));
    negated.insert(tx, -ticket);
    issued.incr(tx);
    add_to_sum(tx, ticket);
  }

  void redeem(Txn& tx) {
    const auto name = by_age.try_pop(tx);
    if (!name) return;
    const long ticket = *by_name.remove(tx, *name);
    by_number.remove(tx, ticket);
    negated.insert(tx, ticket);
    negated.insert(tx, *negated.remove_min(tx));
    issued.decr(tx);
    add_to_sum(tx, -ticket);
  }

  // The variable itself is replaced, so that objects come and go during snapshots.
  void add_to_sum(Txn& tx, long amount) {
    const auto old = sum.get(tx);
    sum.set(tx, tx.make<Ref<long>>(old->exchange(tx, -1) + amount));
  }

  bool agree(Txn& tx) const {
    const long expected = sum.get(tx)->get(tx);
    long named = 0;
    long numbered = 0;
    long queued = 0;
    long heaped = 0;
    by_name.for_each(tx, [&](const std::string& /*name*/, long ticket) { named += ticket; });
    by_number.for_each_reverse(tx, [&](long ticket, const std::string& /*name*/) { numbered += ticket; });
    by_age.for_each(tx, [&](const std::string& name) { queued += by_name.at(tx, name); });
    negated.for_each(tx, [&](long ticket) { heaped -= ticket; });
    return named == expected && numbered == expected && queued == expected && heaped == expected &&
           static_cast<std::size_t>(issued.value(tx)) == by_number.size(tx);
  }

  Map<std::string, long> by_name;
  OrderedMap<long, std::string> by_number;
  Queue<std::string> by_age;
  PriorityQueue<long> negated;
  Counter<> issued;
  Ref<std::shared_ptr<Ref<long>>> sum{std::make_shared<Ref<long>>(0)};
};

// Three threads call write(number) until two others have each made some snapshots, or for at most
// 1,000 times, since the objects grow.
template <class Write, class View>
void view_beside_writers(const Write& write, const View& view) {
  std::atomic<int> viewers = 2;
  run_together(5, [&](std::size_t thread) {
    if (thread < 2) {
      for (int i = 0; i < 40; ++i) snapshot(view), std::this_thread::yield();
      --viewers;
      return;
    }
    for (auto number = static_cast<long>(thread); viewers > 0 && number < 3000; number += 3) {
      write(number);
      if (number % 4 == 0) std::this_thread::yield();
    }
  });
}

}  // namespace

TEST_CASE("snapshots beside writers find all objects in agreement") {
  Tickets tickets;
  std::atomic<int> disagreements = 0;
  view_beside_writers(
      [&](long number) {
        atomically([&](Txn& tx) {
          number < 60 || number % 2 == 0 ? tickets.issue(tx, number) : tickets.redeem(tx);
        });
      },
      [&](Txn& tx) {
        for (int i = 0; i < 2; ++i) disagreements += int{!tickets.agree(tx)}, std::this_thread::yield();
      });
  CHECK(disagreements == 0);
}

TEST_CASE("no snapshot, and no commit beside one, compares a key that its owner has freed") {
  const std::string_view permanent = "a name that is always there";
  Set<std::string_view> hashed(std::vector{permanent});
  OrderedSet<std::string_view> ordered{permanent};
  PriorityQueue<std::string_view> heap;
  std::atomic<int> wrong = 0;
  const auto check = [&](const auto& holds) {
    try {
      wrong += int{!holds()};
    } catch (const UsageError&) {
    }
  };
  std::atomic<bool> heap_in_use = false;
  view_beside_writers(
      [&](long number) {
        const std::string name = Tickets::name_of(number % 6);
        const bool uses_heap = !heap_in_use.exchange(true);
        atomically([&](Txn& tx) {
          hashed.add(tx, name), ordered.add(tx, name);
          if (uses_heap) heap.insert(tx, name);
        });
        std::this_thread::yield();
        atomically([&](Txn& tx) {
          hashed.remove(tx, name), ordered.remove(tx, name);
          if (uses_heap) heap.remove_min(tx);
        });
        if (uses_heap) heap_in_use = false;
      },
      [&](Txn& tx) {
        for (long i = 0; i < 6; ++i) {
          const std::string name = Tickets::name_of(i);
          std::size_t count = 0;
          const auto tally = [&](std::string_view /*name*/) { ++count; };
          check([&] { return hashed.contains(tx, name) == ordered.contains(tx, name); });
          check([&] { return count = 0, hashed.for_each(tx, tally), count == ordered.size(tx); });
          check([&] { return count = 0, ordered.for_each(tx, tally), count == hashed.size(tx); });
          check([&] { return count = 0, heap.for_each(tx, tally), count == heap.size(tx); });
          check([&] { return !heap.contains(tx, permanent); });
          std::this_thread::yield();
        }
      });
  CHECK(wrong == 0);
}

TEST_CASE("a snapshot lists a large heap in order while its elements leave and are freed") {
  struct Entry {
    const std::string* text;
    long number;
  };
  struct ByEntry {
    bool operator()(const Entry& a, const Entry& b) const { return *a.text < *b.text; }
  };
  const auto make = [](long number) {
    return Entry{new std::string(Tickets::name_of(1'000'000 + number)), number};
  };
  PriorityQueue<Entry, ByEntry> heap;
  Ref<long> sum{0};
  const auto insert = [&](Txn& tx, Entry entry) {
    heap.insert(tx, entry), sum.set(tx, sum.get(tx) + entry.number);
  };
  for (long i = 0; i < 300; ++i) atomically([&, entry = make(i * 7 % 300)](Txn& tx) { insert(tx, entry); });
  std::atomic<int> wrong = 0;
  view_beside_writers(
      [&](long number) {
        delete atomically([&, entry = make(number * 37 % 1000)](Txn& tx) {
          const Entry least = *heap.remove_min(tx);
          sum.set(tx, sum.get(tx) - least.number);
          return insert(tx, entry), least.text;
        });
      },
      [&](Txn& tx) {
        long total = 0;
        long last = 0;
        heap.for_each(tx, [&](const Entry& entry) {
          wrong += int{entry.number < std::exchange(last, entry.number)};
          total += entry.number;
        });
        wrong += int{total != sum.get(tx)};
      });
  CHECK(wrong == 0);
  for (const Entry& entry : atomically([&](Txn& tx) { return heap.drain(tx); })) delete entry.text;
}

}  // namespace proust::testing
