#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <new>
#include <span>
#include <stdexcept>

#include "proust/generated/shadow.hpp"

namespace proust::PROUST_BUILD::generated {

// Runs a method on one state of the object, after the attempt's pending calls.
//
// Latches carry stamps as locations do. Usually every stamp that was read is within the horizon, and the
// horizon has not moved; then the reads are of one state, and nothing more is needed. Otherwise the look
// finds a moment at which all the reads held: by checking their stamps or, if one has changed, by running
// everything again under the latches. That cannot fail, so commuting calls never abort or starve each other.
//
// That takes time for each pending call. So once it has cost too much, the attempt pins one state, as a
// snapshot does, and runs its calls on that until its commit.
class Look {
 public:
  // A `blind` method's result and rows ignore the state, so it need not see one consistent state.
  Look(detail::Transaction& tx, const Latches& latches, Rows rows, Call call, void* result,
       bool blind) noexcept
      : tx_(tx),
        latches_(latches),
        view_(tx.claims.horizon(), tx.arena, latches, rows),
        call_(call),
        result_(result),
        blind_(blind) {}

  [[nodiscard]] View& view() noexcept { return view_; }

  // Returns false if the attempt's calls were repeated, so that the caller must find the shadow again.
  PROUST_INLINE bool take(const Shadow* shadow) {
    if (shadow != nullptr && shadow->empty()) shadow = nullptr;
    if (shadow != nullptr && shadow->pin() != nullptr) [[unlikely]]
      return take_pinned(*shadow);
    start(shadow, {});
    bool overflowed = false;
    try {
      call_(view_, result_);
      if (blind_ || is_current(view_.trace())) [[likely]]
        return true;
    } catch (const std::overflow_error&) {
      overflowed = true;  // perhaps only because of a mixed state
    }
    return settle(shadow, overflowed);
  }

 private:
  [[nodiscard]] PROUST_INLINE bool is_current(const Trace& trace) const noexcept {
    PROUST_SEAM(is_current, trace);
    return trace.epoch == tx_.claims.epoch();
  }

  PROUST_INLINE void start(const Shadow* shadow, Source source) noexcept {
    if (shadow == nullptr) {
      view_.start({.epoch = tx_.claims.epoch()}, nullptr, source);
    } else {
      view_.start(shadow->trace(), &shadow->pending(), source);
    }
  }

  template <class Test>
  [[nodiscard]] bool all_reads(const Shadow* shadow, Test test) {
    const Read* read = view_.trace().reads;
    std::size_t checks = 0;
    for (; read != nullptr && test(*read); ++checks) read = read->older;
    if (shadow != nullptr) shadow->spend(checks);
    return read == nullptr;
  }

  [[gnu::noinline]] bool settle(const Shadow* shadow, bool overflowed) {
    if (shadow != nullptr && shadow->is_costly()) return take_pinned(*shadow);
    detail::Claims& claims = tx_.claims;
    const bool covered =
        all_reads(shadow, [&](const Read& read) { return claims.horizon().covers(read.stamp); });
    // This may note stamps for the horizon, which must be older than the moment that is found next.
    if (shadow != nullptr && !covered) claims.prepare_to_catch_up(0);
    const bool unchanged =
        !overflowed && (shadow == nullptr || shadow->complete()) && all_reads(shadow, [](const Read& read) {
          return read.latch->word() == read.stamp || !PROUST_RULE(confirm_reads);
        });
    if (unchanged && shadow == nullptr) return true;  // an ordinary atomic look
    if (!unchanged || !covered) {
      const std::exception_ptr overflow = unchanged ? nullptr : run_under_latches(shadow);
      // The pending calls must have been valid at that moment, and so must all that led to an overflow.
      if (PROUST_RULE(validate_after_latches) && !tx_.validate()) return false;
      if (overflow) std::rethrow_exception(overflow);
      for (const Read* read = view_.trace().reads; read != nullptr; read = read->older)
        claims.horizon().extend_to(read->stamp);
      claims.move_horizon();
    }
    view_.trace().epoch = claims.epoch();
    if (shadow != nullptr) shadow->confirm(claims.epoch());
    return true;
  }

  std::exception_ptr run_under_latches(const Shadow* shadow) {
    LatchSet latches(view_.thread());
    for (const Read* read = view_.trace().reads; read != nullptr; read = read->older)
      latches.need(*read->latch, false);
    if (latches.lacks_any()) latches.wait();
    try {
      latches.run_covered([&] {
        if (shadow != nullptr) shadow->replay(tx_, {.held = &latches});
        start(shadow, {.held = &latches});
        call_(view_, result_);
      });
    } catch (const std::overflow_error&) {
      return std::current_exception();
    }
    if (shadow != nullptr) shadow->finish_replay();
    return nullptr;
  }

  [[gnu::noinline]] bool take_pinned(const Shadow& shadow) try {
    if (shadow.pin() != nullptr && shadow.complete() && run_pinned(shadow)) return true;
    shadow.pin_anew(tx_);
    if (PROUST_RULE(validate_after_latches) && !tx_.validate()) return false;
    const Source source{.moment = &shadow.pin()->moment};
    shadow.replay(tx_, source);
    shadow.finish_replay();
    start(&shadow, source);
    call_(view_, result_);
    return true;
  } catch (const UsageError&) {
    throw std::bad_alloc();  // nothing else keeps a commit from saving a cell
  }

  // Returns whether the result counts. The claims will show that the call commutes with the commits beyond
  // the horizon. If that has moved, the same must hold for those since the pin.
  bool run_pinned(const Shadow& shadow) {
    const Pin& pin = *shadow.pin();
    start(&shadow, {.moment = &pin.moment});
    try {
      call_(view_, result_);
    } catch (const std::overflow_error&) {
      return false;
    }
    const auto is_quiet = [&](const Row& row) {
      const std::span hosts(latches_.location_hosts() + row.first, row.end - row.first);
      return std::ranges::all_of(hosts, [&](const Latches::Host& host) {
        const detail::Location& at = host.location;
        return (row.mode == Mode::up || (!at.is_split() && pin.horizon.covers(at.last_modified.load()))) &&
               (row.mode == Mode::rd || pin.horizon.covers(at.last_observed.load()));
      });
    };
    return pin.epoch == tx_.claims.epoch() || !PROUST_RULE(doubt_old_pins) ||
           (std::ranges::all_of(view_.modifying(), is_quiet) &&
            std::ranges::all_of(view_.only_observing(), is_quiet));
  }

  detail::Transaction& tx_;
  const Latches& latches_;
  View view_;
  Call call_;
  void* result_;
  bool blind_;
};

}  // namespace proust::PROUST_BUILD::generated
