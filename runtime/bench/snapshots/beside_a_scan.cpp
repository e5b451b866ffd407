// usage: proust-bench-snapshots [KEYS [ROUNDS]]
// What a snapshot that scans a whole map costs one writer, which adds 1 to the values of random keys. Each
// round times the writer from the start of a snapshot to its end, and then alone for as long; the ratio is
// the median over the rounds. The writer's time is its CPU time, which includes any spinning, and the wall
// clock's ratio stands beside it. Memory is what malloc has handed out, and is 0 without glibc.
#include <time.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <proust/conformance/timing.hpp>
#include <proust/proust.hpp>
#include <stop_token>
#include <thread>
#include <vector>

#include <pthread.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace {

using proust::Txn;
using proust::conformance::median;
using Clock = std::chrono::steady_clock;

double bytes_in_use() {
#ifdef __GLIBC__
  const struct mallinfo2 info = mallinfo2();
  return static_cast<double>(info.uordblks + info.hblkhd);
#else
  return 0;
#endif
}

template <class Map>
void add_one(Map& map, long key) {
  proust::independently([&](Txn& tx) { map.modify(tx, key, [](long value) { return value + 1; }); });
}

template <class Map>
class Writer {
 public:
  struct Sample {
    double commits;
    double cpu;
    double wall;
  };

  Writer(Map& map, long keys)
      : thread_([this, &map, keys](const std::stop_token& stop) {
          for (std::uint64_t random = 1, count = 0; !stop.stop_requested();) {
            random = random * 6364136223846793005U + 1442695040888963407U;
            const auto key = static_cast<long>((random >> 32) * static_cast<std::uint64_t>(keys) >> 32);
            proust::atomically([&](Txn& tx) { map.modify(tx, key, [](long value) { return value + 1; }); });
            commits_.store(++count, std::memory_order_relaxed);
          }
        }) {}

  // What the writer does while this thread calls the function.
  template <class Function>
  Sample during(Function function) {
    const Sample before = now();
    function();
    const Sample after = now();
    return {after.commits - before.commits, after.cpu - before.cpu, after.wall - before.wall};
  }

 private:
  Sample now() {
    clockid_t clock{};
    timespec cpu{};
    pthread_getcpuclockid(thread_.native_handle(), &clock);
    clock_gettime(clock, &cpu);
    return {static_cast<double>(commits_.load()),
            static_cast<double>(cpu.tv_sec) + 1e-9 * static_cast<double>(cpu.tv_nsec),
            std::chrono::duration<double>(Clock::now().time_since_epoch()).count()};
  }

  alignas(128) std::atomic<std::uint64_t> commits_{0};
  alignas(128) std::jthread thread_;
};

template <class Map>
void measure(const char* name, long keys, long rounds) {
  Map map;
  for (long key = 0; key < keys; ++key) proust::atomically([&](Txn& tx) { map.put(tx, key, 0); });
  const auto scan = [&](Txn& tx) {
    long rows = 0;
    map.for_each_while(tx, [&](long /*key*/, long /*value*/) { return ++rows, true; });
    if (rows != keys) std::abort();
  };

  std::vector<double> by_cpu;
  std::vector<double> by_wall;
  std::vector<double> seconds;
  {
    Writer writer(map, keys);
    for (long round = 0; round < rounds; ++round) {
      const auto beside = writer.during([&] { proust::snapshot(scan); });
      const auto alone =
          writer.during([&] { std::this_thread::sleep_for(std::chrono::duration<double>(beside.wall)); });
      by_cpu.push_back(beside.commits / beside.cpu / (alone.commits / alone.cpu));
      by_wall.push_back(beside.commits / beside.wall / (alone.commits / alone.wall));
      seconds.push_back(beside.wall);
    }
  }

  const long changed = std::max(keys / 10, 1L);
  add_one(map, 0);
  const double before = bytes_in_use();
  const double during = proust::snapshot([&](Txn& /*tx*/) {
    for (long i = 0; i < 3 * changed; ++i) add_one(map, i % changed * 7 % keys);
    return bytes_in_use();
  });
  std::printf("| %s | %.0f | %.2f | %.2f | %.0f | %.0f |\n", name, 1e3 * median(seconds), median(by_wall),
              median(by_cpu), (during - before) / static_cast<double>(changed), bytes_in_use() - before);
}

}  // namespace

int main(int argc, char** argv) try {
  const long keys = argc > 1 ? std::strtol(argv[1], nullptr, 10) : 1'000'000;
  const long rounds = argc > 2 ? std::strtol(argv[2], nullptr, 10) : 21;
  if (argc > 3 || keys < 1 || keys > 1'000'000'000 || rounds < 1) {
    std::fputs("usage: proust-bench-snapshots [KEYS [ROUNDS]], both at least 1\n", stderr);
    return 2;
  }
  std::puts(
      "| Container | Scan, ms | Writer's throughput | By its CPU time | Bytes for a changed key | Bytes left "
      "|");
  std::puts("| --- | ---: | ---: | ---: | ---: | ---: |");
  measure<proust::Map<long, long>>("Map", keys, rounds);
  measure<proust::OrderedMap<long, long>>("OrderedMap", keys, rounds);
} catch (...) {
  std::fputs("the run failed\n", stderr);
  return 1;
}
