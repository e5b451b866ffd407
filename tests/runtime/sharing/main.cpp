// proust-sharing: counts the cache lines that transactions which commute pass between cores. The count is
// exact on any machine, because the threads take turns and a model of the caches follows their accesses.
#include <dlfcn.h>
#include <malloc.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <stdexcept>
#include <system_error>
#include <thread>

#include "bench/caches/caches.hpp"
#include "proust/conformance/timing.hpp"
#include "workloads.hpp"

// The runtime divides what is hot by the number of CPUs.
unsigned std::thread::hardware_concurrency() noexcept { return proust::bench::sharing::cores; }

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap chooses the names
extern "C" int __real_pthread_mutex_lock(pthread_mutex_t* mutex);
extern "C" int __wrap_pthread_mutex_lock(pthread_mutex_t* mutex) {
  proust::bench::Caches::report(mutex, 1, proust::bench::Access::atomic_write, __builtin_return_address(0));
  return __real_pthread_mutex_lock(mutex);
}
// NOLINTEND(bugprone-reserved-identifier)

namespace proust::bench::sharing {
namespace {

constexpr long warmup_rounds = 512;   // in which the runtime finds what is hot, and divides it
constexpr long followed_rounds = 32;  // the last of those, which fill the caches
constexpr long counted_rounds = 64;
constexpr double target = 0.1;

constexpr const char* usage = R"(usage: proust-sharing [--except] [TEXT...]

Runs the workloads whose names contain a TEXT, or with --except the others; by default, all. 32 threads take
turns at transactions that commute, and a model of their caches follows each access. A line moves when a core
writes it while another holds it, or reads what another has written. After 512 rounds, 64 are counted.
Each workload has a new process and heap, so the same program gives the same counts.

It prints the share of the transactions in which the busiest line moves, and the transfers of all lines in
each. Over the target of 0.1, it adds the address of the write, for `addr2line -Cfie`.

Exit status: 0 all meet the target, 1 one does not, 2 bad usage, 3 the control was not seen to miss it.
)";

Workload control() {
  return {"control: a mutex", [] { return std::make_shared<std::mutex>(); },
          [](void* mutex, long, long) { const std::lock_guard lock(*static_cast<std::mutex*>(mutex)); }};
}

// One more thread makes the object, in a new heap. In this thread's heap, an entry could come to share a line
// with one of the closures that all threads read.
Caches::Traffic traffic_of(const Workload& workload) {
  constexpr std::size_t maker = cores;
  Caches caches;
  std::shared_ptr<void> object;
  std::array<sem_t, cores + 1> may_go{};
  for (sem_t& each : may_go) sem_init(&each, 0, &each == &may_go[maker] ? 1 : 0);
  conformance::run_together(may_go.size(), [&](std::size_t thread) noexcept {
    Caches::Core core{&caches, thread};
    for (long round = 0; round <= warmup_rounds + counted_rounds; ++round) {
      while (sem_wait(&may_go[thread]) != 0) continue;
      if (thread == maker && round == 0) object = workload.make();
      // The last round is empty, so that no thread ends beside one that is being counted.
      if (thread != maker && round < warmup_rounds + counted_rounds) {
        if (round >= warmup_rounds) caches.begin_transaction();
        const Caches::Running running(round >= warmup_rounds - followed_rounds ? &core : nullptr);
        workload.turn(object.get(), static_cast<long>(thread), round);
      }
      sem_post(&may_go[(thread + 1) % may_go.size()]);
    }
  });
  return caches.traffic();
}

bool count_and_print(const Workload& workload) {
  constexpr double transactions = cores * counted_rounds;
  const Caches::Traffic traffic = traffic_of(workload);
  const double busiest = static_cast<double>(traffic.busiest) / transactions;
  std::printf("%-56s %7.2f %9.2f", workload.name.c_str(), busiest,
              static_cast<double>(traffic.transfers) / transactions);
  if (busiest > target) std::printf("  over");
  if (Dl_info module{}; busiest > target && dladdr(traffic.written_by, &module) != 0) {
    std::printf(", at %#tx", static_cast<const char*>(traffic.written_by) -
                                 static_cast<const char*>(module.dli_fbase) - 1);
  }
  std::printf("\n");
  std::fflush(stdout);
  return busiest <= target;
}

// In a process of its own, because what malloc puts side by side would depend on earlier workloads, and on
// the order in which their threads ended.
bool meets_target(const Workload& workload) {
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) std::_Exit(count_and_print(workload) ? 0 : 1);
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) < 0) throw std::system_error(errno, std::generic_category());
  if (!WIFEXITED(status)) throw std::runtime_error("`" + workload.name + "` crashed");
  return WEXITSTATUS(status) == 0;
}

int run(std::vector<std::string> texts) {
  const bool except = std::erase(texts, "--except") > 0 || texts.empty();
  Workloads all;
  add_containers(all);
  add_generated_objects(all);
  const auto names = [](const Workload& workload, const std::string& text) {
    return workload.name.find(text) != std::string::npos;
  };
  for (const std::string& text : texts) {
    if (text == "-h" || text == "--help") return std::fputs(usage, stdout) < 0 ? 1 : 0;
    if (std::ranges::any_of(all, [&](const Workload& each) { return names(each, text); })) continue;
    std::fprintf(stderr, "proust-sharing: no workload's name contains `%s`; see --help\n", text.c_str());
    return 2;
  }
  std::printf("%-56s %7s %9s\n", "workload", "busiest", "transfers");
  if (meets_target(control())) return 3;
  bool met = true;
  for (const Workload& each : all) {
    if (std::ranges::any_of(texts, [&](const std::string& text) { return names(each, text); }) != except)
      met = meets_target(each) && met;
  }
  return met ? 0 : 1;
}

}  // namespace
}  // namespace proust::bench::sharing

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): a workload that throws is a fault
#ifdef M_ARENA_MAX
  mallopt(M_ARENA_MAX, 2 * proust::bench::sharing::cores);  // a heap for each thread, as on a large machine
#endif
  return proust::bench::sharing::run({argv + 1, argv + argc});
}
