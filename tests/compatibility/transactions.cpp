// The released functions of transactions, Ref, the statistics and the errors.
#include <array>
#include <chrono>
#include <memory>
#include <proust/proust.hpp>
#include <string>
#include <thread>
#include <type_traits>

#include "expect.hpp"

namespace {

using proust::atomically;
using proust::Ref;
using proust::Txn;

template <class T>
T committed(const Ref<T>& ref) {
  return atomically([&](Txn& tx) { return ref.get(tx); });
}

void refs() {
  static_assert(!std::is_copy_constructible_v<Ref<int>> && !std::is_move_constructible_v<Ref<int>>);
  Ref<int> number;
  Ref<std::string> text("old");
  Ref<std::array<char, 256>> block;
  atomically([&](Txn& tx) {
    expect(tx.attempt() == 1 && number.get(tx) == 0);
    number.set(tx, 4);
    block.set(tx, {'a'});
    expect(text.exchange(tx, "new") == "old");
  });
  expect(committed(number) == 4 && committed(text) == "new" && committed(block)[0] == 'a');
  expect(number.aborts() == 0);
}

void nesting_and_hooks() {
  Ref<int> number(1);
  std::string events;
  atomically([&](Txn& tx) {
    number.set(tx, 2);
    tx.on_commit([&] { events += "first "; });
    expect(throws<Cancelled>([&] {
      atomically([&](Txn& inner) {
        number.set(inner, 3);
        inner.on_abort([&] { events += "older "; });
        inner.on_abort([&] { events += "newer "; });
        inner.on_commit([&] { events += "dropped "; });
        throw Cancelled();
      });
    }));
    tx.on_commit([&] { events += std::to_string(committed(number)); });
  });
  expect(events == "newer older first 2");

  expect(throws<Cancelled>([&] {
    atomically([&](Txn& tx) {
      number.set(tx, 5);
      tx.on_commit([] { throw Cancelled(); });
    });
  }));
  expect(committed(number) == 5);
}

void waiting() {
  Ref<bool> ready(false);
  const auto wait = [&](Txn& tx) {
    if (!ready.get(tx)) tx.retry();
    return 1;
  };
  expect(atomically([&](Txn& tx) { return proust::or_else(tx, wait, wait, [](Txn&) { return 3; }); }) == 3);

  const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(5);
  atomically([&](Txn& tx) {
    if (!ready.get(tx)) tx.retry_until(deadline);
  });
  expect(std::chrono::steady_clock::now() >= deadline);

  const std::jthread setter([&] { atomically([&](Txn& tx) { ready.set(tx, true); }); });
  expect(atomically(wait) == 1);
}

void irrevocability() {
  int runs = 0;
  expect(proust::irrevocably([&](Txn& tx) { return ++runs == 1 && tx.is_irrevocable(); }));
  atomically([&](Txn& tx) {
    tx.become_irrevocable();
    expect(tx.is_irrevocable());
    ++runs;
  });
  expect(runs == 2);
}

void lifetimes() {
  auto node = std::make_shared<Ref<int>>(1);
  const std::weak_ptr<Ref<int>> watcher = node;
  atomically([&](Txn& tx) {
    tx.keep_alive(node);
    node->set(tx, 2);
    node.reset();
    expect(!watcher.expired());
  });
  Ref<std::shared_ptr<Ref<int>>> head(std::make_shared<Ref<int>>(1));
  atomically([&](Txn& tx) { head.exchange(tx, nullptr)->set(tx, 2); });
  expect(committed(head) == nullptr);
}

void statistics() {
  using proust::AbortCause;
  Ref<int> number;
  const proust::Statistics before = proust::statistics();
  atomically([&](Txn& tx) { number.set(tx, 1); });
  expect(throws<Cancelled>([] { atomically([](Txn&) { throw Cancelled(); }); }));
  const proust::Statistics interval = proust::statistics() - before;
  expect(interval.commits == 1 && interval.escalations == 0);
  expect(interval.aborts() == 1 && interval.aborts(AbortCause::exception) == 1);
  for (const auto cause : {AbortCause::stale, AbortCause::locked, AbortCause::retry, AbortCause::irrevocable})
    expect(interval.aborts(cause) == 0);
}

void errors() {
  static_assert(std::is_base_of_v<std::exception, proust::UsageError>);
  static_assert(std::is_base_of_v<std::exception, proust::Poisoned>);
  Ref<int> number;
  expect(throws<proust::UsageError>([] { atomically([](Txn& tx) { tx.retry(); }); }));
  expect(throws<proust::UsageError>([&] {
    proust::irrevocably([&](Txn& tx) {
      if (number.get(tx) == 0) tx.retry();
    });
  }));
  Txn* escaped = atomically([](Txn& tx) { return &tx; });
  expect(throws<proust::UsageError>([&] { number.set(*escaped, 1); }));
}

}  // namespace

int main() {
  return run_all({refs, nesting_and_hooks, waiting, irrevocability, lifetimes, statistics, errors});
}
