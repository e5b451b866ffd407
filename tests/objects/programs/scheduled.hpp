// Validates generated objects under the deterministic scheduler, which switches threads at each shared
// access.
#pragma once

#define PROUST_HOOKS_HEADER "testing/sabotage/rules.hpp"

#include <cstdlib>
#include <map>
#include <proust/conformance/validation.hpp>
#include <proust/generated/engine.hpp>
#include <set>
#include <string_view>

#include "testing/schedule/scheduler.cpp"

inline void break_the_named_rule() {
  using proust::testing::Rule;
  const std::map<std::string_view, Rule> rules{{"confirm_reads", Rule::confirm_reads},
                                               {"validate_after_latches", Rule::validate_after_latches},
                                               {"doubt_old_traces", Rule::doubt_old_traces},
                                               {"replay_at_commit", Rule::replay_at_commit},
                                               {"cover_latches", Rule::cover_latches},
                                               {"stamp_slices", Rule::stamp_slices},

                                               {"close_shares", Rule::close_shares},
                                               {"keep_old_cells", Rule::keep_old_cells},
                                               {"list_removed_cells", Rule::list_removed_cells},
                                               {"replay_after_a_pin", Rule::replay_after_a_pin},
                                               {"doubt_old_pins", Rule::doubt_old_pins},
                                               {"show_every_change", Rule::show_every_change}};
  if (const char* name = std::getenv("BROKEN")) proust::testing::broken_rule = rules.at(name);
}

template <class Calls, class Sequential, class Object>
bool passes(std::string_view name, const proust::conformance::Workload& workload, std::size_t histories) {
  break_the_named_rule();
  std::uint64_t schedules = 0;
  const auto launch = [&schedules](std::size_t threads, const std::function<void(std::size_t)>& body) {
    using proust::testing::Scheduler;
    proust::detail::hooks::low_thresholds = ++schedules / 2 % 3 == 0;
    Scheduler::run(Scheduler::Policy::erratic, schedules, threads, body);
  };
  return proust::conformance::Validation<Calls, Sequential>(workload, {})
      .run(name, [] { return std::make_unique<Object>(); },
           {.histories = histories, .calls = 24, .launch = launch});
}
