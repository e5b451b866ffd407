#pragma once

#include <cstddef>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

// Each move of the horizon checks all that the attempt has used, which unchecked would be quadratic. This
// counts those checks, and says when a way to avoid further ones has become the cheaper choice.
class ValidationBudget {
 public:
  void spend(std::size_t checks) noexcept { spent_ += checks; }

  // Whether to ask every author how far it has got. That covers all past commits in one move.
  bool take_survey(std::size_t authors) noexcept {
    if (spent_ - spent_at_survey_ < hooks::threshold(512 + 4 * authors)) return false;
    spent_at_survey_ = spent_;
    return true;
  }

  // Whether to hold everything, since new commits keep coming.
  [[nodiscard]] bool exhausted(std::size_t locations) const noexcept {
    return spent_ > hooks::threshold(65536 + 16 * locations);
  }

  void reset() noexcept { spent_ = spent_at_survey_ = 0; }

 private:
  std::size_t spent_ = 0;
  std::size_t spent_at_survey_ = 0;
};

}  // namespace proust::PROUST_BUILD::detail
