#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <string_view>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD {

enum class AbortCause : std::uint8_t {
  stale,        // a conflicting transaction committed first
  locked,       // a conflicting transaction held a location for too long
  retry,        // the body called retry
  exception,    // the body or the replay threw
  irrevocable,  // the body asked to become irrevocable
};

inline constexpr std::array abort_causes{AbortCause::stale, AbortCause::locked, AbortCause::retry,
                                         AbortCause::exception, AbortCause::irrevocable};

constexpr std::string_view to_string(AbortCause cause) {
  constexpr std::array<std::string_view, abort_causes.size()> names{"stale", "locked", "retry", "exception",
                                                                    "irrevocable"};
  return names[static_cast<std::size_t>(cause)];
}

// Counts of outermost transactions. Subtract two readings to measure an interval.
struct Statistics {
  std::uint64_t commits = 0;
  std::uint64_t escalations = 0;  // transactions that took priority after repeated conflicts
  std::array<std::uint64_t, abort_causes.size()> aborts_by_cause{};
  std::uint64_t saved_aborts = 0;  // conflicts after which an attempt went on, as no result had changed

  [[nodiscard]] std::uint64_t aborts(AbortCause cause) const {
    return aborts_by_cause[static_cast<std::size_t>(cause)];
  }
  [[nodiscard]] std::uint64_t aborts() const {
    return std::accumulate(aborts_by_cause.begin(), aborts_by_cause.end(), std::uint64_t{0});
  }

  Statistics& operator+=(const Statistics& other) {
    commits += other.commits;
    escalations += other.escalations;
    saved_aborts += other.saved_aborts;
    for (std::size_t i = 0; i < abort_causes.size(); ++i) aborts_by_cause[i] += other.aborts_by_cause[i];
    return *this;
  }

  friend Statistics operator-(Statistics later, const Statistics& earlier) {
    later.commits -= earlier.commits;
    later.escalations -= earlier.escalations;
    later.saved_aborts -= earlier.saved_aborts;
    for (std::size_t i = 0; i < abort_causes.size(); ++i)
      later.aborts_by_cause[i] -= earlier.aborts_by_cause[i];
    return later;
  }
};

// How many aborts one location of a table has caused.
struct LocationAborts {
  std::size_t location;
  std::uint32_t aborts;
};

namespace detail {

// One thread's counts. Only that thread writes them, so an increment needs no locked instruction.
class Tally {
 public:
  void count_commit() noexcept { increment(commits_); }
  void count_escalation() noexcept { increment(escalations_); }
  void count_saved_abort() noexcept { increment(saved_aborts_); }
  void count_abort(AbortCause cause) noexcept { increment(aborts_[static_cast<std::size_t>(cause)]); }

  void add_to(Statistics& total) const noexcept {
    total.commits += commits_.load(std::memory_order_relaxed);
    total.escalations += escalations_.load(std::memory_order_relaxed);
    total.saved_aborts += saved_aborts_.load(std::memory_order_relaxed);
    for (std::size_t i = 0; i < aborts_.size(); ++i) {
      total.aborts_by_cause[i] += aborts_[i].load(std::memory_order_relaxed);
    }
  }

 private:
  using Count = std::atomic<std::uint64_t>;

  static void increment(Count& count) noexcept {
    count.store(count.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  }

  Count commits_{0};
  Count escalations_{0};
  Count saved_aborts_{0};
  std::array<Count, abort_causes.size()> aborts_{};
};

}  // namespace detail
}  // namespace proust::PROUST_BUILD
