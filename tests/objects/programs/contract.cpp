// What a user may rely on in a generated object. contract_test.cpp generates the headers.
#include <atomic>
#include <cstdlib>
#include <functional>
#include <limits>
#include <stdexcept>
#include <string_view>
#include <thread>
#include <vector>

#include "../../runtime/support/tripwire.hpp"
#include "Awkward.hpp"
#include "Bank.hpp"
#include "Count.hpp"
#include "Gauge.hpp"
#include "expect.hpp"

using namespace proust;
using namespace proust::objects;

namespace {

constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();

std::atomic<long> allocations = 0;
thread_local long allocations_left = -1;

void a_value_that_does_not_fit_changes_nothing() {
  Bank bank;
  run([&](Txn& tx) { bank.deposit(tx, 1, most), bank.deposit(tx, 2, 5); });
  run([&](Txn& tx) {
    EXPECT(throws<std::overflow_error>([&] { bank.transfer(tx, 2, 1, 1); }));
    EXPECT(bank.transfer(tx, 1, 1, most) && bank.withdraw(tx, 2, 1));
  });
  run([&](Txn& tx) { EXPECT(bank.balance(tx, 1) == most && bank.balance(tx, 2) == 4); });
  Bank::Sequential plain;
  EXPECT(plain.deposit(1, most) && plain.deposit(2, 5));
  EXPECT(throws<std::overflow_error>([&] { plain.transfer(2, 1, 1); }) && plain.balance(2) == 5);
}

// If both committed as they first ran, each would have to come before the other.
void a_caught_overflow_conflicts_with_what_would_have_prevented_it() {
  Bank bank;
  Ref<bool> full(false);
  run([&](Txn& tx) { bank.deposit(tx, 1, most); });
  run([&](Txn& tx) {
    full.set(tx, throws<std::overflow_error>([&] { bank.deposit(tx, 1, 1); }));
    if (tx.attempt() == 1)
      meanwhile([&](Txn& other) { EXPECT(!full.get(other) && bank.withdraw(other, 1, 5)); });
  });
  run([&](Txn& tx) { EXPECT(!full.get(tx) && bank.balance(tx, 1) == most - 4); });
}

void a_sum_that_does_not_fit_changes_no_object() {
  Bank bank;
  Count count;
  Ref<int> ref(0);
  int bodies = 0;
  EXPECT(throws<std::overflow_error>([&] {
    run([&](Txn& tx) {
      bank.deposit(tx, 1, 5);
      ref.set(tx, 1);
      count.add(tx, most - 1);
      bank.deposit(tx, 2, 5);
      meanwhile([&](Txn& other) { count.add(other, 2), bank.deposit(other, 1, 7); });
      ++bodies;
    });
  }));
  run([&](Txn& tx) {
    EXPECT(bodies == 1 && count.value(tx) == 2 && ref.get(tx) == 0);
    EXPECT(bank.balance(tx, 1) == 7 && bank.balance(tx, 2) == 0);
  });
}

void only_a_changed_result_runs_the_body_again() {
  Count count;
  run([&](Txn& tx) {
    count.add(tx, 10);
    meanwhile([&](Txn& other) { count.add(other, 100); });
    EXPECT(count.value(tx) == 110 && tx.attempt() == 1);
  });
  run([&](Txn& tx) {
    EXPECT(count.try_sub(tx, 50) && tx.attempt() == 1);
    meanwhile([&](Txn& other) { count.try_sub(other, 50); });
  });
  run([&](Txn& tx) {
    EXPECT(count.try_sub(tx, 10) == (tx.attempt() == 1));
    if (tx.attempt() == 1) meanwhile([&](Txn& other) { count.decr(other); });
  });
  run([&](Txn& tx) { EXPECT(count.value(tx) == 9); });
}

void commuting_calls_are_atomic_and_never_abort() {
  constexpr int rounds = 2000;
  Gauge gauge;
  Count first;
  Count second;
  const Statistics before = statistics();
  std::vector<std::thread> threads;
  for (int thread = 0; thread < 4; ++thread) {
    threads.emplace_back([&, thread] {
      for (int round = 0; round < rounds; ++round) {
        run([&](Txn& tx) {
          (thread % 2 == 0 ? first : second).incr(tx);
          if (round % 2 == 0) gauge.shift(tx);
          EXPECT(gauge.gap(tx) == 0);
          (thread % 2 == 0 ? second : first).incr(tx);
        });
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT((statistics() - before).aborts() == 0);
  run([&](Txn& tx) { EXPECT(first.value(tx) == 4 * rounds && second.value(tx) == 4 * rounds); });
}

void a_long_transaction_keeps_what_it_did_not_roll_back() {
  constexpr int accounts = 5000;
  Bank bank;
  run([&](Txn& tx) {
    for (int account = 0; account < accounts; ++account) {
      bank.deposit(tx, account, account);
      or_else(tx, [&](Txn& part) { bank.transfer(part, account, 0, 1), part.retry(); }, [](Txn&) {});
      if (account == accounts / 2 && tx.attempt() == 1)
        meanwhile([&](Txn& other) { bank.deposit(other, 0, 3); });
    }
  });
  run([&](Txn& tx) {
    for (int account = 0; account < accounts; ++account)
      EXPECT(bank.balance(tx, account) == (account == 0 ? 3 : account));
  });
}

// The other commit cannot end before this transaction does, which pins a state meanwhile and drops it again.
void a_long_transaction_does_not_wait_for_the_code_that_a_commit_runs() {
  constexpr int stride = 64;  // so that no deposit shares the location of account 0
  Bank bank;
  Ref<int> ref(0);
  testing::Tripwire wire;
  std::atomic<bool> in_commit = false;
  const std::function<void()> add_one = [&] {
    in_commit = true;
    run([&](Txn& tx) { ref.set(tx, ref.get(tx) + 1); });
  };
  const auto has_pin = [] { return detail::process().moments.first_pin() != nullptr; };
  std::thread other;
  irrevocably([&](Txn& tx) {
    ref.set(tx, 1);
    other = std::thread(run, [&](Txn& own) { wire.trip(own, add_one); });
    while (!in_commit) std::this_thread::yield();
    const auto deposit_until_pinned = [&](Txn& part) {
      for (int account = 1; account < 1000 * stride && !has_pin(); account += stride) {
        meanwhile([&](Txn& own) { bank.deposit(own, account, 1); });
        EXPECT(bank.deposit(part, account, 1) && bank.balance(part, 0) == 0);
      }
      EXPECT(has_pin());
      throw std::range_error("rolled back");
    };
    EXPECT(throws<std::range_error>([&] { atomically(tx, deposit_until_pinned); }) && !has_pin());
  });
  other.join();
  run([&](Txn& tx) { EXPECT(ref.get(tx) == 2 && bank.balance(tx, 1) == 1); });
}

void a_commit_wakes_a_transaction_that_waits() {
  Bank bank;
  std::thread waiter(run, [&](Txn& tx) { bank.withdraw(tx, 1, 2) ? void() : tx.retry(); });
  for (int coin = 0; coin < 2; ++coin) run([&](Txn& tx) { bank.deposit(tx, 1, 1); });
  waiter.join();
}

void an_entry_at_its_default_takes_no_memory() {
  Bank bank;
  const long before = allocations;
  for (int account = 0; account < 5000; ++account) {
    run([&](Txn& tx) { bank.deposit(tx, account, 1); });
    run([&](Txn& tx) { bank.withdraw(tx, account, 1); });
  }
  EXPECT(allocations - before < 10);
}

void a_commit_without_memory_changes_nothing() {
  constexpr long accounts = 100;
  int failures = 0;
  for (long allowed = 0; allowed < 40; ++allowed) {
    Bank bank;
    const bool failed = throws<std::bad_alloc>([&] {
      run([&](Txn& tx) {
        for (long i = 0; i < accounts; ++i) bank.deposit(tx, i * i * i, 1);
        allocations_left = allowed;
      });
    });
    allocations_left = -1;
    run([&](Txn& tx) {
      for (long i = 0; i < accounts; ++i) EXPECT(bank.balance(tx, i * i * i) == (failed ? 0 : 1));
    });
    failures += failed ? 1 : 0;
  }
  EXPECT(failures > 5);
}

void an_object_may_die_within_a_transaction() {
  Bank bank;
  run([&](Txn& tx) {
    std::make_unique<Bank>()->deposit(tx, 1, 1);
    bank.deposit(tx, 1, 2);
  });
  run([&](Txn& tx) { EXPECT(bank.balance(tx, 1) == 2); });
}

// A coin moves through every kind of object, each of which keeps something for the attempt.
void it_shares_a_transaction_with_the_bundled_objects() {
  constexpr int rounds = 200;
  Bank bank;
  Counter counter;
  Map<std::string_view, int> hashed{{"coins", 0}};
  OrderedMap<std::string_view, int> ordered{{"coins", 0}};
  Queue<const int*> queue;
  PriorityQueue<const int*> heap;
  const auto one_more = [](int coins) { return coins + 1; };
  const auto pay = [&] {
    static constexpr int coin = 1;
    for (int round = 0; round < rounds; ++round) {
      const Body body = [&](Txn& tx) {
        queue.push(tx, &coin);
        heap.insert(tx, queue.pop(tx));
        bank.deposit(tx, 1, *heap.remove_min(tx).value());
        hashed.modify(tx, "coins", one_more);
        counter.incr(tx);
        std::this_thread::yield();
        const int coins = ordered.modify(tx, "coins", one_more);
        EXPECT(bank.balance(tx, 1) == coins && counter.value(tx) == coins && hashed.at(tx, "coins") == coins);
      };
      run([&](Txn& tx) { or_else(tx, [&](Txn& part) { body(part), part.retry(); }, body); });
    }
  };
  std::thread other(pay);
  pay();
  other.join();
  run([&](Txn& tx) { EXPECT(bank.balance(tx, 1) == 2 * rounds && queue.empty(tx) && heap.empty(tx)); });
}

void any_relation_that_is_a_function_will_do() {
  EXPECT(throws<std::invalid_argument>([] { Awkward refused(0); }));
  Awkward object(5);
  run([&](Txn& tx) {
    EXPECT(object.delete_(tx, 3) && !object.delete_(tx, 3));
    EXPECT(object.error(tx, 7, 1) == 7 && object.error(tx, 7, 7) == 1 && object.error(tx, 7, 0) == 7);
    EXPECT(object.pave(tx, 1, 4, 9) == -7 && object.pave(tx, 4, 1, 0) == 2 && object.pave(tx, 1, 4, 0) == 9);
    EXPECT(object.model(tx, Awkward::no_way{15}) ==
           Awkward::ModelResult{"*/ ?\?/ \"\n", Awkward::no_way{15}});
    EXPECT(throws<std::overflow_error>([&] { object.model(tx, Awkward::no_way{16}); }));
    EXPECT(object.cube(tx, -most) == 0 && object.cube(tx, 3'000'000'000) == 9'000'000'000'000'000'000);
    EXPECT(throws<std::overflow_error>([&] { object.cube(tx, most); }));
  });
}

}  // namespace

void* operator new(std::size_t size) {
  if (allocations_left-- == 0) throw std::bad_alloc();
  ++allocations;
  return std::malloc(size);
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }

int main() {
  a_value_that_does_not_fit_changes_nothing();
  a_caught_overflow_conflicts_with_what_would_have_prevented_it();
  a_sum_that_does_not_fit_changes_no_object();
  only_a_changed_result_runs_the_body_again();
  commuting_calls_are_atomic_and_never_abort();
  a_long_transaction_keeps_what_it_did_not_roll_back();
  a_long_transaction_does_not_wait_for_the_code_that_a_commit_runs();
  a_commit_wakes_a_transaction_that_waits();
  an_entry_at_its_default_takes_no_memory();
  a_commit_without_memory_changes_nothing();
  an_object_may_die_within_a_transaction();
  it_shares_a_transaction_with_the_bundled_objects();
  any_relation_that_is_a_function_will_do();
}
