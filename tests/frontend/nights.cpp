// What the generated test does not show of the object of classes/nights.hpp.
#include <atomic>
#include <climits>
#include <proust/proust.hpp>
#include <thread>

#include "../objects/programs/expect.hpp"
#include "nights_tx.hpp"

using proust::Txn;

namespace {

void a_signed_overflow_throws_wherever_it_is() {
  proust::objects::Nights rooms;
  run([&](Txn& tx) {
    rooms.add(tx, 0, 1, 5);
    rooms.close_after(tx, INT_MAX - 1);
    EXPECT(throws<std::overflow_error>([&] { rooms.close_after(tx, INT_MAX); }));
    EXPECT(rooms.would_pass(tx, 0, INT_MAX - 5, 9) && rooms.middle(tx, INT_MAX - 1, 1) == INT_MAX / 2);
    EXPECT(throws<std::overflow_error>([&] { rooms.would_pass(tx, 0, INT_MAX - 4, 9); }));
    EXPECT(throws<std::out_of_range>([&] { rooms.would_pass(tx, 1, INT_MAX, 9); }));
    EXPECT(throws<std::overflow_error>([&] { rooms.middle(tx, INT_MAX, 1); }));
    EXPECT(proust::state_of(tx, rooms).free_ == std::map<int, int>{{0, 5}, {INT_MAX, 0}});
  });
}

void a_loop_of_steps_sees_one_moment_in_a_snapshot() {
  constexpr int nights = 30;
  proust::objects::Nights rooms;
  run([&](Txn& tx) { rooms.add(tx, 0, nights, 5); });
  std::atomic<bool> done = false;
  const auto move = [&](Txn& tx, int from) {
    rooms.add(tx, from, from + 3, -1), rooms.add(tx, 26 - from, 29 - from, 1);
  };
  std::thread writer([&] {
    for (int round = 0; !done; ++round) run([&](Txn& tx) { move(tx, round % 27); });
  });
  for (int round = 0; round < 50; ++round) {
    proust::snapshot([&](Txn& tx) {
      const auto state = proust::state_of(tx, rooms);
      meanwhile([&](Txn& other) { move(other, round % 9); });
      EXPECT(rooms.sum(tx, 0, nights) == 5 * nights && proust::state_of(tx, rooms) == state);
      EXPECT(rooms.sum(tx, 7, 8) == state.free_.at(7) && rooms.changes(tx) == state.changes_);
      EXPECT(throws<proust::UsageError>([&] { rooms.add(tx, 0, 2, 1); }));
    });
  }
  done = true;
  writer.join();
}

}  // namespace

int main() {
  a_signed_overflow_throws_wherever_it_is();
  a_loop_of_steps_sees_one_moment_in_a_snapshot();
}
