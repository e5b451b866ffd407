#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "verifier/cli/common.hpp"

namespace proust::cli {

/// Makes a time limit hard for the program's own work, which unlike a solver cannot be killed by itself:
/// shortly after the deadline, it prints the best answer so far and ends the process.
class Watchdog {
 public:
  struct Answer {
    Exit status = Exit::undecided;
    std::string output;  ///< For standard output.
    std::string log;     ///< For standard error.
    std::string file{};  ///< Takes `output` in place of standard output.
    std::string page{};  ///< For the file that --report names.
  };

  Watchdog(const CommonOptions& options, Deadline deadline);

  /// There is no answer yet; a time-out will name `activity`, such as "reading the model".
  void note(const std::string& activity);
  void fall_back_on(Answer answer);
  /// Call this before printing a result.
  void disarm();

 private:
  void watch(const std::stop_token& stop, Deadline deadline);

  const CommonOptions& options_;
  std::mutex mutex_;
  Answer answer_;
  std::jthread thread_;
};

}  // namespace proust::cli
