// A method that is a loop of steps sees one moment in a snapshot, while bookings come and go.
#include <atomic>
#include <proust/proust.hpp>
#include <thread>

#include "../objects/programs/expect.hpp"
#include "nights_tx.hpp"

int main() {
  using proust::Txn;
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
