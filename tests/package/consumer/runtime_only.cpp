// Uses every kind of object and both kinds of each policy, so that the compiler sees them all.
#include <proust/conformance/replay.hpp>
#include <proust/proust.hpp>
#include <proust/wrap/observed.hpp>

namespace {

template <class Locking, class Updates>
bool counts() {
  proust::Counter<proust::tables::counter_1, Locking, Updates> tickets;
  proust::atomically([&](proust::Txn& tx) { tickets.incr(tx); });
  return proust::atomically([&](proust::Txn& tx) { return tickets.decr(tx) && tickets.value(tx) == 0; });
}

}  // namespace

int main() try {
  proust::Map<int, long> accounts;
  proust::Set<int> members;
  proust::PriorityQueue<int> jobs;
  proust::Ref<long> total{0};
  proust::atomically([&](proust::Txn& tx) {
    accounts.put(tx, 7, accounts.get(tx, 7).value_or(0) + 5);
    members.add(tx, 7);
    jobs.insert(tx, 7);
    total.set(tx, total.get(tx) + 5);
  });
  const bool committed = proust::atomically([&](proust::Txn& tx) {
    return accounts.remove(tx, 7) == total.get(tx) && members.contains(tx, 7) && jobs.remove_min(tx) == 7;
  });
  return committed && counts<proust::Pessimistic, proust::Eager>() &&
                 counts<proust::Optimistic, proust::Lazy>()
             ? 0
             : 1;
} catch (...) {
  return 2;
}
