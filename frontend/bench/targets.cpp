// The part of classes.py that runs the objects: `targets reruns` or `targets time`. Prints Markdown rows.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <mutex>
#include <random>
#include <string>
#include <thread>
#include <vector>

#include "auction_tx.hpp"
#include "bank_tx.hpp"
#include "courses_tx.hpp"
#include "hotel_tx.hpp"
#include "limiter_tx.hpp"
#include "mailbox_tx.hpp"

namespace {

using proust::atomically;
using proust::Txn;
namespace objects = proust::objects;

constexpr int overlaps = 2000;

// In each round, `second` commits while `first` is open. They get different keys, below `keys`.
template <class First, class Second>
void count_reruns(const char* name, const char* calls, int keys, First first, Second second) {
  std::minstd_rand random(1);
  int reruns = 0;
  for (int round = 0; round < overlaps; ++round) {
    const int a = static_cast<int>(random() % keys);
    const int b = (a + 1 + static_cast<int>(random() % (keys - 1))) % keys;
    atomically([&](Txn& tx) {
      first(tx, a, round);
      if (tx.attempt() > 1) {
        ++reruns;
      } else {
        std::thread([&] { atomically([&](Txn& other) { second(other, b, round); }); }).join();
      }
    });
  }
  std::printf("| `%s` | %s | %d of %d |\n", name, calls, reruns, overlaps);
}

void reruns() {
  constexpr int keys = 1000;
  objects::Bank bank;
  objects::Auctions auctions(1);
  objects::Hotel hotel;
  for (int key = 0; key < keys; ++key) {
    atomically([&](Txn& tx) {
      bank.open(tx, std::to_string(key));
      auctions.list(tx, key, 0);
      for (int night = 0; night < 3; ++night) hotel.add_rooms(tx, 0, 3 * key + night, overlaps);
    });
  }
  const auto deposit = [&](Txn& tx, int key, int /*round*/) { bank.deposit(tx, std::to_string(key), 5); };
  count_reruns("Bank", "deposits to different accounts", keys, deposit, deposit);
  const auto total = [&](Txn& tx, int /*key*/, int /*round*/) { bank.deposit(tx, "0", bank.total(tx) % 2); };
  count_reruns("Bank", "`total` and a deposit, which must conflict", keys, total, deposit);
  const auto bid = [&](Txn& tx, int lot, int round) { auctions.bid(tx, lot, 7, round + 1); };
  count_reruns("Auctions", "bids on different lots", keys, bid, bid);
  objects::RateLimiter limiter;
  const auto allow = [&](Txn& tx, int client, int /*round*/) { limiter.allow(tx, client, 0); };
  count_reruns("RateLimiter", "different clients", 100, allow, allow);
  objects::Courses courses;
  const auto enrol = [&](Txn& tx, int course, int round) {
    courses.enrol(tx, course, round % 20) || courses.drop(tx, course, round % 20);
  };
  count_reruns("Courses", "enrolments in different courses", 8, enrol, enrol);
  const auto book = [&](int side) {
    return
        [&, side](Txn& tx, int key, int round) { hotel.book(tx, 2 * round + side, 0, 3 * key, 3 * key + 3); };
  };
  count_reruns("Hotel", "bookings with no night in common", keys, book(0), book(1));
  objects::Mailbox mailbox;
  count_reruns(
      "Mailbox", "`was_sent`, and a `send` of another id", 100'000,
      [&](Txn& tx, int id, int /*round*/) { mailbox.was_sent(tx, id); },
      [&](Txn& tx, int id, int /*round*/) { mailbox.send(tx, id, "text"); });
}

constexpr int accounts = 100'000;
constexpr int calls_per_thread = 1'000'000;

// The median of 5 runs, in nanoseconds for each call. `run(f)` gives f the bank, and a Txn if it needs one.
template <class Run>
double time_bank(int threads, const Run& run) {
  std::vector<std::string> owners;
  for (int i = 0; i < accounts; ++i) owners.push_back("owner" + std::to_string(i));
  for (const std::string& owner : owners)
    run([&](auto& bank, auto&... tx) { return bank.open(tx..., owner) && bank.deposit(tx..., owner, 1000); });
  const auto work = [&](unsigned seed) {
    std::minstd_rand random(seed);
    for (int i = 0; i < calls_per_thread; ++i) {
      const std::string& a = owners[random() % accounts];
      const std::string& b = owners[random() % accounts];
      const auto kind = random() % 3;
      const volatile bool result = run([&](auto& bank, auto&... tx) {
        return kind == 0   ? bank.deposit(tx..., a, 1)
               : kind == 1 ? bank.transfer(tx..., a, b, 1)
                           : bank.balance(tx..., a) > 0;
      });
      static_cast<void>(result);
    }
  };
  std::vector<double> times;
  for (int repeat = 0; repeat < 5; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    std::vector<std::thread> workers;
    for (int t = 0; t < threads; ++t) workers.emplace_back(work, 1 + repeat * threads + t);
    for (std::thread& worker : workers) worker.join();
    times.push_back(
        std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
  }
  std::ranges::sort(times);
  return times[2] / (threads * calls_per_thread);
}

void time_all() {
  for (const int threads : {1, 2}) {
    Bank plain;
    std::mutex mutex;
    const double locked = time_bank(threads, [&](const auto& call) {
      const std::lock_guard lock(mutex);
      return call(plain);
    });
    objects::Bank bank;
    const double ours = time_bank(
        threads, [&](const auto& call) { return atomically([&](Txn& tx) { return call(bank, tx); }); });
    std::printf("| %d | %.0f | %.0f | %.2f |\n", threads, locked, ours, ours / locked);
  }
}

}  // namespace

int main(int argc, char** argv) { argc > 1 && std::string(argv[1]) == "time" ? time_all() : reruns(); }
