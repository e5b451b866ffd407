// Runs the script in a program from `proust-synth --emit test`: calls, and what the model says of each.
#pragma once

#include <chrono>
#include <functional>
#include <future>
#include <iostream>
#include <memory>
#include <span>
#include <stdexcept>
#include <string_view>
#include <tuple>
#include <type_traits>

#include "proust/conformance/recording.hpp"
#include "proust/conformance/values.hpp"
#include "proust/conformance/watched.hpp"
#include "proust/wrap/policies.hpp"

namespace proust::PROUST_BUILD::conformance {

enum class Then { go_on, commit, roll_back };

struct Call {
  int run;  // Each run starts with a new object.
  int method;
  std::size_t arguments;  // Which of the method's argument lists.
  const char* shown;
  const char* result;
  const char* observations;  // "observer = value\n" for each, in the state before the call.
  Then then;
};

// Makes a call on one wrapper, and returns the result's text.
using Caller = std::function<std::string(Txn&, const Call&)>;

// One run, twice: first one transaction at a time, then with neighbours that do not conflict overlapping.
// By the table's guarantee, overlapping changes no result.
class Replay {
 public:
  explicit Replay(std::span<const Call> calls) {
    for (std::size_t first = 0, i = 0; i < calls.size(); ++i) {
      if (calls[i].then == Then::go_on) continue;
      transactions_.push_back({calls.subspan(first, i + 1 - first)});
      first = i + 1;
    }
  }

  // Both throw if the wrapper departs from the script, or lets an exception out.
  void in_turn(const Caller& caller, const std::function<void()>& after_each = [] {}) {
    for (reached_ = 0; reached_ < transactions_.size(); ++reached_) {
      Watch watch;
      run(transactions_[reached_], caller, &watch, [] {});
      transactions_[reached_].footprint = std::move(watch.footprint);
      after_each();
    }
  }

  std::size_t overlapping(const Caller& caller) {
    std::size_t overlaps = 0;
    for (reached_ = 0; reached_ < transactions_.size(); ++reached_) {
      const Transaction& outer = transactions_[reached_];
      if (reached_ + 1 == transactions_.size() ||
          conflict(outer.footprint, transactions_[reached_ + 1].footprint)) {
        run(outer, caller, nullptr, [] {});
        continue;
      }
      std::future<void> inner;
      run(outer, caller, nullptr, [&] {
        if (inner.valid()) return;
        Transaction& next = transactions_[++reached_];
        next.overlaps = true;
        inner = std::async(std::launch::async, [&next, &caller] { run(next, caller, nullptr, [] {}); });
        // A faulty wrapper can make the two conflict, and then the inner one is waiting for this one.
        if (inner.wait_for(std::chrono::seconds(2)) == std::future_status::ready) ++overlaps;
      });
      inner.get();
    }
    return overlaps;
  }

  // The script up to the transaction that was running.
  void print_history(std::ostream& out) const {
    constexpr std::size_t most = 12;
    const std::size_t first = reached_ < most ? 0 : reached_ + 1 - most;
    if (first > 0) out << "  after " << first << " more transactions:\n";
    for (std::size_t t = first; t <= reached_; ++t) {
      out << "  T" << t + 1 << (transactions_[t].overlaps ? ", just before T" + text(t) + " ends:" : ":");
      for (const Call& call : transactions_[t].calls) out << ' ' << call.shown << ';';
      out << (transactions_[t].calls.back().then == Then::commit ? " commit\n" : " roll back\n");
    }
  }

 private:
  struct Transaction {
    std::span<const Call> calls;
    Footprint footprint{};
    bool overlaps = false;
  };

  static void run(const Transaction& transaction, const Caller& caller, Watch* watch,
                  const std::function<void()>& before_end) {
    const auto body = [&](Txn& tx) {
      for (const Call& call : transaction.calls) {
        const std::string result = caller(tx, call);
        if (result != call.result) {
          throw std::runtime_error(std::string(call.shown) + " returns " + result + ", but the model says " +
                                   call.result);
        }
        if (watch != nullptr) check_observers(call, *watch);
      }
      before_end();
      if (transaction.calls.back().then == Then::roll_back) throw RollBack{};
    };
    completes([&] { atomically(body); });
  }

  static void check_observers(const Call& call, Watch& watch) {
    const std::string expected = std::string("\n") + call.observations;
    for (const auto& [observer, value] : std::exchange(watch.observations, {})) {
      const std::size_t label = expected.find('\n' + observer + " = ");
      if (label == std::string::npos) continue;  // The model's value has no C++ form.
      const std::size_t begin = label + observer.size() + 4;
      const std::string right = expected.substr(begin, expected.find('\n', begin) - begin);
      if (value == right) continue;
      std::ostringstream message;
      message << "in " << call.shown << " the observer " << observer << " is " << value
              << ", but the model says " << right;
      throw std::runtime_error(message.str());
    }
  }

  std::vector<Transaction> transactions_;
  std::size_t reached_ = 0;
};

// Returns whether `play` came to the end of every run, and else prints how far it got.
inline bool for_each_run(std::string_view label, std::string_view start, std::span<const Call> script,
                         const std::function<void(Replay&)>& play) {
  for (auto first = script.begin(); first != script.end();) {
    const auto last =
        std::find_if(first, script.end(), [&](const Call& call) { return call.run != first->run; });
    Replay replay({first, last});
    try {
      play(replay);
    } catch (const std::exception& error) {
      std::cout << label << ": FAILED. A new object stands for " << start << ".\n";
      replay.print_history(std::cout);
      std::cout << error.what() << '\n';
      return false;
    }
    first = last;
  }
  return true;
}

// Prints the outcome, and returns whether every run agreed with the script.
inline bool replay_all(std::string_view strategy, std::string_view start, std::span<const Call> script,
                       const std::function<Caller()>& new_wrapper) {
  std::size_t overlaps = 0;
  const auto play = [&](Replay& replay) {
    replay.in_turn(new_wrapper());
    overlaps += replay.overlapping(new_wrapper());
  };
  if (!for_each_run(strategy, start, script, play)) return false;
  std::cout << strategy << ": " << script.size() << " calls agree with the model, also with " << overlaps
            << " pairs of transactions overlapping\n";
  return true;
}

template <UpdateStrategy Updates>
inline constexpr std::string_view name_of = std::is_same_v<Updates, Eager> ? "eager" : "lazy";

// Replays the script on Subject<Updates> for each strategy, and returns the program's exit status.
template <template <class> class Subject, UpdateStrategy... Updates>
int check(std::tuple<Updates...> /*strategies*/, std::string_view start, std::span<const Call> script) {
  static_assert(sizeof...(Updates) > 0, "proust: the wrapper lists no strategy to test");
  const bool passed[] = {replay_all(name_of<Updates>, start, script, [] {
    return Caller([subject = std::make_shared<Subject<Updates>>()](Txn& tx, const Call& call) {
      return (*subject)(tx, call);
    });
  })...};
  return std::ranges::count(passed, false) == 0 ? 0 : 1;
}

}  // namespace proust::PROUST_BUILD::conformance
