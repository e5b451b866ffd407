// Saving, restoring and clearing generated objects, and their limits. state_test.cpp generates the headers.
#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstring>
#include <limits>
#include <new>
#include <random>
#include <thread>
#include <vector>

#include "Bank.hpp"
#include "Gauge.hpp"
#include "LRU.hpp"
#include "Shelves.hpp"
#include "Totals.hpp"
#include "expect.hpp"

using namespace proust;
using namespace proust::objects;

namespace {

std::atomic<std::size_t> bytes_in_use = 0;

template <class Object>
auto saved(const Object& object) {
  return atomically([&](Txn& tx) { return state_of(tx, object); });
}

void a_state_is_plain_and_comes_back() {
  Shelves shelves;
  run([&](Txn& tx) { shelves.add(tx, 1, 5), shelves.add(tx, 1, 5), shelves.add(tx, 2, 6); });
  EXPECT(saved(shelves) == Shelves::State{.stock = {{1, {{5, 2}}}, {2, {{6, 1}}}}});
  run([&](Txn& tx) {
    shelves.add(tx, 2, 7);
    shelves.empty(tx, 2);
    shelves.add(tx, 3, 8);
    EXPECT(state_of(tx, shelves) == Shelves::State{{{1, {{5, 2}}}, {3, {{8, 1}}}}});
  });
  Shelves copy(saved(shelves));
  run([&](Txn& tx) { copy.empty(tx, 1); });
  EXPECT(saved(copy) == Shelves::State{{{3, {{8, 1}}}}});
  EXPECT(state_of(Shelves::Sequential(saved(shelves))) == saved(shelves));
  EXPECT(saved(Shelves(Shelves::State{{{1, {{5, 0}}}}})).stock.empty());
  EXPECT(throws<std::invalid_argument>([] { Shelves refused(Shelves::State{{{1, {{5, -1}}}}}); }));
}

void a_state_conflicts_with_a_change_that_no_method_sees() {
  Gauge gauge;
  run([&](Txn& tx) {
    const Gauge::State first = state_of(tx, gauge);
    if (tx.attempt() == 1) meanwhile([&](Txn& other) { gauge.shift(other); });
    EXPECT(state_of(tx, gauge) == first && first.low == 1);
  });
  EXPECT(gauge.aborts_by_location().size() == 1);
}

void a_clear_gives_its_memory_back() {
  Shelves shelves;
  const auto use_of_a_round = [&](int shelf, const Body& clear) {
    const std::size_t before = bytes_in_use;
    for (int item = 0; item < 50'000; ++item) run([&](Txn& tx) { shelves.add(tx, shelf, item); });
    const std::size_t full = bytes_in_use;
    meanwhile(clear);
    EXPECT(saved(shelves).stock.empty());
    EXPECT(bytes_in_use < before + (full - before) / 4);
  };
  use_of_a_round(1, [&](Txn& tx) { shelves.empty(tx, 1); });
  use_of_a_round(2, [&](Txn& tx) { shelves.empty_all(tx); });
}

// Each deposit makes the transaction run all its calls again, and must not keep what each run wrote.
void memory_follows_the_calls_of_a_transaction() {
  constexpr std::size_t rounds = 600;
  Bank bank;
  const std::size_t before = bytes_in_use;
  run([&](Txn& tx) {
    bank.deposit(tx, 1, rounds);
    for (std::size_t round = 1; round <= rounds; ++round) {
      independently([&](Txn& other) { bank.deposit(other, 0, 1); });
      EXPECT(bank.transfer(tx, 1, static_cast<std::int64_t>(round << 10U), 1));
    }
    EXPECT(bytes_in_use < before + 4'000 * rounds);
  });
}

// Each deposit outdates all that the transaction has done. With the Refs, the horizon also moves in each
// round.
void time_follows_the_calls_of_a_transaction() {
  constexpr std::int64_t rounds = 4000;
  Bank_model::Model<generated::Concurrent> bank;
  const generated::Engine<1024> engine;
  std::int64_t runs = 0;
  const auto call = [&](Txn& tx, auto method) {
    return engine.call<generated::Traits{.rows = 3}>(
        tx, [&runs, method](generated::View& view) { return ++runs, method(view); });
  };
  const auto deposit = [&](Txn& tx, std::int64_t account, std::int64_t amount) {
    call(tx, [&bank, account, amount](generated::View& view) { return bank.deposit(view, account, amount); });
  };
  for (const bool with_refs : {false, true}) {
    std::vector<Ref<int>> refs(with_refs ? rounds : 0);
    runs = 0;
    run([&](Txn& tx) {
      deposit(tx, 1, rounds);
      for (std::int64_t round = 1; round <= rounds; ++round) {
        const auto at = static_cast<std::size_t>(round - 1);
        independently([&](Txn& other) { deposit(other, 0, 1), with_refs ? refs[at].set(other, 1) : void(); });
        EXPECT(tx.attempt() == 1 && (!with_refs || refs[at].get(tx) == 1));
        EXPECT(call(
            tx, [&bank, round](generated::View& view) { return bank.transfer(view, 1, round << 10U, 1); }));
      }
    });
    EXPECT(runs < 20 * rounds);
  }
  const Bank::State state = atomically(
      [&](Txn& tx) { return engine.read_all(tx, [&](generated::View& view) { return bank.save_(view); }); });
  EXPECT(state.funds.size() == rounds + 1 && state.funds.at(0) == 2 * rounds &&
         state.funds.at(rounds << 10U) == 2);
}

void a_snapshot_sees_one_moment_and_keeps_only_what_has_changed() {
  Shelves shelves;
  Totals totals;
  const auto count = [&](Txn& tx) { totals.count(tx, 1), totals.count(tx, -1); };
  const auto split = [&] {
    for (int i = 0; i < 200; ++i) run(count), run([&](Txn& /*tx*/) { independently(count); });
  };
  for (int item = 0; item < 5000; ++item) run([&](Txn& tx) { shelves.add(tx, item % 2, item); });
  split();
  const Shelves::State before = saved(shelves);
  std::size_t with_old_values = 0;
  snapshot([&](Txn& tx) {
    const std::size_t unchanged = bytes_in_use;
    for (int i = 0; i < 2000; ++i) independently([&](Txn& other) { shelves.add(other, 0, 0); });
    EXPECT(bytes_in_use < unchanged + 20'000);
    independently([&](Txn& other) { totals.count(other, 3); });
    snapshot([&](Txn& same) { EXPECT(totals.read(same).first == 0); });
    independently(
        [&](Txn& other) { totals.reset(other), shelves.empty_all(other), shelves.add(other, 7, 7); });
    EXPECT(state_of(tx, shelves) == before && state_of(tx, totals) == Totals::State{0, 100});
    EXPECT(throws<UsageError>([&] { totals.count(tx, 1); }) &&
           throws<UsageError>([&] { shelves.empty(tx, 1); }));
    with_old_values = bytes_in_use;
  });
  EXPECT(bytes_in_use < with_old_values - 5000 * sizeof(long));
  EXPECT(saved(shelves) == Shelves::State{{{7, {{7, 1}}}}} && saved(totals) == Totals::State{0, 103});
}

// Two transactions of one thread sign differently, so by taking turns they split a total as threads would.
void a_split_total_overflows_and_wraps_as_one_number() {
  Totals totals;
  Totals::Sequential plain;
  unsigned turn = 0;
  int overflows = 0;
  const auto count = [&](std::int64_t amount) {
    const Body add = [&](Txn& tx) { totals.count(tx, amount); };
    const Body add_apart = [&](Txn& /*tx*/) { independently(add); };
    const bool overflowed = throws<std::overflow_error>([&] { run(++turn % 2 == 0 ? add : add_apart); });
    EXPECT(overflowed == throws<std::overflow_error>([&] { plain.count(amount); }));
    run([&](Txn& tx) { EXPECT(totals.read(tx) == plain.read()); });
    overflows += overflowed ? 1 : 0;
  };
  count(1), count(-1);
  const std::size_t before = bytes_in_use;
  std::minstd_rand random(1);
  for (int round = 0; round < 40; ++round) {
    for (int i = 0; i < 70; ++i) count(1), count(1), count(-1), count(-1);
    EXPECT(bytes_in_use >= before + 1024);
    for (int i = 0; i < 40; ++i)
      count((round % 2 == 0 ? 1 : -1) * static_cast<int>(random() % (2U + 2U * turn % 13U)));
    if (round % 3 == 0) run([&](Txn& tx) { totals.reset(tx); }), plain.reset();
  }
  EXPECT(overflows > 20 && saved(totals) == state_of(plain));
}

#undef EOF
void values_keep_to_their_types_and_methods_to_their_names() {
  constexpr std::uint64_t most = std::numeric_limits<std::uint64_t>::max();
  LRU limits;
  run([&](Txn& tx) {
    limits.apply(tx, 127);
    EXPECT(throws<std::overflow_error>([&] { limits.apply(tx, 1); }));
    limits.apply_2(tx, -27);
    EXPECT(limits.GET(tx) == 100 && limits.GET_(tx) == 100);
    EXPECT(limits.EOF(tx, most) == most && throws<std::overflow_error>([&] { limits.EOF(tx, 1); }));
    limits.model_(tx, 1, LRU::sold{65'535, -5});
    EXPECT(throws<std::overflow_error>([&] { limits.model_(tx, 1, LRU::sold{-1, 0}); }));
    EXPECT(throws<std::overflow_error>([&] { limits.model_(tx, 1, LRU::sold{0, most}); }));
    EXPECT(limits.add(tx, 1ULL << 63U) == LRU::AddResult{false, false});
    EXPECT(limits.add(tx, 1) == LRU::AddResult{false, false} &&
           limits.add(tx, most) == LRU::AddResult{true, false});
    EXPECT(limits.add(tx, most) == LRU::AddResult{true, true});
    EXPECT(limits.State(tx, 5'000'000'000));
    limits.set(tx, 5'000'000'000, 1);
    EXPECT(!limits.State(tx, 5'000'000'000));
  });
  EXPECT(throws<std::overflow_error>([&] {
    run([&](Txn& tx) {
      limits.apply(tx, 20);
      meanwhile([&](Txn& other) { limits.apply(other, 20); });
    });
  }));
  auto state = saved(limits);
  EXPECT(state.small == 120 && state.big == most && saved(LRU(state)) == state);
  state.small = 128;
  EXPECT(throws<std::overflow_error>([&] { LRU refused(state); }));
  EXPECT(throws<std::overflow_error>([&] { run([&](Txn& tx) { limits.flood(tx, 256); }); }));
  run([&](Txn& tx) { limits.flood(tx, 255); });
  state = saved(limits);
  EXPECT(state.levels_elsewhere == 255 && saved(LRU(state)) == state);
  state.levels_elsewhere = 256;
  EXPECT(throws<std::overflow_error>([&] { LRU refused(state); }));
}

}  // namespace

// The size and the offset are kept right before each block.
void* operator new(std::size_t size, std::align_val_t alignment) {
  const std::array<std::size_t, 2> note{size, std::max(static_cast<std::size_t>(alignment), 2 * sizeof size)};
  char* block = static_cast<char*>(std::aligned_alloc(note[1], (size / note[1] + 2) * note[1])) + note[1];
  std::memcpy(block - sizeof note, note.data(), sizeof note);
  bytes_in_use += size;
  return block;
}
void operator delete(void* memory) noexcept {
  if (memory == nullptr) return;
  std::array<std::size_t, 2> note{};
  std::memcpy(note.data(), static_cast<char*>(memory) - sizeof note, sizeof note);
  bytes_in_use -= note[0];
  std::free(static_cast<char*>(memory) - note[1]);
}
void* operator new(std::size_t size) { return operator new(size, std::align_val_t{1}); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept { return operator new(size); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { operator delete(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { operator delete(memory); }
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  operator delete(memory);
}

int main() {
  a_state_is_plain_and_comes_back();
  a_state_conflicts_with_a_change_that_no_method_sees();
  a_clear_gives_its_memory_back();
  memory_follows_the_calls_of_a_transaction();
  time_follows_the_calls_of_a_transaction();
  a_snapshot_sees_one_moment_and_keeps_only_what_has_changed();
  a_split_total_overflows_and_wraps_as_one_number();
  values_keep_to_their_types_and_methods_to_their_names();
}
