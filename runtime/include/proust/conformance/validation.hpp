// Judges an object's histories on real threads against its model, as a sequential class.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iostream>
#include <memory>
#include <numeric>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "proust/conformance/calls.hpp"
#include "proust/conformance/opacity.hpp"
#include "proust/conformance/recording.hpp"
#include "proust/generated/plain.hpp"
#include "proust/generated/state.hpp"
#include "proust/generated/strings.hpp"

namespace proust::PROUST_BUILD::conformance {

template <class Object>
concept Savable = requires(Txn& tx, const Object& object) { Object(state_of(tx, object)); };

// Goes on with an object that is made of this one's state. No other thread may be using it.
template <Savable Object>
void restart(std::unique_ptr<Object>& object) {
  const auto save = [&object] { return atomically([&](Txn& tx) { return state_of(tx, *object); }); };
  const auto saved = save();
  object = std::make_unique<Object>(saved);
  if (save() != saved)
    throw std::runtime_error("a restored object has another state than the one it was given");
}

struct Event {
  Drawn call;
  std::string result{};
  std::shared_ptr<const void> state{};  // the result of state_of
  std::uint64_t returned = 0;
  unsigned undone_part = 0;
};

// The model, as the history checker wants it. The method after the model's last is state_of.
class ModelRules {
 public:
  // The sequential class behind one type, so that the checker is compiled once for all models.
  class State {
   public:
    template <class Calls, class Sequential>
    State(Calls /*dispatcher*/, Sequential first)
        : object_(std::make_shared<Holder<Calls, Sequential>>(std::move(first))) {}

    std::string make(Drawn call, bool may_change) {
      if (may_change && object_.use_count() > 1) object_ = object_->copy();
      return object_->make(call);
    }
    [[nodiscard]] bool is(const void* saved) const { return object_->is(saved); }
    bool operator==(const State& other) const {
      return object_ == other.object_ || object_->equals(*other.object_);
    }

   private:
    struct Any {
      virtual ~Any() = default;
      [[nodiscard]] virtual std::shared_ptr<Any> copy() const = 0;
      [[nodiscard]] virtual bool equals(const Any& other) const = 0;
      [[nodiscard]] virtual bool is(const void* saved) const = 0;
      virtual std::string make(Drawn call) = 0;
    };

    template <class Calls, class Sequential>
    struct Holder : Any {
      explicit Holder(Sequential first) : object(std::move(first)) {}
      [[nodiscard]] std::shared_ptr<Any> copy() const override { return std::make_shared<Holder>(object); }
      [[nodiscard]] bool equals(const Any& other) const override {
        return object == static_cast<const Holder&>(other).object;
      }
      [[nodiscard]] bool is([[maybe_unused]] const void* saved) const override {
        if constexpr (requires { state_of(object); })
          return state_of(object) == *static_cast<const decltype(state_of(object))*>(saved);
        return false;
      }
      std::string make(Drawn call) override { return result_of<Calls>(call, object); }

      Sequential object;
    };

    std::shared_ptr<Any> object_;  // shared until a call may change it
  };

  ModelRules(const Workload& workload, State first, std::string (*show)(Drawn))
      : workload_(workload), first_(std::move(first)), show_(show) {}

  [[nodiscard]] const Workload& workload() const noexcept { return workload_; }
  [[nodiscard]] bool saves(Drawn call) const noexcept { return call.method() == workload_.methods.size(); }
  [[nodiscard]] State initial() const { return first_; }
  [[nodiscard]] bool may_change(const Event& event) const {
    return !saves(event.call) && workload_.methods[event.call.method()].may_change;
  }
  bool fits(State& state, const Event& event) const {
    if (saves(event.call)) return state.is(event.state.get());
    return state.make(event.call, may_change(event)) == event.result;
  }
  static State identity(const State& state) { return state; }
  static std::string describe(const State& /*state*/) { return "a state"; }

  [[nodiscard]] std::string describe(const Event& event) const {
    return (saves(event.call) ? "state_of()" : show_(event.call)) +
           (event.result.empty() ? "" : " = " + event.result);
  }

