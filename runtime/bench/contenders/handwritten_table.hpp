#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <tuple>

#include "proust/wrap/table.hpp"

namespace proust::bench {

// The map's table as a person would write it: location 0 for the size, and the keys striped over the rest.
// With `counts_are_updates` false it has only the paper's two modes, so calls that change the size conflict.
template <std::size_t count, bool counts_are_updates = true>
struct HandwrittenMap {
  static constexpr int format = 1;
  static constexpr std::string_view guarantee = "transactional";
  static constexpr std::size_t locations = count;

  enum class Mode { rd, wr, up };
  enum class Method { get, put, remove, contains, size };
  static constexpr std::array<detail::MethodInfo, 5> methods{{{"get", 1, false, true},
                                                              {"put", 2, true, true},
                                                              {"remove", 1, true, true},
                                                              {"contains", 1, false, true},
                                                              {"size", 0, false, true}}};

  template <Method method, class State, class Visit, class... Args>
  PROUST_INLINE static void footprint(const State& state, Visit&& visit, const Args&... args) {
    if constexpr (method == Method::size) {
      visit(Mode::rd, 0);
    } else {
      const auto& key = std::get<0>(std::tie(args...));
      const std::size_t stripe = 1 + state.hash(key) % (count - 1);
      if (method == Method::put || (method == Method::remove && state.has(key))) {
        visit(Mode::wr, stripe);
        if (method == Method::remove || !state.has(key)) visit(counts_are_updates ? Mode::up : Mode::wr, 0);
      } else {
        visit(Mode::rd, stripe);
      }
    }
  }
};

}  // namespace proust::bench
