// Plays scripted transactions on threads, and records every attempt for the history checker.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <thread>
#include <utility>
#include <vector>

#include "proust/conformance/opacity.hpp"
#include "proust/conformance/timing.hpp"
#include "proust/core/snapshot.hpp"

namespace proust::PROUST_BUILD::conformance {

// Runs body(0) to body(count - 1) side by side.
using Launch = std::function<void(std::size_t count, const OnThread& body)>;

inline void on_real_threads(std::size_t count, const OnThread& body) { run_together(count, body); }

// What a body throws to be rolled back on purpose.
struct RollBack {};

// Returns whether it ran to its end.
inline bool completes(const std::function<void()>& transaction) try {
  transaction();
  return true;
} catch (const RollBack&) {
  return false;
}

// The last two are nested as well, and are rolled back.
enum class PartStyle { plain, nested, throws, retries };

// One transaction. Its events have their calls, and lack the rest.
template <class Event>
struct Script {
  struct Step {
    Event event;
    bool then_yields = false;  // With fewer cores than threads, short transactions hardly overlap otherwise.
  };
  struct Part {
    PartStyle style = PartStyle::plain;
    std::vector<Step> steps{};
  };

  std::vector<Part> parts;
  bool rolls_back = false;
  bool irrevocable = false;
  bool is_snapshot = false;
};

template <class Event>
class Recorder {
 public:
  using Scripts = std::vector<Script<Event>>;
  using History = std::vector<opacity::Attempt<Event>>;

  // `perform` makes an event's call, and fills in its result.
  explicit Recorder(std::function<void(Txn&, Event&)> perform) : perform_(std::move(perform)) {}

  // Adds to the history, with a thread for each list.
  void run(const std::vector<Scripts>& lists, const Launch& launch) {
    std::vector<History> histories(lists.size());
    launch(lists.size(), [&](std::size_t thread) {
      for (const Script<Event>& script : lists[thread]) play(script, thread, histories[thread]);
    });
    for (const History& own : histories) history_.insert(history_.end(), own.begin(), own.end());
  }

  [[nodiscard]] const History& history() const noexcept { return history_; }

 private:
  void play(const Script<Event>& script, std::size_t thread, History& history) {
    // An attempt begins before its body is entered, but after the previous attempt's body was left.
    std::uint64_t began = ++clock_;
    const auto body = [&](Txn& tx) {
      history.push_back({thread, began});
      tx.on_abort([&] { began = ++clock_; });
      // A snapshot's results are dated to the start of its body, so one moment before that must explain all.
      std::atomic<std::uint64_t> early_clock = script.is_snapshot ? clock_.fetch_add(calls_in(script)) : 0;
      for (unsigned part = 0; part < script.parts.size(); ++part) {
        play_part(tx, script.parts[part], part + 1, script.is_snapshot ? early_clock : clock_,
                  history.back().events);
        if (script.irrevocable) tx.become_irrevocable();
      }
      if (script.rolls_back) throw RollBack{};
      history.back().body_ended = ++clock_;
    };
    if (!completes([&] { script.is_snapshot ? snapshot(body) : atomically(body); })) return;
    history.back().committed = true;
    history.back().ended = ++clock_;
  }

  void play_part(Txn& tx, const typename Script<Event>::Part& part, unsigned number,
                 std::atomic<std::uint64_t>& clock, std::vector<Event>& events) {
    const auto calls = [&](Txn& inner) {
      for (auto [event, then_yields] : part.steps) {
        perform_(inner, event);
        event.returned = ++clock;
        event.undone_part = part.style == PartStyle::throws || part.style == PartStyle::retries ? number : 0;
        events.push_back(std::move(event));
        if (then_yields && !detail::hooks::simulated) std::this_thread::yield();
      }
      if (part.style == PartStyle::throws) throw RollBack{};
      if (part.style == PartStyle::retries) inner.retry();
    };
    if (part.style == PartStyle::plain) return calls(tx);
    if (part.style == PartStyle::retries) return or_else(tx, calls, [](Txn& /*tx*/) {});
    completes([&] { atomically(calls); });
  }

  static std::size_t calls_in(const Script<Event>& script) {
    std::size_t calls = 0;
    for (const auto& part : script.parts) calls += part.steps.size();
    return calls;
  }

  std::function<void(Txn&, Event&)> perform_;
  std::atomic<std::uint64_t> clock_{0};
  History history_;
};

}  // namespace proust::PROUST_BUILD::conformance
