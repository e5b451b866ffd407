#pragma once

#include "verifier/check/counterexample.hpp"

namespace proust::verify {

/// Lazy calls run on a private copy and are replayed at commit; eager calls run on the shared object.
enum class Strategy { lazy, eager };
inline constexpr std::array all_strategies{Strategy::lazy, Strategy::eager};

constexpr std::string_view to_string(Strategy strategy) {
  return strategy == Strategy::lazy ? "lazy" : "eager";
}

/// Transactions that all commit without a conflict, with an outcome that no serial order of them gives.
struct Schedule {
  struct Event {
    std::size_t transaction = 0;
    std::optional<Call> call{};  ///< Nothing for a commit.
    Values results{};
    Accesses footprint{};
    Values state{};  ///< What the transaction sees after a call; the shared state after a commit.
  };
  /// The transactions run one at a time.
  struct Serial {
    std::vector<std::size_t> order;
    std::vector<Values> results;  ///< For each of `events`; a commit has none.
    Values end;
  };

  Strategy strategy = Strategy::lazy;
  std::size_t transactions = 0;
  Values start;
  std::vector<Constant> constants;
  std::vector<Event> events;
  std::vector<Serial> serial_runs;  ///< Every order.
};

struct ScheduleSearch {
  static constexpr std::size_t max_transactions = 3;
  static constexpr std::size_t max_calls = 7;

  std::vector<Schedule> found;  ///< At most one for each strategy.
  bool cut_short = false;       ///< Time ran out, or there was no counterexample that could be run.
};

}  // namespace proust::verify
