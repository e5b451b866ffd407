// What the generated test does not show of the object of classes/nights.hpp.
#include <atomic>
#include <climits>
#include <proust/proust.hpp>
#include <thread>
#include <vector>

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

// The table is one lock, so no key is to blame.
void a_conflict_log_names_the_object_and_the_methods() {
  proust::objects::Nights rooms;
  run([&](Txn& tx) { rooms.add(tx, 0, 4, 5); });
  proust::ConflictLog log;
  log.name(rooms, "rooms");
  run([&](Txn& tx) {
    tx.name("closing");
    rooms.close_after(tx, static_cast<int>(rooms.sum(tx, 0, 4)));
    if (tx.attempt() == 1) meanwhile([&](Txn& other) { other.name("booking"), rooms.add(other, 1, 3, -1); });
  });
  const proust::Conflict row{"rooms",
                             proust::ConflictKind::no_key,
                             "state that no key selects",
                             {"closing", "sum", ""},
                             {"booking", "add", ""},
                             1,
                             0};
  EXPECT(log.rows() == std::vector{row});
}

}  // namespace

int main() {
  a_signed_overflow_throws_wherever_it_is();
  a_loop_of_steps_sees_one_moment_in_a_snapshot();
  a_conflict_log_names_the_object_and_the_methods();
}
