#include "synth/search/trials.hpp"

#include <algorithm>
#include <random>
#include <set>

#include "verifier/workload/call_source.hpp"

namespace proust::synth {
namespace {

using verify::Call;
using verify::Values;

constexpr std::int64_t few_keys = 5;
constexpr std::size_t many_keys = 64;
constexpr std::size_t most_pairs = 8000;
constexpr std::size_t pairs_per_method_pair = 400;
constexpr std::size_t pairs_per_state = 4;
constexpr std::size_t states_per_run = 16;
constexpr std::size_t most_effort = 15'000'000;  // In the steps of Executor::effort.

class Trials {
 public:
  Trials(const verify::Model& model, const Space& space, const verify::Sample& sample,
         verify::Guarantee guarantee)
      : model_(model), space_(space), sample_(sample), guarantee_(guarantee), executor_(model) {
    executor_.set_constants(sample.constants());
    for (std::size_t m = 0; m < space.methods.size(); ++m) {
      terms_.push_back(view_terms(space.methods[m]));
      views_results_.push_back(views_results(model, space, m));
    }
  }

  std::vector<Lesson> run(const Demand& demand) && {
    for (const auto& [first, second] : demand.clashes) {
      if (executor_.effort() > most_effort / 10) break;
      try_pair(*first->state, first->call, second->call);
      try_pair(*first->state, second->call, first->call);
    }
    verify::Workload narrow = sample_.workload();
    narrow.keys.high = std::min(narrow.keys.high, narrow.keys.low + few_keys - 1);
    for (auto& ranges : narrow.arguments) {
      for (std::optional<verify::KeyRange>& range : ranges) {
        if (range && range->size() > many_keys) range->high = range->low + few_keys - 1;
      }
    }
    narrow.mix.assign(narrow.mix.size(), 1 / static_cast<double>(narrow.mix.size()));
    verify::CallSource source(model_, narrow, 0);
    Values state;
    Call last = source.call_of(0);  // That changed the state.
    const std::size_t pairs = std::min(most_pairs, pairs_per_method_pair * terms_.size() * terms_.size());
    const std::size_t steps = pairs / pairs_per_state;
    for (std::size_t step = 0; step < steps && executor_.effort() < most_effort; ++step) {
      // Short runs show an object that is nearly empty, and the last, long one shows it well filled.
      if (step % states_per_run == 0 && step <= steps / 3) state = sample_.start().state;
      for (std::size_t i = 0; i < pairs_per_state; ++i) {
        const Call first = echoing(last, source.call_from(narrow.mix));
        try_pair(state, first, echoing(first, source.call_from(narrow.mix)));
      }
      const Call next = echoing(last, source.call_from(narrow.mix));
      std::optional<verify::Outcome> outcome = executor_.run(state, next);
      if (!outcome || outcome->state == state) continue;
      state = std::move(outcome->state);
      last = next;
    }
    return std::move(lessons_);
  }

 private:
  // Calls with several arguments seldom bear on each other by chance, so most take some from an `earlier`
  // one.
  Call echoing(const Call& earlier, Call call) {
    const Terms& given = model_.methods[earlier.method].args;
    const std::size_t thirds = random_() % 3;
    for (std::size_t a = 0; a < call.args.size(); ++a) {
      const auto namesake = std::ranges::find(given, model_.methods[call.method].args[a]);
      if (namesake != given.end() && random_() % 3 < thirds)
        call.args[a] = earlier.args[static_cast<std::size_t>(namesake - given.begin())];
    }
    return call;
  }

  // Of a call that has been run in this state before.
  View view(const Values& state, const Call& call) {
    const Values results =
        views_results_[call.method] ? executor_.run(state, call).value().results : Values();
    return view_from(space_, call.method, executor_.evaluate(terms_[call.method], state, call, results));
  }

  void try_pair(const Values& state, const Call& first, const Call& second) {
    const std::optional<bool> commutes = commute(executor_, state, first, second);
    if (!commutes || (*commutes && !includes(guarantee_, verify::Clause::stable))) return;
    Lesson lesson{*commutes ? verify::Clause::stable : verify::Clause::same_state,
                  view(state, first),
                  view(state, second),
                  view(executor_.run(state, first).value().state, second),
                  {}};
    if (*commutes && lesson.second == lesson.second_after_first) return;
    std::vector<std::uint64_t> shape{first.method, second.method, *commutes ? 1U : 0U};
    const std::array views{&lesson.first, &lesson.second, &lesson.second_after_first};
    for (const View* one : views) {
      shape.insert(shape.end(), one->valuation.begin(), one->valuation.end());
      for (const View* other : views) shape.push_back(key_order(space_, *one, *other, 0));
    }
    if (!shapes_.insert(shape).second) return;
    lesson.story = story_of(model_, lesson.clause, state, first, second);
    lessons_.push_back(std::move(lesson));
  }

  const verify::Model& model_;
  const Space& space_;
  const verify::Sample& sample_;
  verify::Guarantee guarantee_;
  verify::Executor executor_;
  std::minstd_rand random_;
  std::vector<Terms> terms_;
  std::vector<bool> views_results_;
  std::set<std::vector<std::uint64_t>> shapes_;
  std::vector<Lesson> lessons_;
};

}  // namespace

std::vector<Lesson> run_trials(const verify::Model& model, const Space& space, const verify::Sample& sample,
                               const Demand& demand, verify::Guarantee guarantee) {
  return Trials(model, space, sample, guarantee).run(demand);
}

}  // namespace proust::synth
