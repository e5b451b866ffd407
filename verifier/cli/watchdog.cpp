#include "verifier/cli/watchdog.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>

#include "verifier/base/output.hpp"
#include "verifier/html/page.hpp"

namespace proust::cli {

Watchdog::Watchdog(const CommonOptions& options, Deadline deadline) : options_(options) {
  note("starting");
  thread_ = std::jthread([this, deadline](const std::stop_token& stop) { watch(stop, deadline); });
}

void Watchdog::note(const std::string& activity) {
  const std::string message = fmt::format("error: timed out after {} s while {}; the verdict is undecided",
                                          options_.timeout_seconds, activity);
  fall_back_on({Exit::undecided,
                options_.json ? failure_json(Exit::undecided, message) : "",
                message + '\n',
                {},
                html::notice_page("undecided", message)});
}

void Watchdog::fall_back_on(Answer answer) {
  const std::scoped_lock lock(mutex_);
  answer_ = std::move(answer);
}

void Watchdog::disarm() { thread_ = {}; }

void Watchdog::watch(const std::stop_token& stop, Deadline deadline) {
  // Work that heeds the deadline gets this long to wind up and give a fuller report.
  constexpr Deadline::Seconds grace{0.5};
  std::unique_lock lock(mutex_);
  std::condition_variable_any().wait_for(lock, stop, deadline.remaining() + grace, [] { return false; });
  if (stop.stop_requested()) return;
  std::fwrite(answer_.log.data(), 1, answer_.log.size(), stderr);
  try {
    write_output(answer_.output, answer_.file);
    if (!options_.report.empty()) write_output(answer_.page, options_.report);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    answer_.status = Exit::undecided;
  }
  std::_Exit(static_cast<int>(answer_.status));  // The solvers die with their parent.
}

}  // namespace proust::cli