 private:
  const Workload& workload_;
  State first_;
  std::string (*show_)(Drawn);
};

// Each history starts with a new object, and has its own number of keys and mix of methods.
class Histories {
 public:
  struct Options {
    std::size_t threads = 3;
    std::size_t histories = 32;
    std::uint64_t seed = 1;
    std::size_t calls = 600;  // in a history; a hurried one has four times as many
    Launch launch = on_real_threads;
  };

  struct Subject {
    std::function<void(Txn&, Event&)> perform;
    std::function<void()> restart{};  // empty if the object cannot be saved
  };

  explicit Histories(ModelRules rules) : rules_(std::move(rules)) {}

  [[nodiscard]] const ModelRules& rules() const noexcept { return rules_; }

  // Prints the outcome. Returns whether every history that could be judged is opaque, and most could.
  bool run(std::string_view label, const std::function<Subject()>& new_object, const Options& options) const {
    Totals totals;
    std::size_t overflowed = 0;
    for (std::size_t index = 0; index < options.histories; ++index) {
      opacity::Judgement judgement{opacity::Verdict::violation};
      try {
        judgement = judge(index, new_object(), options, totals);
      } catch (const std::overflow_error&) {
        ++overflowed;
        continue;
      } catch (const std::exception& error) {
        judgement.explanation = std::string("a call threw: ") + error.what();
      }
      if (judgement.verdict == opacity::Verdict::opaque) continue;
      std::cout << label << (judgement.verdict == opacity::Verdict::violation ? ": FAILED" : ": UNDECIDED")
                << " on threads, in history " << index + 1 << ": " << judgement.explanation << '\n';
      return false;
    }
    const bool enough = 2 * overflowed < options.histories;
    std::cout << label << (enough ? ": " : ": UNDECIDED: only ") << options.histories - overflowed
              << " histories on " << options.threads << " threads are opaque, with " << totals.calls
              << " calls, " << totals.commits << " commits and " << totals.rollbacks << " rollbacks";
    if (totals.restarts > 0) std::cout << ", each through a save and a restore";
    if (overflowed > 0) std::cout << "; " << overflowed << " more outgrew their types and were not judged";
    std::cout << '\n';
    return enough;
  }

 private:
  struct Totals {
    std::size_t calls = 0;
    std::size_t commits = 0;
    std::size_t rollbacks = 0;
    std::size_t restarts = 0;
  };

  // Few keys make conflicts, and many keys or one favoured method reach limits.
  [[nodiscard]] CallList draw(std::size_t index, std::size_t count, bool favouring, bool saving,
                              Random& random) const {
    constexpr std::array<std::int64_t, 4> key_counts{2, 48, 4, 12};
    Workload workload = rules_.workload();
    std::vector<double> shares(workload.methods.size(), 1);
    std::vector<std::size_t> updates;
    for (std::size_t m = 0; m < shares.size(); ++m) {
      if (workload.methods[m].may_change) updates.push_back(m);
    }
    if (favouring && !updates.empty() && index / 4 % 2 == 1)
      shares[updates[(index / 8 + index / 2) % updates.size()]] = 2 * static_cast<double>(shares.size());
    if (saving) {
      // About two in a list, since each stands in the way of all updates.
      shares.push_back(2 * std::accumulate(shares.begin(), shares.end(), 0.0) /
                       static_cast<double>(count + 8));
      workload.methods.emplace_back();
    }
    return {workload, shares, count, random, [&](Range /*of_workload*/) {
              if (random() % 16 != 0) return uniform(random, {0, key_counts[index % 4] - 1});
              if (workload.literals.empty() || random() % 2 == 0) return uniform(random, {-3, 3});
              return workload.literals[random() % workload.literals.size()] + uniform(random, {-1, 1});
            }};
  }

