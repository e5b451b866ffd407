// Lets a test see what a wrapper's table is told, and what it answers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "proust/wrap/table.hpp"

namespace proust::PROUST_BUILD::conformance {

struct Touch {
  std::size_t location = 0;
  bool observes = false;
  bool modifies = false;
};
using Footprint = std::vector<Touch>;

inline bool conflict(const Footprint& first, const Footprint& second) {
  return std::ranges::any_of(first, [&second](const Touch& a) {
    return std::ranges::any_of(second, [&a](const Touch& b) {
      return a.location == b.location && ((a.modifies && b.observes) || (a.observes && b.modifies));
    });
  });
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
  static void touched(Touch touch) {
    if (current_ != nullptr) current_->footprint.push_back(touch);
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
    using Mode = typename Table::Mode;
    const auto watch = [&visit](Mode mode, std::size_t location) {
      Watch::touched({location, mode != Mode::up, mode != Mode::rd});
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
