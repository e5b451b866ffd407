// With PROUST_ISOLATE_TBB_TASKS, a task's plain atomically is not rolled back with an unrelated body.
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <cstdlib>
#include <proust/proust.hpp>

int main() {  // NOLINT(bugprone-exception-escape): an exception fails the test
  struct Rollback {};
  proust::Ref<int> updated{0};
  tbb::task_arena(1).execute([&] {
    tbb::task_group own;
    tbb::task_group unrelated;
    try {
      proust::atomically([&](proust::Txn& /*tx*/) {
        own.run([] {});
        // The one thread takes the newest task first, which is this one.
        tbb::this_task_arena::isolate([&] {
          unrelated.run([&] { proust::atomically([&](proust::Txn& tx) { updated.set(tx, 1); }); });
        });
        own.wait();
        throw Rollback{};
      });
    } catch (const Rollback&) {
      unrelated.wait();
    }
  });
  return proust::atomically([&](proust::Txn& tx) { return updated.get(tx); }) == 1 ? EXIT_SUCCESS
                                                                                   : EXIT_FAILURE;
}
