#pragma once

#include <cstdint>
#include <utility>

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
  std::uint8_t leftovers = 0;
  Phase interrupted = Phase::idle;  // while it is suspended

  // Most transactions leave only claims and edits to clear up. Whoever leaves a bell to ring or a block to
  // free notes a chore, and whoever leaves anything else an event.
  void note_chore() noexcept { leftovers |= 1U; }
  void note_event() noexcept { leftovers = 2; }
  [[nodiscard]] bool is_plain() const noexcept { return leftovers == 0; }
  [[nodiscard]] bool is_eventful() const noexcept { return leftovers > 1; }

  [[nodiscard]] bool has_body() const noexcept {
    return phase == Phase::running || phase == Phase::viewing || phase == Phase::doomed;
  }

  // Around a transaction that interrupts this one, whose body cannot go on meanwhile.
  void suspend() noexcept {
    if (has_body()) interrupted = std::exchange(phase, Phase::suspended);
  }
  void resume() noexcept {
    if (phase == Phase::suspended) phase = interrupted;
  }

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
