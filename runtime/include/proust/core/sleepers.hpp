#pragma once

#include <mutex>

#include "proust/core/location.hpp"
#include "proust/support/address_map.hpp"
#include "proust/support/roster.hpp"
#include "proust/support/signal.hpp"

namespace proust::PROUST_BUILD::detail {

// The transactions that called retry. Commits come here only when they release a watched location.
class Sleepers {
  struct Entry {
    const AddressMap<Access>& accesses;
    Signal signal{};
  };

 public:
  class Sleeper {
   public:
    // A commit to any of `accesses` from now on ends sleep(). While this object lives, the map may change
    // only under mutex().
    Sleeper(Sleepers& all, const AddressMap<Access>& accesses) noexcept
        : entry_{accesses}, member_(all.roster_, entry_) {
      for (const Access& access : accesses) access.key->state.fetch_or(Location::watched);
    }

    void sleep(Deadline deadline) noexcept { entry_.signal.wait(deadline); }

   private:
    Entry entry_;
    Roster<Entry>::Member member_;
  };

  // Whoever clears the flag after a sleeper has set it also finds that sleeper.
  [[gnu::noinline]] void wake_all_on(Location& location) noexcept {
    location.state.fetch_and(~Location::watched);
    roster_.for_each([&](Entry& sleeper) {
      if (sleeper.accesses.find(&location) != nullptr) sleeper.signal.raise();
    });
  }

  std::mutex& mutex() noexcept { return roster_.mutex(); }

  // For the child of a fork, where no other thread exists.
  void reset() noexcept { roster_.disband(); }

 private:
  Roster<Entry> roster_;
};

}  // namespace proust::PROUST_BUILD::detail
