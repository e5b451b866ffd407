#pragma once

#include <functional>
#include <memory>

#include "verifier/smt/solver/decider.hpp"

namespace proust::smt {

/// The number of cores that this process may run on.
std::size_t usable_cores();

/// Threads that each keep a Decider. A task's number fixes its thread, because what a solver has seen before
/// shapes its models, and the same input must give the same output.
class Pool {
 public:
  using Task = std::function<void(std::size_t number, Decider&)>;

  Pool(const std::vector<Backend>& backends, std::size_t threads);
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool();

  /// Runs tasks 0 to count-1 and waits for them. Rethrows the exception of the lowest task that threw.
  void for_each(std::size_t count, const Task& task);
  /// For the calling thread, between calls of `for_each`.
  Decider& decider();
  /// Of all the threads' solvers. Between calls of `for_each`.
  Versions versions(Deadline deadline);

 private:
  class Lane;
  std::vector<std::unique_ptr<Lane>> lanes_;
};

}  // namespace proust::smt
