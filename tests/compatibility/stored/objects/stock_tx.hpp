// Shelves in transactions: what `proust-synth stock.smt2 --emit wrapper` prints, with the holes filled.
#pragma once

#include <cstdint>
#include <proust/proust.hpp>
#include <proust/wrap/observed.hpp>
#include <tuple>

#include "shelves.hpp"
#include "stock_table.hpp"

namespace stock_tx {

using Base = Shelves;
using Table = proust::tables::stock_table;
using Strategies = std::tuple<proust::Eager>;

struct Observers {
  proust::Observed<std::int64_t(std::int64_t)> shelf;
};

struct Nothing {};

template <class Result>
struct Seen : Observers {
  Result result{};
};

struct RestockEdit {
  void apply(auto& base) const { base.add(item, 1); }
  void undo(Base& base) const { base.add(item, -1); }

  std::int64_t item;
};

struct TakeEdit {
  void apply(auto& base) const { base.add(item, result ? -1 : 0); }
  void undo(Base& base) const { base.add(item, result ? 1 : 0); }

  std::int64_t item;
  bool result;
};

template <class Conflicts = Table, proust::LockPolicy Locking = proust::Optimistic,
          proust::UpdateStrategy Updates = std::tuple_element_t<0, Strategies>>
class Wrapper {
 public:
  void restock(proust::Txn& tx, std::int64_t item) {
    const auto look = [&](const auto& base) {
      Seen<Nothing> seen;
      seen.shelf.set(item, base.count(item));
      return seen;
    };
    const auto edit = [&](const auto&) { return RestockEdit{item}; };
    object_.template update<"restock">(tx, look, edit, item);
  }

  bool take(proust::Txn& tx, std::int64_t item) {
    const auto look = [&](const auto& base) {
      Seen<bool> seen;
      seen.shelf.set(item, base.count(item));
      seen.result = seen.shelf(item) > 0;
      return seen;
    };
    const auto edit = [&](const auto& seen) { return TakeEdit{item, seen.result}; };
    return object_.template update<"take">(tx, look, edit, item).result;
  }

  std::int64_t available(proust::Txn& tx, std::int64_t item) const {
    const auto look = [&](const auto& base) {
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
