// A model of a machine's caches, which follows the real code's accesses. Code that is compiled with
// -fsanitize=thread, and linked with accesses.cpp in place of the sanitizer, reports each access here.
// What the C and C++ libraries do in their own compiled code, as in malloc and memcpy, is not seen.
#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace proust::bench {

enum class Access { read, write, atomic_write };

// A line moves when a core writes it while another holds it, or reads what another has written. Caches have
// no limit of size. Only one thread may use this at a time.
class Caches {
 public:
  static constexpr std::size_t most_cores = 1024;

  // An access takes one tick, which is about 0.5 ns on a real machine.
  static constexpr std::uint64_t transfer_ticks = 100;

  struct Core {
    Caches* caches;
    std::size_t number;
    std::uint64_t clock = 0;
  };

  struct Traffic {
    std::uint64_t transfers = 0;
    std::uint64_t busiest = 0;         // the transactions in which the busiest line moved
    const void* written_by = nullptr;  // the last instruction that took that line away
  };

  // While this lives, the calling thread's accesses are that core's, or nobody's.
  class Running {
   public:
    explicit Running(Core* core) noexcept;
    Running(const Running&) = delete;
    Running& operator=(const Running&) = delete;
    ~Running();

    Core* const interrupted;
  };

  static void report(const volatile void* address, std::size_t size, Access access, const void* instruction);

  // Traffic counts from the first call on.
  void begin_transaction() noexcept { ++transaction_; }
  [[nodiscard]] const Traffic& traffic() const noexcept { return traffic_; }

 private:
  struct Line {
    std::uintptr_t id = 0;
    std::uint32_t holder_count = 0;
    bool written = false;
    std::uint64_t arrives = 0;  // at the core that last took it
    std::uint64_t last_moved_in = 0;
    std::uint64_t moved_in = 0;
    const void* written_by = nullptr;
    std::bitset<most_cores> holders{};
  };

  Line& slot_for(std::uintptr_t id);
  Line& line_at(std::uintptr_t id);
  void touch(Core& core, Line& line, Access access, const void* instruction);
  void count_move(Line& line);

  // Open addressing, because nodes from malloc would lie between the program's own and keep those apart.
  std::vector<Line> lines_{std::size_t{1} << 12};
  std::size_t used_ = 0;
  std::uint64_t transaction_ = 0;
  Traffic traffic_;
};

}  // namespace proust::bench
