// Lets a test see what a wrapper's table is told, and what it answers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "proust/generated/rows.hpp"

namespace proust::PROUST_BUILD::conformance {

using Footprint = std::vector<generated::Row>;

inline bool conflict(const Footprint& first, const Footprint& second) {
  for (const generated::Row& a : first) {
    for (const generated::Row& b : second) {
      const bool meet = std::max(a.first, b.first) < std::min(a.end, b.end);
      if (meet && (a.mode != b.mode || a.mode == generated::Mode::wr)) return true;
    }
  }
  return false;
}

// Collects, while it lives, what watched tables do on this thread. A table has no instance to keep it in.
class Watch {
 public:
  Watch() { current_ = this; }
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch() { current_ = nullptr; }

  static void observed(std::string observer, std::string value) {
    if (current_ != nullptr) current_->observations.emplace_back(std::move(observer), std::move(value));
  }
  static void touched(generated::Mode mode, std::uint32_t location) {
    if (current_ != nullptr) current_->footprint.push_back({mode, true, location, location + 1});
  }

  std::vector<std::pair<std::string, std::string>> observations;
  Footprint footprint;

 private:
  static inline thread_local Watch* current_ = nullptr;
};

// Table, with each look's result wrapped in a Spy, which passes the observers' values to Watch::observed.
template <ConflictTable Table, template <class> class Spy>
struct Watched : Table {
  template <typename Table::Method method, class State, class Visit, class... Args>
  static void footprint(const State& seen, Visit&& visit, const Args&... args) {
    const auto watch = [&visit](typename Table::Mode mode, std::size_t location) {
      // An exported table has its modes in the same order.
      Watch::touched(static_cast<generated::Mode>(mode), static_cast<std::uint32_t>(location));
      visit(mode, location);
    };
    Table::template footprint<method>(Spied<State>{{seen}}, watch, args...);
  }

 private:
  // A table may ask whether the look has set an observer, and the Spy's functions hide that.
  template <class State>
  struct Spied : Spy<State> {
    [[nodiscard]] const State& unspied_() const { return *this; }  // NOLINT(readability-identifier-naming)
  };
};

}  // namespace proust::PROUST_BUILD::conformance
