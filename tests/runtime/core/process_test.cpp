// Threads that end, and processes that fork.
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include <climits>
#include <set>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// Runs a thread's first transaction in a given round of its key destructors.
struct LastWords {
  static void at_exit(void* address) {
    auto& self = *static_cast<LastWords*>(address);
    if (--self.rounds_left > 0) {
      pthread_setspecific(self.key, address);
    } else {
      self.used.insert(atomically([](Txn& tx) { return &tx; }));
    }
  }

  pthread_key_t key{};
  int rounds_left = 0;
  std::set<Txn*> used;
};

void wait_for(const Ref<bool>& flag, std::atomic<bool>& waiting) {
  atomically([&](Txn& tx) {
    tx.on_abort([&] { waiting = true; });
    if (!flag.get(tx)) tx.retry();
  });
}

}  // namespace

TEST_CASE("a thread's state is reused though its first transaction is in a key destructor") {
  const int round = GENERATE(1, PTHREAD_DESTRUCTOR_ITERATIONS);
  LastWords words;
  REQUIRE(pthread_key_create(&words.key, LastWords::at_exit) == 0);
  for (int i = 0; i < 1500; ++i) {
    words.rounds_left = round;
    std::thread([&] { pthread_setspecific(words.key, &words); }).join();
  }
  pthread_key_delete(words.key);
  CHECK(words.used.size() < 750);  // the pool may be as large as earlier tests have made it
}

// Where thread-local storage is emulated, it may be freed before the runtime's key destructor runs.
TEST_CASE("a thread's state is reused though its thread-local storage has gone first") {
  std::set<Txn*> used;
  for (int i = 0; i < 3; ++i) {
    std::thread([&] {
      for (int round = 0; round < 2; ++round) {
        used.insert(atomically([](Txn& tx) { return &tx; }));
        detail::current_txn() = nullptr;
      }
    }).join();
  }
  CHECK(used.size() == 1);
}

TEST_CASE("the child of a fork is not held up by its parent's sleepers or priority") {
  Ref<bool> flag{false};
  std::atomic<bool> asleep = false;
  std::atomic<bool> irrevocable = false;
  std::atomic<bool> forked = false;
  std::thread sleeper([&] { wait_for(flag, asleep); });
  std::thread holder([&] {
    irrevocably([&](Txn& /*tx*/) {
      irrevocable = true;
      await([&] { return forked.load(); });
    });
  });
  await([&] { return asleep && irrevocable; });

  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    asleep = false;
    std::thread successor([&] { wait_for(flag, asleep); });
    await([&] { return asleep.load(); });
    irrevocably([&](Txn& tx) { flag.set(tx, true); });
    successor.join();
    _exit(0);
  }
  forked = true;
  int status = -1;
  waitpid(child, &status, 0);
  atomically([&](Txn& tx) { flag.set(tx, true); });
  sleeper.join();
  holder.join();
  CHECK(status == 0);
}

}  // namespace proust::testing
