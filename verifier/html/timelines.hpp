#pragma once

#include "verifier/html/markup.hpp"
#include "verifier/schedule/schedule.hpp"

// The evidence against a table, with time running down the page.
namespace proust::html {

/// The two orders side by side, with what differs marked, and the footprints.
Html counterexample_timeline(const verify::Model& model, const verify::Counterexample& example);
/// A lane for each transaction, then what each serial order gives instead.
Html schedule_timeline(const verify::Model& model, const verify::Schedule& schedule);

}  // namespace proust::html
