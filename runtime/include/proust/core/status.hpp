#pragma once

#include <cstdint>

#include "proust/core/errors.hpp"
#include "proust/core/statistics.hpp"
#include "proust/support/machine.hpp"

namespace proust::PROUST_BUILD::detail {

// Unwinds the body of an attempt. It is no std::exception, so that ordinary handlers let it pass.
struct Unwind {};

enum class Phase : std::uint8_t {
  idle,
  running,
  viewing,    // it is a snapshot
  doomed,     // Unwind was thrown; the attempt stays doomed even if the body swallows it
  suspended,  // its thread is running an independent transaction
  finishing,  // committing or rolling back, or running hooks and destructors
};

[[noreturn, gnu::noinline]] inline void refuse_update_in_snapshot() {
  throw UsageError("proust: a snapshot can only read; it cannot update or retry");
}

struct Status {
  Phase phase = Phase::idle;
  AbortCause cause = AbortCause::stale;
  // Most transactions leave only claims and edits to clear up. Whoever leaves anything else sets this.
  bool eventful = false;

  [[noreturn]] PROUST_INLINE void unwind(AbortCause reason) {
    phase = Phase::doomed;
    cause = reason;
    throw Unwind{};
  }

  void expect_running() const {
    if (phase != Phase::running) [[unlikely]]
      refuse();
  }

  // For what a snapshot may do too.
  void expect_in_body() const {
    if (phase != Phase::running && phase != Phase::viewing) [[unlikely]]
      refuse();
  }

 private:
  [[noreturn, gnu::noinline]] void refuse() const {
    if (opaque(this)->phase == Phase::doomed) throw Unwind{};
    if (phase == Phase::viewing) refuse_update_in_snapshot();
    throw UsageError("proust: a Txn was used outside the body of its transaction");
  }
};

}  // namespace proust::PROUST_BUILD::detail
