// Fewer locations than a table has. Mapping them onto fewer, by any function, only adds conflicts.
#pragma once

#include <cstddef>
#include <memory>

#include "proust/wrap/locations.hpp"

namespace proust::PROUST_BUILD::detail {

// Marks a table whose first `fixed` locations stay apart. The others go, `run` at a time, round `groups`.
template <class Table, std::size_t fixed, std::size_t run, std::size_t groups>
struct Folded : Table {};

template <class Table, std::size_t fixed, std::size_t run, std::size_t groups, class Base>
class Locations<Folded<Table, fixed, run, groups>, Base> {
 public:
  explicit Locations(const Base& /*base*/) {}

  Location& operator[](std::size_t index) const noexcept { return hosts_[index].location; }

  template <MethodName name, class State, class Visit, class... Args>
  PROUST_INLINE static void visit(const State& state, Visit visitor, const Args&... args) {
    const auto fold = [&](Sides sides, std::size_t location) PROUST_INLINE {
      visitor(sides, location < fixed ? location : fixed + (location - fixed) / run % groups);
    };
    visit_footprint<Table, name>(state, fold, args...);
  }

  [[nodiscard]] static std::size_t size() noexcept { return fixed + groups; }

  // The first of those that it stands for.
  [[nodiscard]] static std::size_t in_table(std::size_t index) noexcept {
    return index < fixed ? index : fixed + (index - fixed) * run;
  }

 private:
  struct alignas(2 * cache_line) Host {  // two lines, because processors prefetch in pairs
    Location location;
  };

  std::unique_ptr<Host[]> hosts_ = std::make_unique<Host[]>(size());
};

}  // namespace proust::PROUST_BUILD::detail
