// Counts false conflicts with the compiled table: pairs of calls that commute in a state, and conflict in it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "proust/conformance/calls.hpp"
#include "proust/conformance/watched.hpp"
#include "proust/generated/plain.hpp"

namespace proust::PROUST_BUILD::conformance {

// A view of plain state that collects rows, and takes its writes back when it is destroyed.
class Trial : public generated::Rows, public generated::DirectReads {
 public:
  using Check = std::function<bool()>;

  explicit Trial(const generated::Rows& rows = {}) noexcept : Rows(rows) {}
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;
  ~Trial() {
    for (; !undo_.empty(); undo_.pop_back()) undo_.back()();
  }

  template <class Cells>
  void set(Cells& cells, const typename Cells::Key& key, typename Cells::Value value) {
    undo_.emplace_back([&cells, key, old = cells.load(key)] { cells.store(key, old); });
    watch_.emplace_back([&cells, key]() -> Check {
      return [&cells, key, now = cells.load(key)] { return cells.load(key) == now; };
    });
    cells.store(key, std::move(value));
  }

  // For each cell that was written, a test of whether it holds what it does now.
  [[nodiscard]] std::vector<Check> outcome() const {
    std::vector<Check> checks;
    checks.reserve(watch_.size());
    for (const auto& watch : watch_) checks.push_back(watch());
    return checks;
  }

 private:
  std::vector<std::function<void()>> undo_;
  std::vector<std::function<Check()>> watch_;
};

struct ConflictCounts {
  std::size_t pairs = 0;
  std::size_t not_commuting = 0;  // of those that conflict
  std::size_t false_conflicts = 0;
};

class ConflictCounter {
 public:
  // `attempt` makes a call on the state through a Trial, and returns the result's text.
  ConflictCounter(std::function<std::string(Drawn, Trial&)> attempt, std::size_t locations, std::size_t rows)
      : attempt_(std::move(attempt)), locations_(locations), rows_(rows) {}

  // Adds all pairs of `calls`, in the present state. A call that overflows is left out.
  void add_pairs(const CallList& calls, ConflictCounts& counts) const {
    std::vector<std::pair<Drawn, Footprint>> seen;
    for (std::size_t i = 0; i < calls.size(); ++i) {
      try {
        Footprint own = footprint_of(calls[i]);
        for (const auto& [other, footprint] : seen) {
          if (conflict(own, footprint))
            ++(commute(calls[i], other) ? counts.false_conflicts : counts.not_commuting);
          ++counts.pairs;
        }
        seen.emplace_back(calls[i], std::move(own));
      } catch (const std::overflow_error&) {
        continue;
      }
    }
  }

 private:
  [[nodiscard]] Footprint footprint_of(Drawn call) const {
    Footprint room(rows_);
    Trial trial({room, locations_});
    attempt_(call, trial);
    Footprint all(trial.modifying().begin(), trial.modifying().end());
    all.insert(all.end(), trial.only_observing().begin(), trial.only_observing().end());
    return all;
  }

  // Both orders give the same results, and the same values in the cells that either writes.
  [[nodiscard]] bool commute(Drawn a, Drawn b) const {
    std::vector<Trial::Check> expected;
    std::pair<std::string, std::string> results;
    for (int round = 0; round < 3; ++round) {
      const bool forwards = round != 1;
      Trial trial;
      std::pair own{attempt_(forwards ? a : b, trial), std::string()};
      own.second = attempt_(forwards ? b : a, trial);
      if (!forwards) std::swap(own.first, own.second);
      const auto holds = [](const Trial::Check& check) { return check(); };
      if (round > 0 && (own != results || !std::ranges::all_of(expected, holds))) return false;
      results = std::move(own);
      expected = trial.outcome();
    }
    return true;
  }

  std::function<std::string(Drawn, Trial&)> attempt_;
  std::size_t locations_;
  std::size_t rows_;
};

}  // namespace proust::PROUST_BUILD::conformance
