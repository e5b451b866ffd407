// What one object has handed out, used with another.
#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <new>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

using Handout = std::function<std::optional<std::string_view>(Txn&)>;
using Lookup = std::function<void(Txn&, std::string_view)>;

// How often a lookup gets through with a view whose text another thread has removed and freed.
int lookups_after_free(std::unique_ptr<std::string> text, const Handout& look, const Handout& remove,
                       const Lookup& lookup) {
  int lookups = 0;
  atomically([&](Txn& tx) {
    const std::optional<std::string_view> view = look(tx);
    if (!view) return;
    commit_elsewhere([&](Txn& other) { remove(other); });
    text.reset();
    lookup(tx, *view);
    ++lookups;
  });
  return lookups;
}

}  // namespace

TEST_CASE("a view from a queue is not looked up after another thread has removed and freed it") {
  const Map<std::string, int> hashed{{"a name too long to be stored in place", 1}};
  const OrderedMap<std::string, int> ordered{{"a name too long to be stored in place", 1}};
  const std::array<Lookup, 5> lookups{
      [&](Txn& tx, std::string_view name) { std::ignore = hashed.get(tx, name); },
      [&](Txn& tx, std::string_view name) { std::ignore = hashed.contains(tx, name); },
      [&](Txn& tx, std::string_view name) { std::ignore = ordered.get(tx, name); },
      [&](Txn& tx, std::string_view name) { std::ignore = ordered.upper_bound(tx, name); },
      [&](Txn& tx, std::string_view name) {
        ordered.for_range(tx, name, "z", [](auto& /*key*/, int /*value*/) {});
      }};
  auto text = std::make_unique<std::string>("a name too long to be stored in place");
  PriorityQueue<std::string_view> heap{std::string_view(*text)};
  Queue<std::string_view> queue{std::string_view(*text)};
  const Handout remove_min = [&](Txn& tx) { return heap.remove_min(tx); };
  const Handout pop = [&](Txn& tx) { return queue.try_pop(tx); };
  const std::array<Handout, 3> looks{remove_min, pop, [&](Txn& tx) { return queue.front(tx); }};

  const std::size_t source = GENERATE(0U, 1U, 2U);
  const Lookup& lookup = lookups.at(GENERATE(0U, 1U, 2U, 3U, 4U));
  CHECK(lookups_after_free(std::move(text), looks.at(source), source == 0 ? remove_min : pop, lookup) == 0);
}

TEST_CASE("an object may take the place of one that lent to the same attempt") {
  using Lending = Map<std::string_view, int>;
  using Next = Map<int, int>;
  alignas(128) std::array<std::byte, sizeof(Lending) + sizeof(Next)> room{};
  for (std::size_t offset = 0; offset < sizeof(Lending); offset += alignof(Next)) {
    atomically([&](Txn& tx) {
      auto* lending = ::new (room.data()) Lending;
      lending->put(tx, "a", 1);
      std::destroy_at(lending);
      auto* next = ::new (room.data() + offset) Next;
      next->put(tx, 1, 2);
      CHECK(next->size(tx) == 1);
      std::destroy_at(next);
    });
  }
}

}  // namespace proust::testing
