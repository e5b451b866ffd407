#include "plugin.hpp"

#include <proust/proust.hpp>
#include <string>
#include <vector>

using proust::atomically;
using proust::Txn;

struct World {
  proust::Ref<long> number;
  proust::Ref<std::string> text{"0"};
  proust::Map<int, long> map;
  proust::Counter<> counter;
  proust::PriorityQueue<long> queue;
};

namespace {

void increase(World* world) {
  atomically([&](Txn& tx) {
    const long next = world->number.get(tx) + 1;
    world->number.set(tx, next);
    world->text.set(tx, std::to_string(std::stol(world->text.get(tx)) + 1));
    world->map.put(tx, 0, world->map.get(tx, 0).value_or(0) + 1);
    world->counter.incr(tx);
    world->queue.remove_min(tx);
    world->queue.insert(tx, next);
  });
}

long count(World* world) {
  return atomically([&](Txn& tx) {
    const long number = world->number.get(tx);
    const bool agree = world->text.get(tx) == std::to_string(number) &&
                       world->map.get(tx, 0).value_or(0) == number && world->counter.value(tx) == number &&
                       world->queue.min(tx).value_or(0) == number;
    return agree ? number : -1;
  });
}

void await_count(World* world, long wanted, Callback before_sleeping) {
  atomically([&](Txn& tx) {
    tx.on_abort([&] { before_sleeping.call(before_sleeping.context); });
    if (world->number.get(tx) < wanted) tx.retry();
  });
}

void roll_back_after(Callback callback) {
  struct Cancelled {};
  try {
    atomically([&](Txn& /*tx*/) {
      callback.call(callback.context);
      throw Cancelled{};
    });
  } catch (const Cancelled&) {
    return;
  }
}

void read_around(World* world, Callback callback, unsigned* attempts) {
  *attempts = atomically([&](Txn& tx) {
    static_cast<void>(world->number.get(tx));
    if (tx.attempt() == 1) callback.call(callback.context);
    return tx.attempt();
  });
}

bool catches_usage_error(Callback callback) {
  try {
    callback.call(callback.context);
  } catch (const proust::UsageError&) {
    return true;
  }
  return false;
}

void clash(World* world) {
  atomically([&](Txn& tx) {
    tx.name("plugin");
    world->map.put(tx, 1, 0);
    if (tx.attempt() == 1) proust::independently([&](Txn& other) { world->map.put(other, 1, 0); });
  });
}

bool logs_clashes(World* world, int count, Callback callback) {
  proust::ConflictLog log;
  log.name(world->map, "map");
  callback.call(callback.context);
  const proust::Conflict expected{"map",
                                  proust::ConflictKind::same_key,
                                  "key 1",
                                  {"plugin", "put", "1"},
                                  {"unnamed", "put", "1"},
                                  static_cast<unsigned>(count),
                                  0};
  return log.rows() == std::vector{expected};
}

const Plugin plugin{
    [] { return new World; },
    [](World* world) { delete world; },
    increase,
    count,
    await_count,
    roll_back_after,
    read_around,
    [](Callback callback) { proust::irrevocably([&](Txn& /*tx*/) { callback.call(callback.context); }); },
    []() -> unsigned long { return proust::statistics().commits; },
    [](World* world) {
      return catches_usage_error({[](void* w) { increase(static_cast<World*>(w)); }, world});
    },
    catches_usage_error,
    [] { atomically([](Txn& tx) { tx.retry(); }); },
    clash,
    logs_clashes,
    [](World* world, Callback callback) {
      return proust::snapshot([&](Txn& /*tx*/) { return callback.call(callback.context), count(world); });
    },
};

}  // namespace

const Plugin* proust_test_plugin() { return &plugin; }
