#pragma once

#include "verifier/check/table_check.hpp"
#include "verifier/schedule/schedule.hpp"

namespace proust::verify {

/// Looks near the counterexamples in `result` for the shortest lazy and eager schedules that misbehave.
ScheduleSearch search_schedules(const Model& model, const Table& table, const TableResult& result,
                                smt::Decider& decider, Deadline deadline);

}  // namespace proust::verify
