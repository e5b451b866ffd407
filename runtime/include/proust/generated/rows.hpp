// A generated method has its rows of the table in its own code, and reports those that apply as it runs.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <type_traits>

#include "proust/generated/integers.hpp"
#include "proust/wrap/policies.hpp"
#include "proust/wrap/table.hpp"

namespace proust::PROUST_BUILD::generated {

enum class Mode : std::uint8_t { rd, wr, up };

// The locations from `first` up to, but not including, `end`. There is at least one.
struct Row {
  Mode mode;
  bool keyed;  // false for a range, and for a location that the method's code gives as a literal
  std::uint32_t first;
  std::uint32_t end;
};

// The part of a view that collects rows.
class Rows {
 public:
  static constexpr bool takes_rows = true;

  // Drops all rows.
  Rows() = default;
  // `room` must hold all rows of the method. Locations from `count` on do not count.
  Rows(std::span<Row> room, std::size_t count) noexcept
      : room_(room), count_(static_cast<std::int64_t>(count)) {
    forget_rows();
  }

  // `where` is a location, or the first and the last of several.
  PROUST_INLINE void rd(auto... where) noexcept { add(Mode::rd, where...); }
  PROUST_INLINE void wr(auto... where) noexcept { add(Mode::wr, where...); }
  PROUST_INLINE void up(auto... where) noexcept { add(Mode::up, where...); }

  // The rows are claimed in this order, so they fill the room from its two ends.
  [[nodiscard]] std::span<const Row> modifying() const noexcept { return {room_.data(), front_}; }
  [[nodiscard]] std::span<const Row> only_observing() const noexcept {
    return {back_, room_.data() + room_.size()};
  }

  void forget_rows() noexcept {
    front_ = room_.data();
    back_ = room_.data() + room_.size();
  }

 private:
  PROUST_INLINE void add(Mode mode, auto at) noexcept {
    if (at >= 0 && at < count_)
      push({mode, !std::is_same_v<decltype(at), int>, static_cast<std::uint32_t>(at),
            static_cast<std::uint32_t>(at + 1)});
  }

  void add(Mode mode, Int first, Int last) noexcept {
    const auto clip = [this](Int at) { return static_cast<std::uint32_t>(std::clamp<Int>(at, 0, count_)); };
    if (clip(first) < clip(last + 1)) push({mode, false, clip(first), clip(last + 1)});
  }

  PROUST_INLINE void push(Row row) noexcept { *(row.mode == Mode::rd ? --back_ : front_++) = row; }

  std::span<Row> room_;
  std::int64_t count_ = 0;
  Row* front_ = nullptr;
  Row* back_ = nullptr;
};

// What a look has found out about a call.
struct Collected : MayBeIdle {
  const Rows* rows = nullptr;
};

// The table that proust::Object sees: a footprint is the rows that the look has collected. A change that no
// method can observe needs no row, but state_of observes it, so such a call modifies one location more.
template <std::size_t own_locations>
struct CollectedTable {
  static constexpr int format = 1;
  static constexpr std::string_view guarantee = "transactional";
  static constexpr std::size_t locations = own_locations + 1;

  using Mode = generated::Mode;
  enum class Method { proved, unproved, state_of };
  static constexpr std::array<detail::MethodInfo, 3> methods{
      {{"proved", 0, true, true}, {"unproved", 0, true, false}, {"state_of", 0, true, true}}};

  template <Method method, class Visit>
  PROUST_INLINE static void footprint(const Collected& call, Visit&& visit) {
    const auto each = [&visit](Mode mode, const Row& row) PROUST_INLINE {
      std::size_t at = row.first;
      do {
        visit(mode, at);
      } while (++at != row.end);
    };
    for (const Row& row : call.rows->modifying()) each(row.mode == Mode::wr ? Mode::wr : Mode::up, row);
    for (const Row& row : call.rows->only_observing()) each(Mode::rd, row);
    if (method == Method::unproved && call.rows->modifying().empty() && !call.idle &&
        PROUST_RULE(show_every_change))
      visit(Mode::up, own_locations);
  }
};

}  // namespace proust::PROUST_BUILD::generated
