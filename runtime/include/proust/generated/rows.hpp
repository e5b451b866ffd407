// A generated method has its rows of the table in its own code, and reports those that apply as it runs.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string_view>

#include "proust/generated/integers.hpp"
#include "proust/wrap/policies.hpp"

namespace proust::PROUST_BUILD::generated {

enum class Mode : std::uint8_t { rd, wr, up };

// The locations from `first` up to, but not including, `end`. Those from M on do not count.
struct Row {
  Mode mode;
  std::uint32_t first;
  std::uint32_t end;
};

// The part of a view that collects rows.
class Rows {
 public:
  static constexpr bool takes_rows = true;

  // `room` must hold all rows of the method. If it is null they are dropped.
  explicit Rows(Row* room) noexcept : room_(room) {}

  // `where` is a location, or the first and the last of several.
  PROUST_INLINE void rd(auto... where) noexcept { add(Mode::rd, where...); }
  PROUST_INLINE void wr(auto... where) noexcept { add(Mode::wr, where...); }
  PROUST_INLINE void up(auto... where) noexcept { add(Mode::up, where...); }

  [[nodiscard]] std::span<const Row> rows() const noexcept { return {room_, count_}; }
  void forget_rows() noexcept { count_ = 0; }

 private:
  static constexpr std::int32_t beyond_every_table = std::numeric_limits<std::int32_t>::max();

  static std::uint32_t clip(Int at) noexcept {
    return static_cast<std::uint32_t>(std::clamp<Int>(at, 0, beyond_every_table));
  }

  PROUST_INLINE void add(Mode mode, auto at) noexcept {
    if (room_ == nullptr || at < 0 || at >= beyond_every_table) return;
    room_[count_++] = {mode, static_cast<std::uint32_t>(at), static_cast<std::uint32_t>(at + 1)};
  }

  void add(Mode mode, Int first, Int last) noexcept {
    if (room_ != nullptr) room_[count_++] = {mode, clip(first), clip(last + 1)};
  }

  Row* room_;
  std::size_t count_ = 0;
};

// What a look has found out about a call.
struct Collected : MayBeIdle {
  std::span<const Row> rows;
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
  struct MethodInfo {
    std::string_view name;
    std::size_t arity;
    bool reads_state;
    bool read_only_unless_modifying;
  };
  static constexpr std::array<MethodInfo, 3> methods{
      {{"proved", 0, true, true}, {"unproved", 0, true, false}, {"state_of", 0, true, true}}};

  template <Method method, class Visit>
  static void footprint(const Collected& call, Visit&& visit) {
    if constexpr (method == Method::state_of) {
      for (std::size_t at = 0; at < locations; ++at) visit(Mode::rd, at);
    } else {
      bool modifies = false;
      for (const Row& row : call.rows) {
        for (std::size_t at = row.first; at < row.end && at < own_locations; ++at) {
          visit(row.mode, at);
          modifies = modifies || row.mode != Mode::rd;
        }
      }
      if (method == Method::unproved && !modifies && !call.idle && PROUST_RULE(show_every_change))
        visit(Mode::up, own_locations);
    }
  }
};

}  // namespace proust::PROUST_BUILD::generated
