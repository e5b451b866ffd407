// The choices that a transactional object takes as template arguments.
#pragma once

#include <concepts>

#include "proust/support/hooks.hpp"

namespace proust::PROUST_BUILD {

// Read-only calls write nothing shared and are validated; lazy updates hold their locations only at commit.
struct Optimistic {};
// Every call holds its locations from the call to the end of the transaction.
struct Pessimistic {};

// Updates change the wrapped object at once, and an abort runs their inverses.
struct Eager {};
// Updates go to a shadow copy and a log. The commit replays those that no later one has made redundant.
struct Lazy {};
// Like Lazy, but every logged update is replayed.
struct LazyUncombined {};

// A conflict aborts the attempt.
struct AbortOnConflict {};
// After a conflict, the object's calls are repeated, and the attempt aborts only if a result differs. This
// applies to objects that are optimistic and lazy.
struct CompareResults {};

// A base for what a look returns. `idle` says that the call changes nothing in this state, though its rows
// modify. No later call that commutes with it can alter that, so it logs no edit, and disturbs no one.
struct MayBeIdle {
  bool idle = false;
};

template <class T>
concept ConflictPolicy = std::same_as<T, AbortOnConflict> || std::same_as<T, CompareResults>;

template <class T>
concept LockPolicy = std::same_as<T, Optimistic> || std::same_as<T, Pessimistic>;

template <class T>
concept UpdateStrategy = std::same_as<T, Eager> || std::same_as<T, Lazy> || std::same_as<T, LazyUncombined>;

}  // namespace proust::PROUST_BUILD
