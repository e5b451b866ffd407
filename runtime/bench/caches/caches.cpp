#include "bench/caches/caches.hpp"

#include <algorithm>
#include <utility>

#include "proust/support/machine.hpp"

namespace proust::bench {
namespace {

constinit thread_local Caches::Core* running_core = nullptr;

}  // namespace

Caches::Running::Running(Core* core) noexcept : interrupted(running_core) { running_core = core; }
Caches::Running::~Running() { running_core = interrupted; }

void Caches::report(const volatile void* address, std::size_t size, Access access, const void* instruction) {
  const Running nobody(nullptr);  // The linker may give this file an instrumented copy of a template.
  Core* const core = nobody.interrupted;
  if (core == nullptr) return;
  const auto first = reinterpret_cast<std::uintptr_t>(address);
  for (std::uintptr_t id = first / detail::cache_line; size > 0 && id * detail::cache_line < first + size;
       ++id)
    core->caches->touch(*core, core->caches->line_at(id), access, instruction);
}

Caches::Line& Caches::slot_for(std::uintptr_t id) {
  for (std::uint64_t slot = id * detail::golden_ratio >> 32;; ++slot) {
    Line& line = lines_[slot & (lines_.size() - 1)];
    if (line.id == id || line.id == 0) return line;
  }
}

Caches::Line& Caches::line_at(std::uintptr_t id) {
  if (Line& line = slot_for(id); line.id == id) return line;
  if (++used_ > lines_.size() / 4 * 3) {
    for (const Line& line : std::exchange(lines_, std::vector<Line>(2 * lines_.size()))) {
      if (line.id != 0) slot_for(line.id) = line;
    }
  }
  return slot_for(id) = {.id = id};
}

// A line goes to one writer at a time, so a line that all write limits them as a mutex would. Readers fetch
// it side by side. An ordinary store waits in the processor's buffer, and the core goes on.
void Caches::touch(Core& core, Line& line, Access access, const void* instruction) {
  ++core.clock;
  const bool held = line.holders[core.number];
  const bool writes = access != Access::read;
  if (writes ? line.holder_count > (held ? 1 : 0) : line.written && !held) {
    if (access != Access::write) core.clock = std::max(core.clock, line.arrives) + transfer_ticks;
    if (access == Access::atomic_write) line.arrives = core.clock;
    if (writes) line.written_by = instruction;
    count_move(line);
  }
  line.written |= writes;
  if (writes && (!held || line.holder_count > 1)) {
    line.holders.reset().set(core.number);
    line.holder_count = 1;
  } else if (!held) {
    line.holders.set(core.number);
    ++line.holder_count;
  }
}

void Caches::count_move(Line& line) {
  if (transaction_ == 0) return;
  ++traffic_.transfers;
  if (std::exchange(line.last_moved_in, transaction_) != transaction_) ++line.moved_in;
  if (line.moved_in >= traffic_.busiest) traffic_ = {traffic_.transfers, line.moved_in, line.written_by};
}

}  // namespace proust::bench
