// Released behaviour on a oneTBB thread.
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <proust/proust.hpp>

#include "expect.hpp"

namespace {

void a_body_waits_for_an_older_task() {
  proust::Ref<int> stored{0};
  tbb::task_arena(1).execute([&] {
    int computed = 0;
    tbb::task_group older;
    older.run([&] { computed = 7; });
    proust::atomically([&](proust::Txn& tx) {
      older.wait();
      stored.set(tx, computed);
    });
  });
  expect(proust::atomically([&](proust::Txn& tx) { return stored.get(tx); }) == 7);
}

}  // namespace

int main() { return run_all({a_body_waits_for_an_older_task}); }
