// A transactional wrapper for the model "stock". proust-synth wrote this as a starting point: fill in each
// TODO, then test it against the model with `proust-synth --emit test`.
//
// A look reads the object, in one atomic observation, and changes nothing. It says what the call will return.
// An edit is the call's effect. Calls that commute with it may run between the look, the edit and its inverse.
#pragma once

#include <cstdint>
#include <proust/proust.hpp>
#include <proust/wrap/observed.hpp>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>

#include "shelves.hpp"
#include "stock_table.hpp"

namespace stock_tx {

template <class T = void>
[[noreturn]] T todo(const char* what) {
  throw std::logic_error(std::string("not written yet: ") + what);
}

using Base = Shelves;

using Table = proust::tables::stock_table;
// The first is the default, and the test runs all. Eager needs the inverses, and Lazy an atomic snapshot().
using Strategies = std::tuple<proust::Eager>;

// What a table may ask of a look. A look need not set what its method's rows do not use.
struct Observers {
  proust::Observed<std::int64_t(std::int64_t)> shelf;
};

struct Nothing {};

template <class Result>
struct Seen : Observers {
  Result result{};
};

struct RestockEdit {
  void apply([[maybe_unused]] auto& base) const { base.add(item, 1); }
  void undo([[maybe_unused]] Base& base) const { base.add(item, -1); }

  std::int64_t item;
};

struct TakeEdit {
  void apply([[maybe_unused]] auto& base) const { base.add(item, result ? -1 : 0); }
  void undo([[maybe_unused]] Base& base) const { base.add(item, result ? 1 : 0); }

  std::int64_t item;
  bool result;
};

template <class Conflicts = Table, proust::LockPolicy Locking = proust::Optimistic,
          proust::UpdateStrategy Updates = std::tuple_element_t<0, Strategies>>
class Wrapper {
 public:
  // The arguments are those of Base's constructor.
  template <class... Args>
  explicit Wrapper(Args&&... args) : object_(std::forward<Args>(args)...) {}

  void restock(proust::Txn& tx, std::int64_t item) {
    const auto look = [&]([[maybe_unused]] const auto& base) {
      Seen<Nothing> seen;
      seen.shelf.set(item, base.count(item));
      return seen;
    };
    const auto edit = [&](const auto&) { return RestockEdit{item}; };
    object_.template update<"restock">(tx, look, edit, item);
  }

  bool take(proust::Txn& tx, std::int64_t item) {
    const auto look = [&]([[maybe_unused]] const auto& base) {
      Seen<bool> seen;
      seen.shelf.set(item, base.count(item));
      seen.result = seen.shelf(item) > 0;
      return seen;
    };
    const auto edit = [&](const auto& seen) { return TakeEdit{item, seen.result}; };
    return object_.template update<"take">(tx, look, edit, item).result;
  }

  std::int64_t available(proust::Txn& tx, std::int64_t item) const {
    const auto look = [&]([[maybe_unused]] const auto& base) {
      Seen<std::int64_t> seen;
      seen.shelf.set(item, base.count(item));
      seen.result = seen.shelf(item);
      return seen;
    };
    return object_.template read<"available">(tx, look, item).result;
  }

 private:
  proust::Object<Conflicts, Base, Locking, Updates> object_;
};

}  // namespace stock_tx
