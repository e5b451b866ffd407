#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "proust/containers/when_busy.hpp"
#include "proust/core/per_lane.hpp"
#include "proust/generated/values.hpp"

namespace proust::PROUST_BUILD::generated {

// An integer that some methods only add to. Once threads take turns at that, it is split: its value is then a
// base, plus a share for each lane, and an addition touches only its own share. Each share has a part of the
// room between the base and the ends of the range, so the sum never leaves the range.
//
// The base and the shares are ordinary cells, so all of this is atomic, repeated and rolled back with the
// call.
template <template <class> class Cell, class V, std::int64_t lowest, std::uint64_t highest>
class SplitTotal {
 public:
  explicit SplitTotal(V first) : base_(Base{first}) {}

  template <class View>
  V get(View& view) const {
    const Base base = view.get(base_, {});
    if (!base.split) return base.value;
    Int sum = base.value;
    for (const Cell<Share>& share : *shares_.get()) sum += view.get(share, {}).amount;
    return static_cast<V>(sum);
  }

  // This ends a split.
  template <class View>
  void set(View& view, V value) {
    if (view.get(base_, {}).split && PROUST_RULE(close_shares)) set_shares(view, {});
    view.set(base_, {}, Base{value});
  }

  // If it declines, it has changed nothing, and the method must get, compute and set as its model says. That
  // is where a sum overflows or wraps around.
  template <class View>
  PROUST_INLINE bool add(View& view, Int amount) {
    if (const Shares* shares = shares_.get()) {
      Cell<Share>& own = shares->of(view.thread());
      if (const Share share = view.get(own, {}); share.least <= share.most) {
        const Int sum = share.amount + amount;
        if (sum < share.least || sum > share.most) return false;
        view.set(own, {}, {static_cast<std::int64_t>(sum), share.least, share.most});
        return true;
      }
    }
    Base base = view.get(base_, {});
    const Int sum = base.value + amount;
    if (base.split || sum < lowest || sum > highest) return false;
    base.value = static_cast<V>(sum);
    if (std::exchange(base.last_thread, view.thread()) != view.thread()) [[unlikely]] {
      base.split = ++base.handovers > detail::hooks::threshold(handovers_before_a_split);
      if (base.split) open_shares(view, sum);
    }
    view.set(base_, {}, base);
    return true;
  }

 private:
  // Enough to pay for the split, should a set() end it at once.
  static constexpr unsigned handovers_before_a_split = 4 * detail::most_lanes;

  struct Base {
    V value{};
    std::uint32_t last_thread = 0;
    std::uint16_t handovers = 0;
    bool split = false;
  };
  // Its range is empty unless the total is split.
  struct Share {
    std::int64_t amount = 0;
    std::int64_t least = 1;
    std::int64_t most = 0;
  };
  using Shares = detail::PerLane<Cell<Share>>;

  template <class View>
  [[gnu::noinline]] void open_shares(View& view, Int base) {
    const Int lanes = std::max<std::size_t>(shares_.make().size(), 2);
    set_shares(view, {0, static_cast<std::int64_t>((lowest - base) / lanes),
                      static_cast<std::int64_t>((highest - base) / lanes)});
  }

  template <class View>
  [[gnu::noinline]] void set_shares(View& view, Share value) {
    for (Cell<Share>& share : *shares_.get()) view.set(share, {}, value);
  }

  Cell<Base> base_;
  detail::WhenBusy<Shares> shares_;
};

}  // namespace proust::PROUST_BUILD::generated
