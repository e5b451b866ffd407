#include "testing/subjects/experiment.hpp"

#include <utility>

#include "testing/schedule/scheduler.hpp"

namespace proust::testing::PROUST_BUILD {

using conformance::PartStyle;

Experiment::Experiment()
    : recorder_([this](Txn& tx, Event& event) {
        event.result = subjects_[event.object]->perform(tx, event.call);
      }) {}

void Experiment::add(std::unique_ptr<Subject> subject, Specification specification) {
  subjects_.push_back(std::move(subject));
  specifications_.push_back(std::move(specification));
}

Judgement Experiment::run(Shape shape, std::uint64_t seed) {
  std::vector<std::vector<Script>> lists(shape.threads);
  for (std::size_t thread = 0; thread < shape.threads; ++thread) {
    Random random(seed * 1000 + thread);
    while (lists[thread].size() < shape.transactions) {
      lists[thread].push_back(shape.snapshots && random.one_in(3) ? random_snapshot(random, shape)
                                                                  : random_script(random, shape));
    }
  }
  recorder_.run(lists, [&](std::size_t threads, const conformance::OnThread& body) {
    if constexpr (detail::hooks::simulated) {
      Scheduler::run(Scheduler::Policy::erratic, seed, threads, body);
    } else {
      conformance::run_together(threads, body);
    }
  });

  Script audit{{Script::Part{}}};
  for (std::size_t object = 0; object < subjects_.size(); ++object) {
    for (const Call& call : specifications_[object].audit) audit.parts[0].steps.push_back({{object, call}});
  }
  recorder_.run({{audit}}, [](std::size_t /*threads*/, const conformance::OnThread& body) { body(0); });
  return check_opacity(history(), specifications_);
}

Experiment::Script::Step Experiment::random_step(Random& random, Shape shape) const {
  const std::size_t object = random.below(subjects_.size());
  return {{object, specifications_[object].random_call(random)},
          !detail::hooks::simulated && shape.threads > 1 && random.one_in(4)};
}

Experiment::Script Experiment::random_script(Random& random, Shape shape) const {
  Script script{{}, random.one_in(12), random.one_in(24)};
  for (unsigned calls = 1 + random.below(shape.most_calls); calls > 0; --calls) {
    if (script.parts.empty() || random.one_in(1 + shape.most_calls / 3))
      script.parts.push_back(
          {random.one_in(5) ? static_cast<PartStyle>(1 + random.below(3)) : PartStyle::plain});
    script.parts.back().steps.push_back(random_step(random, shape));
  }
  return script;
}

Experiment::Script Experiment::random_snapshot(Random& random, Shape shape) const {
  Script::Part reads;
  while (reads.steps.size() < std::size_t{2} * shape.most_calls) {
    const Script::Step step = random_step(random, shape);
    if (never_changes(step.event.call.op)) reads.steps.push_back(step);
  }
  return {.parts = {reads}, .is_snapshot = true};
}

}  // namespace proust::testing::PROUST_BUILD
