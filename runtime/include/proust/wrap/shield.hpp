// The borrower's side of a loan, which objects/loans.hpp explains.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <utility>

#include "proust/support/latch.hpp"
#include "proust/wrap/current_attempt.hpp"

namespace proust::PROUST_BUILD::detail {

// An attempt that has loans.
struct Borrower {
  static constexpr std::uint32_t any = ~std::uint32_t{0};

  // An object that gives its elements numbers can recall the loans of only some.
  void note(std::uint32_t number) noexcept {
    const std::size_t count = noted.load(std::memory_order_relaxed);
    if (count > numbers.size() || (count != 0 && numbers[count - 1] == number)) return;
    if (count < numbers.size()) numbers[count] = number;
    noted.store(count + 1, std::memory_order_release);
  }

  template <class Predicate>
  [[nodiscard]] bool may_have(const Predicate& is_removed) const noexcept {
    const std::size_t count = noted.load(std::memory_order_acquire);
    const auto matches = [&](std::uint32_t number) { return number == any || is_removed(number); };
    return count > numbers.size() || std::any_of(numbers.data(), numbers.data() + count, matches);
  }

  CurrentAttempt attempt;
  Latch latch{};  // held while the attempt runs user code on what it has borrowed
  bool recalled = false;
  std::atomic<std::size_t> noted{0};
  std::array<std::uint32_t, 32> numbers{};
};

// While this lives, so does all that the attempt has borrowed, from any object. Meanwhile the attempt must
// not wait for a location.
class Shield {
 public:
  explicit Shield(Txn& txn) {
    Transaction& tx = in_body(txn);
    if (Borrower* borrower = tx.borrower) {
      lock_ = std::unique_lock(borrower->latch);
      if (std::exchange(borrower->recalled, false)) tx.claims.validate();
    }
  }

 private:
  std::unique_lock<Latch> lock_;
};

}  // namespace proust::PROUST_BUILD::detail
