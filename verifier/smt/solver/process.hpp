#pragma once

#include <sys/types.h>

#include <stdexcept>
#include <string>
#include <vector>

#include "verifier/base/deadline.hpp"

namespace proust::smt {

/// A solver gave no answer: it ran out of time, died, or refused the query. The message says which.
class SolverFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class SolverTimeout : public SolverFailure {
 public:
  SolverTimeout() : SolverFailure("timed out") {}
};

/// A child process that answers requests on its standard streams. It is killed when this object goes, and
/// when the thread that made it ends, so it cannot outlive the program however that stops.
class Process {
 public:
  /// `command` starts with the program's path.
  explicit Process(const std::vector<std::string>& command);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  /// Sends `request` and returns the output before the line that holds `marker`. Throws SolverFailure.
  std::string exchange(std::string_view request, std::string_view marker, Deadline deadline);

 private:
  [[noreturn]] void report_end(const std::string& output);

  pid_t pid_ = -1;
  int socket_ = -1;
};

/// The path of `program` on PATH; empty if there is none.
std::string find_program(const std::string& program);

}  // namespace proust::smt
