// Threads move money between accounts in a transactional map whose conflicts come from a freshly synthesized
// table. Now and then one audits the whole bank in a single transaction. Exits with 1 if money ever appears
// or vanishes.
#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <exception>
#include <random>
#include <thread>
#include <vector>

#include <proust/proust.hpp>

#include "bank_table.hpp"

namespace {

using Accounts = proust::Map<int, long, proust::tables::bank_table>;

constexpr int account_count = 1000;
constexpr long opening_balance = 100;
constexpr long all_the_money = account_count * opening_balance;
constexpr int transfers_per_thread = 200'000;
constexpr int transfers_per_audit = 20'000;

// An account that runs empty is closed, and one that receives money is opened.
void transfer(Accounts& accounts, int from, int to, long wanted) {
  proust::atomically([&](proust::Txn& tx) {
    const long balance = accounts.get(tx, from).value_or(0);
    const long amount = std::min(balance, wanted);
    if (amount == 0) return;
    if (amount == balance) {
      accounts.remove(tx, from);
    } else {
      accounts.put(tx, from, balance - amount);
    }
    accounts.put(tx, to, accounts.get(tx, to).value_or(0) + amount);
  });
}

long audit(const Accounts& accounts) {
  return proust::atomically([&](proust::Txn& tx) {
    long total = 0;
    accounts.for_each(tx, [&](int /*account*/, long balance) { total += balance; });
    return total;
  });
}

// Returns how many audits failed.
int run_teller(Accounts& accounts, unsigned seed) {
  std::minstd_rand random(seed);
  std::uniform_int_distribution<int> account(0, account_count - 1);
  std::uniform_int_distribution<long> amount(1, opening_balance / 2);
  int failed_audits = 0;
  for (int done = 1; done <= transfers_per_thread; ++done) {
    transfer(accounts, account(random), account(random), amount(random));
    if (done % transfers_per_audit == 0 && audit(accounts) != all_the_money) ++failed_audits;
  }
  return failed_audits;
}

bool run_bank() {
  Accounts accounts;
  proust::atomically([&](proust::Txn& tx) {
    for (int account = 0; account < account_count; ++account) accounts.put(tx, account, opening_balance);
  });

  const unsigned thread_count = std::max(4U, std::thread::hardware_concurrency());
  std::atomic<int> failed_audits = 0;
  const proust::Statistics before = proust::statistics();
  const auto start = std::chrono::steady_clock::now();
  std::vector<std::thread> tellers;
  for (unsigned seed = 1; seed <= thread_count; ++seed) {
    tellers.emplace_back([&, seed] { failed_audits += run_teller(accounts, seed); });
  }
  for (std::thread& teller : tellers) teller.join();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  const proust::Statistics counts = proust::statistics() - before;

  const long total = audit(accounts);
  const bool conserved = total == all_the_money && failed_audits == 0;
  const auto commits = static_cast<double>(counts.commits);
  std::printf("threads     %u\n", thread_count);
  std::printf("commits     %.0f\n", commits);
  std::printf("aborts      %.0f\n", static_cast<double>(counts.aborts()));
  std::printf("throughput  %.0f transactions/s\n", commits / elapsed.count());
  std::printf("money       %ld of %ld, %d failed audits: %s\n", total, all_the_money, failed_audits.load(),
              conserved ? "conserved" : "NOT CONSERVED");
  return conserved;
}

}  // namespace

int main() {
  try {
    return run_bank() ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bank: %s\n", error.what());
  } catch (...) {
    std::fputs("bank: unknown error\n", stderr);
  }
  return 2;
}