  // A hurried history has short transactions that never pause, to expose races within one call.
  [[nodiscard]] Recorder<Event>::Scripts scripts_of(const CallList& calls, bool hurried, bool snapshots,
                                                    Random random) const {
    const auto one_in = [&](unsigned n) { return !hurried && random() % n == 0; };
    Recorder<Event>::Scripts scripts;
    for (std::size_t next = 0; next < calls.size();) {
      Script<Event> script{{}, one_in(8), one_in(32)};
      std::size_t left = 1 + random() % (hurried ? 2 : one_in(24) ? 24 : 4);
      script.is_snapshot = snapshots && !rules_.may_change({calls[next]}) && random() % 2 == 0;
      for (; left > 0 && next < calls.size(); --left) {
        if (script.is_snapshot && rules_.may_change({calls[next]})) break;
        if (script.parts.empty() || one_in(2))
          script.parts.push_back({one_in(6) ? PartStyle::throws : PartStyle::plain});
        script.parts.back().steps.push_back({{calls[next++]}, one_in(4)});
      }
      scripts.push_back(std::move(script));
    }
    return scripts;
  }

  opacity::Judgement judge(std::size_t index, const Subject& object, const Options& options,
                           Totals& totals) const {
    Random random(options.seed * 1'000'003 + index);
    const bool hurried = index % 4 == 0;
    const bool savable = object.restart != nullptr;
    const auto draw_lists = [&](std::size_t threads, std::size_t calls, bool favouring) {
      std::vector<CallList> lists;
      while (lists.size() < threads)
        lists.push_back(draw(index, std::max<std::size_t>(calls / threads, 8), favouring,
                             savable && index % 2 == 1, random));
      return lists;
    };
    const std::vector<CallList> lists = draw_lists(options.threads, (hurried ? 4 : 1) * options.calls, true);
    // A wrong effect shows only in a later result.
    const std::vector<CallList> audit = draw_lists(savable ? options.threads : 1, options.calls / 6, false);
    Recorder<Event> recorder(object.perform);
    const auto record = [&](const std::vector<CallList>& calls) {
      const std::uint64_t seed = random();
      std::vector<Recorder<Event>::Scripts> scripts;
      // A wrapper, which cannot be saved, may not be able to take part in a snapshot either.
      while (scripts.size() < calls.size())
        scripts.push_back(scripts_of(calls[scripts.size()], hurried, savable, Random(seed + scripts.size())));
      recorder.run(scripts, options.launch);
    };
    record(lists);
    if (savable) {
      options.launch(1, [&](std::size_t /*thread*/) { object.restart(); });
      ++totals.restarts;
    }
    record(audit);
    opacity::Judgement judgement =
        opacity::Search(rules_, recorder.history(), 50 * recorder.history().size()).run();
    for (const auto& attempt : recorder.history()) {
      totals.calls += attempt.events.size();
      ++(attempt.committed ? totals.commits : totals.rollbacks);
    }
    return judgement;
  }

  ModelRules rules_;
};

template <class Calls, class Sequential>
class Validation {
 public:
  Validation(const Workload& workload, Sequential first)
      : histories_({workload, {Calls(), std::move(first)}, &Calls::show_}) {}

  // `make()` returns a std::unique_ptr to a new object.
  template <class Make>
  bool run(std::string_view label, Make make, const Histories::Options& options = {}) const {
    using Object = typename decltype(make())::element_type;
    const auto new_object = [&make, &rules = histories_.rules()] {
      const auto object = std::make_shared<std::unique_ptr<Object>>(make());
      Histories::Subject subject{[object, &rules](Txn& tx, Event& event) {
        if (!rules.saves(event.call)) {
          event.result = result_of<Calls>(event.call, **object, tx);
        } else if constexpr (Savable<Object>) {
          event.state = std::make_shared<decltype(state_of(tx, **object))>(state_of(tx, **object));
        }
      }};
      if constexpr (Savable<Object>) subject.restart = [object] { restart(*object); };
      return subject;
    };
    return histories_.run(label, new_object, options);
  }

 private:
  Histories histories_;
};

}  // namespace proust::PROUST_BUILD::conformance
