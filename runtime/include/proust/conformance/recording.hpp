// Runs random transactions on real threads, and records every attempt.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <future>
#include <iterator>
#include <string>
#include <thread>
#include <vector>

#include "proust/conformance/calls.hpp"
#include "proust/core/snapshot.hpp"

namespace proust::PROUST_BUILD::conformance {

// Runs body(0) to body(count - 1), each on a thread of its own, once all have started.
// Rethrows what one of them throws.
inline void on_threads(std::size_t count, const std::function<void(std::size_t)>& body) {
  std::atomic<std::size_t> missing{count};
  std::vector<std::future<void>> threads;
  try {
    while (threads.size() < count) {
      threads.push_back(std::async(std::launch::async, [&, thread = threads.size()] {
        for (--missing; missing != 0;) std::this_thread::yield();
        body(thread);
      }));
    }
  } catch (...) {
    missing -= count - threads.size();
    throw;
  }
  for (std::future<void>& thread : threads) thread.get();
}

using Launch = std::function<void(std::size_t, const std::function<void(std::size_t)>&)>;

struct Event {
  Drawn call;
  std::string result;
  std::uint64_t returned;
  unsigned undone_part;  // 0, or the number of a nested part that was rolled back afterwards
};

// One run of a transaction's body. Times come from one clock, and no two are equal.
struct Attempt {
  std::size_t thread = 0;
  std::uint64_t began = 0;
  std::uint64_t body_ended = 0;  // these two only if it committed
  std::uint64_t ended = 0;
  bool committed = false;
  std::vector<Event> events{};
};

class Recorder {
 public:
  using Perform = std::function<std::string(Txn&, Drawn)>;

  // A hurried history has short transactions that never pause, to expose races within one call. In any other,
  // threads yield between calls, so that transactions overlap even on one core. Some runs of calls that pass
  // `fits_a_snapshot` are made in one.
  Recorder(Perform perform, bool hurried, std::function<bool(Drawn)> fits_a_snapshot = {})
      : perform_(std::move(perform)), hurried_(hurried), fits_a_snapshot_(std::move(fits_a_snapshot)) {}

  // Has each thread make one list of calls, in transactions of which some roll back, wholly or in part.
  void run(const std::vector<CallList>& lists, std::uint64_t seed, const Launch& launch) {
    std::vector<std::vector<Attempt>> histories(lists.size());
    launch(lists.size(), [&](std::size_t thread) {
      Random random(seed + thread);
      for (std::size_t next = 0; next < lists[thread].size();) {
        const Script script = draw_script(lists[thread], next, random);
        play(script, thread, histories[thread]);
      }
    });
    for (std::vector<Attempt>& own : histories)
      std::move(own.begin(), own.end(), std::back_inserter(history_));
  }

  [[nodiscard]] const std::vector<Attempt>& history() const noexcept { return history_; }

 private:
  struct Step {
    Drawn call;
    bool then_yields;
  };
  struct Part {
    std::vector<Step> steps;
    bool undone;
  };
  struct Script {
    std::vector<Part> parts;
    bool rolls_back;
    bool irrevocable;
    bool is_snapshot = false;
  };
  struct Deliberate {};

  Script draw_script(const CallList& calls, std::size_t& next, Random& random) const {
    const auto one_in = [&](unsigned n) { return !hurried_ && random() % n == 0; };
    Script script{{}, one_in(8), one_in(32)};
    std::size_t left = 1 + random() % (hurried_ ? 2 : one_in(24) ? 24 : 4);
    script.is_snapshot = fits_a_snapshot_ && fits_a_snapshot_(calls[next]) && random() % 2 == 0;
    for (; left > 0 && next < calls.size(); --left) {
      if (script.is_snapshot && !fits_a_snapshot_(calls[next])) break;
      if (script.parts.empty() || one_in(2)) script.parts.push_back({{}, one_in(6)});
      script.parts.back().steps.push_back({calls[next++], one_in(4)});
    }
    return script;
  }

  void play(const Script& script, std::size_t thread, std::vector<Attempt>& history) {
    // An attempt begins before its body is entered, but after the previous attempt's body was left.
    std::uint64_t began = ++clock_;
    const auto body = [&](Txn& tx) {
      Attempt& attempt = history.emplace_back(Attempt{thread, began});
      tx.on_abort([&] { began = ++clock_; });
      for (unsigned part = 0; part < script.parts.size(); ++part) {
        play_part(tx, script.parts[part], part + 1, attempt);
        if (script.irrevocable) tx.become_irrevocable();
      }
      if (script.rolls_back) throw Deliberate{};
      attempt.body_ended = ++clock_;
    };
    try {
      script.is_snapshot ? snapshot(body) : atomically(body);
    } catch (const Deliberate&) {
      return;
    }
    history.back().committed = true;
    history.back().ended = ++clock_;
  }

  void play_part(Txn& tx, const Part& part, unsigned number, Attempt& attempt) {
    const auto calls = [&](Txn& inner) {
      for (const Step& step : part.steps) {
        std::string result = perform_(inner, step.call);
        attempt.events.push_back({step.call, std::move(result), ++clock_, part.undone ? number : 0});
        if (step.then_yields && !detail::hooks::simulated) std::this_thread::yield();
      }
      if (part.undone) throw Deliberate{};
    };
    if (!part.undone) return calls(tx);
    try {
      atomically(calls);
    } catch (const Deliberate&) {
      return;
    }
  }

  Perform perform_;
  bool hurried_;
  std::function<bool(Drawn)> fits_a_snapshot_;
  std::atomic<std::uint64_t> clock_{0};
  std::vector<Attempt> history_;
};

}  // namespace proust::PROUST_BUILD::conformance
