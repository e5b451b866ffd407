#include "testing/subjects/experiment.hpp"

#include <iterator>
#include <thread>
#include <utility>

#include "proust/core/snapshot.hpp"
#include "testing/schedule/scheduler.hpp"
#include "testing/schedule/threads.hpp"

namespace proust::testing::PROUST_BUILD {
namespace {

struct Deliberate {};

}  // namespace

struct Experiment::Part {
  enum class Style { plain, nested, throws, retries };

  Style style = Style::plain;
  std::vector<std::pair<std::size_t, Call>> calls;
};

struct Experiment::Script {
  std::vector<Part> parts;
  bool throws = false;
  bool irrevocable = false;
};

void Experiment::add(std::unique_ptr<Subject> subject, Specification specification) {
  subjects_.push_back(std::move(subject));
  specifications_.push_back(std::move(specification));
}

Judgement Experiment::run(Shape shape, std::uint64_t seed) {
  std::vector<History> histories(shape.threads);
  concurrent_ = shape.threads > 1;
  run_threads(shape, seed, histories);
  for (History& history : histories) std::move(history.begin(), history.end(), std::back_inserter(history_));

  Script audit{{Part{}}};
  for (std::size_t object = 0; object < subjects_.size(); ++object) {
    for (const Call& call : specifications_[object].audit) audit.parts[0].calls.emplace_back(object, call);
  }
  Random random(seed);
  concurrent_ = false;
  play(audit, shape.threads, random, history_);
  return check_opacity(history_, specifications_);
}

void Experiment::run_threads(Shape shape, std::uint64_t seed, std::vector<History>& histories) {
  const auto body = [&](std::size_t thread) {
    Random random(seed * 1000 + thread);
    for (std::size_t i = 0; i < shape.transactions; ++i) {
      if (shape.snapshots && random.one_in(3)) {
        play_snapshot(2 * shape.most_calls, thread, random, histories[thread]);
      } else {
        play(random_script(random, shape.most_calls), thread, random, histories[thread]);
      }
    }
  };
  if constexpr (detail::hooks::simulated) {
    Scheduler::run(Scheduler::Policy::erratic, seed, shape.threads, body);
  } else {
    run_together(shape.threads, body);
  }
}

Experiment::Script Experiment::random_script(Random& random, unsigned most_calls) const {
  Script script{{}, random.one_in(12), random.one_in(24)};
  for (unsigned calls = 1 + random.below(most_calls); calls > 0; --calls) {
    if (script.parts.empty() || random.one_in(1 + most_calls / 3)) {
      script.parts.push_back(
          {random.one_in(5) ? static_cast<Part::Style>(1 + random.below(3)) : Part::Style::plain, {}});
    }
    const std::size_t object = random.below(subjects_.size());
    script.parts.back().calls.emplace_back(object, specifications_[object].random_call(random));
  }
  return script;
}

void Experiment::play(const Script& script, std::size_t thread, Random& random, History& history) {
  // An attempt begins before its body is entered, but after the previous attempt's body was left.
  std::uint64_t began = ++clock_;
  try {
    atomically([&](Txn& tx) {
      Attempt& attempt = history.emplace_back(Attempt{thread, began});
      tx.on_abort([&] { began = ++clock_; });
      unsigned number = 0;
      for (const Part& part : script.parts) {
        play_part(tx, part, ++number, random, attempt);
        if (script.irrevocable) tx.become_irrevocable();
      }
      if (script.throws) throw Deliberate{};
      attempt.body_ended = ++clock_;
    });
  } catch (const Deliberate&) {
    return;
  }
  history.back().committed = true;
  history.back().ended = ++clock_;
}

// Every result is dated to the start of the body, so the checker must find one moment before that.
void Experiment::play_snapshot(unsigned calls, std::size_t thread, Random& random, History& history) {
  Attempt& attempt = history.emplace_back(Attempt{thread, ++clock_});
  snapshot([&](Txn& tx) {
    std::uint64_t date = clock_.fetch_add(calls);
    while (attempt.events.size() < calls) {
      const std::size_t object = random.below(subjects_.size());
      Call call = specifications_[object].random_call(random);
      if (!never_changes(call.op)) continue;
      const Value result = subjects_[object]->perform(tx, call);
      attempt.events.push_back({object, call, result, ++date, 0});
    }
  });
}

void Experiment::play_part(Txn& tx, const Part& part, unsigned number, Random& random, Attempt& attempt) {
  const auto calls = [&](Txn& inner) {
    const bool undone = part.style == Part::Style::throws || part.style == Part::Style::retries;
    for (auto [object, call] : part.calls) {
      const Value result = subjects_[object]->perform(inner, call);
      attempt.events.push_back({object, call, result, ++clock_, undone ? number : 0});
      // With fewer cores than threads, transactions this short would otherwise hardly ever overlap.
      if (!detail::hooks::simulated && concurrent_ && random.one_in(4)) std::this_thread::yield();
    }
    if (part.style == Part::Style::throws) throw Deliberate{};
    if (part.style == Part::Style::retries) inner.retry();
  };
  if (part.style == Part::Style::plain) return calls(tx);
  if (part.style == Part::Style::retries) return or_else(tx, calls, [](Txn& /*tx*/) {});
  try {
    atomically(calls);
  } catch (const Deliberate&) {
    return;
  }
}

}  // namespace proust::testing::PROUST_BUILD
