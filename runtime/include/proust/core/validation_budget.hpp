#pragma once

#include <cstddef>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// Each move of the horizon checks all that the attempt has used, which unchecked would be quadratic. This
// counts those checks, and says when a way to avoid further ones has become the cheaper choice.
class ValidationBudget {
 public:
  void spend(std::size_t checks) noexcept {
    spent_ += checks;
    since_survey_ += checks;
  }

  // Whether to ask every author how far it has got, before a move. Reading the last stamp that each has
  // finished writing is the same as having met it, so that covers all past commits at once. A move that
  // checks little may still cost much, since it outdates snapshots.
  bool take_survey(std::size_t authors) noexcept {
    since_survey_ += checks_in_a_move;
    if (since_survey_ < hooks::threshold(512 + 4 * authors)) return false;
    since_survey_ = 0;
    return true;
  }

  // Whether to hold everything, since new commits keep coming. The attempt then checks once more and makes
  // its further calls visible. Nothing can invalidate it after that, and writers to those locations wait.
  [[nodiscard]] bool exhausted(std::size_t locations) const noexcept {
    return spent_ > hooks::threshold(65536 + 16 * locations);
  }

  void reset() noexcept { spent_ = since_survey_ = 0; }

 private:
  static constexpr std::size_t checks_in_a_move = 32;

  std::size_t spent_ = 0;
  std::size_t since_survey_ = 0;
};

}  // namespace proust::PROUST_BUILD::detail
