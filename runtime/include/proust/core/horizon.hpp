// Time without a global clock. Each thread numbers the stamps it writes, and remembers the highest stamp it
// has seen from each other thread.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD::detail {

using Stamp = std::uint64_t;  // the author in the high bits, its serial number in the low bits
using Author = std::uint32_t;

inline constexpr unsigned serial_bits = 44;
inline constexpr Author system_author = 0;                // of the stamps that no transaction wrote
inline constexpr Stamp beyond_every_horizon = ~Stamp{0};  // its author is never handed out

constexpr Author author_of(Stamp stamp) { return static_cast<Author>(stamp >> serial_bits); }

// A thread writes its stamps in order, after all the changes they announce. So a stamp within the horizon,
// and every stamp it replaced, was written before the horizon last moved.
class Horizon {
 public:
  explicit Horizon(Author self) { sign_as(self); }

  [[nodiscard]] bool covers(Stamp stamp) const noexcept {
    const std::size_t author = author_of(stamp);
    return author < authors_ && stamp <= latest_[author];
  }

  void extend_to(Stamp stamp) {
    make_room_for(author_of(stamp));
    Stamp& latest = latest_[author_of(stamp)];
    latest = std::max(latest, stamp);
  }

  [[nodiscard]] Author self() const noexcept { return author_of(last_written_); }
  [[nodiscard]] Stamp last_written() const noexcept { return last_written_; }
  Stamp next_stamp() noexcept { return ++last_written_; }

  // Half of the serial numbers are gone: time to sign as someone else. No one commit can use up the rest.
  [[nodiscard]] bool running_out() const noexcept { return (last_written_ >> (serial_bits - 1) & 1U) != 0; }

  void sign_as(Author self) {
    make_room_for(self);
    latest_[self] = std::numeric_limits<Stamp>::max();
    last_written_ = Stamp{self} << serial_bits;
  }

 private:
  void make_room_for(Author author) {
    if (author < authors_) return;
    latest_.resize((std::size_t{author} + 16) & ~std::size_t{15});
    authors_ = latest_.size();
  }

  std::vector<Stamp> latest_;
  std::size_t authors_ = 0;
  Stamp last_written_ = 0;
};

}  // namespace proust::PROUST_BUILD::detail
