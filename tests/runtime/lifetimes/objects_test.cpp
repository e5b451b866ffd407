// Objects that are destroyed while an attempt that has used them is still under way.
#include <algorithm>
#include <memory>
#include <optional>
#include <string>

#include "support/overlap.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// Each can be increased by one, and read.
struct RefTally {
  void increase(Txn& tx) { ref.set(tx, ref.get(tx) + "x"); }
  std::size_t count(Txn& tx) const { return ref.get(tx).size(); }

  Ref<std::string> ref;
};

template <class AnyMap>
struct MapTally {
  void increase(Txn& tx) { map.put(tx, static_cast<int>(count(tx)), 1); }
  std::size_t count(Txn& tx) const { return map.size(tx); }

  AnyMap map;
};

struct CounterTally {
  void increase(Txn& tx) { counter.incr(tx); }
  std::size_t count(Txn& tx) const { return static_cast<std::size_t>(counter.value(tx)); }

  Counter<> counter;
};

template <class V>
using EagerMap = Map<int, V, tables::map_1025, HashMap<int, V>, Optimistic, Eager>;

struct Node {
  Ref<int> value;
  Ref<std::shared_ptr<Node>> next;
};

}  // namespace

TEMPLATE_TEST_CASE("an object may be destroyed in the body that uses it", "", RefTally, CounterTally,
                   (MapTally<Map<int, int>>), (MapTally<EagerMap<int>>), (MapTally<TrieMap<int, int>>)) {
  Ref<int> outside{0};
  const auto use_scratch = [&](Txn& tx) {
    const auto scratch = std::make_unique<TestType>();
    CHECK(scratch->count(tx) == 0);
    scratch->increase(tx);
    atomically(tx, [&](Txn& inner) { scratch->increase(inner); });
    CHECK(scratch->count(tx) == 2);
    outside.set(tx, 1);
  };

  SECTION("before a commit") {
    atomically(use_scratch);
    CHECK(read(outside) == 1);
  }
  SECTION("while holding everything") {
    irrevocably(use_scratch);
    CHECK(read(outside) == 1);
  }
  SECTION("before a rollback, nested or not") {
    const auto failing = [&](Txn& tx) {
      use_scratch(tx);
      throw Oops{};
    };
    CHECK_THROWS_AS(atomically(failing), Oops);
    atomically([&](Txn& tx) { CHECK_THROWS_AS(atomically(tx, failing), Oops); });
    CHECK(read(outside) == 0);
  }
  SECTION("by an independent transaction inside it") {
    atomically([&](Txn& tx) {
      auto scratch = std::make_unique<TestType>();
      scratch->increase(tx);
      independently([&](Txn& /*other*/) { scratch.reset(); });
      outside.set(tx, 1);
    });
    CHECK(read(outside) == 1);
  }
  SECTION("and its successor at the same address starts afresh") {
    std::optional<TestType> place;
    atomically([&](Txn& tx) {
      for (int round = 0; round < 150; ++round) {
        place.emplace().increase(tx);
        REQUIRE(place->count(tx) == 1);
      }
    });
    CHECK(atomically([&](Txn& tx) { return place->count(tx); }) == 1);
  }
  SECTION("and a rollback leaves its successor alone") {
    std::optional<TestType> place(std::in_place);
    const auto replace = [&](Txn& tx) {
      place->increase(tx);
      place->increase(tx);
      place.emplace();
      independently([&](Txn& other) { place->increase(other); });
      throw Oops{};
    };
    CHECK_THROWS_AS(atomically(replace), Oops);
    CHECK(atomically([&](Txn& tx) { return place->count(tx); }) == 1);
  }
  SECTION("and a change that the body had missed still aborts it") {
    auto shared = std::make_unique<TestType>();
    const unsigned attempts = atomically([&](Txn& tx) {
      if (shared) {
        CHECK(shared->count(tx) == 0);
        commit_elsewhere([&](Txn& other) {
          shared->increase(other);
          outside.set(other, 1);
        });
        shared.reset();
      }
      const int seen = outside.get(tx);  // outside CHECK, which would swallow the abort
      CHECK(seen == 1);
      return tx.attempt();
    });
    CHECK(attempts == 2);
  }
  SECTION("and then is nothing to wait for") {
    const auto wait = [](Txn& tx) {
      if (std::make_unique<TestType>()->count(tx) == 0) tx.retry();
    };
    CHECK_THROWS_AS(atomically(wait), UsageError);
  }
}

TEST_CASE("a node made in a body survives a retry and is linked once") {
  Ref<std::shared_ptr<Node>> head;
  Ref<bool> room{false};
  atomically([&](Txn& tx) {
    const auto node = std::make_shared<Node>();
    node->value.set(tx, 7);
    node->next.set(tx, head.get(tx));
    if (!room.get(tx)) {
      tx.on_abort([&] { commit_elsewhere([&](Txn& other) { room.set(other, true); }); });
      tx.retry();
    }
    head.set(tx, node);
  });
  CHECK(read(read(head)->value) == 7);
  CHECK(read(read(head)->next) == nullptr);
}

TEST_CASE("a rollback may itself destroy an object that it has yet to roll back") {
  EagerMap<std::shared_ptr<Node>> nodes;
  std::weak_ptr<Node> watcher;
  const auto body = [&](Txn& tx) {
    auto node = std::make_shared<Node>();
    watcher = node;
    node->value.set(tx, 1);
    nodes.put(tx, 0, std::move(node));
    throw Oops{};
  };
  CHECK_THROWS_AS(atomically(body), Oops);
  CHECK(watcher.expired());
}

TEST_CASE("destroying some of many Refs leaves the pending writes of the others") {
  std::vector<std::unique_ptr<Ref<std::size_t>>> refs(4000);
  atomically([&](Txn& tx) {
    for (std::size_t i = 0; i < refs.size(); ++i)
      (refs[i] = std::make_unique<Ref<std::size_t>>())->set(tx, i);
    for (std::size_t i = 0; i < refs.size(); i += 2) refs[i].reset();
    std::size_t wrong = 0;
    for (std::size_t i = 1; i < refs.size(); i += 2) wrong += refs[i]->get(tx) == i ? 0U : 1U;
    CHECK(wrong == 0);
  });
  CHECK(read(*refs.back()) == refs.size() - 1);
}

TEST_CASE("what tx.make returns lives until the attempt is over") {
  std::weak_ptr<Ref<int>> watcher;
  atomically([&](Txn& tx) {
    watcher = tx.make<Ref<int>>(5);
    CHECK(watcher.lock()->get(tx) == 5);
  });
  CHECK(watcher.expired());
}

TEST_CASE("the nodes that one transaction unlinks are destroyed one by one, not by recursion") {
  int depth = 0;
  int deepest = 0;
  int destroyed = 0;
  const auto destroy = [&](const Node* node) {
    deepest = std::max(deepest, ++depth);
    delete node;
    --depth;
    ++destroyed;
  };
  Ref<std::shared_ptr<Node>> head;
  for (int i = 0; i < 100; ++i) {
    const std::shared_ptr<Node> node(new Node, destroy);
    atomically([&](Txn& tx) { node->next.set(tx, head.exchange(tx, node)); });
  }
  atomically([&](Txn& tx) {
    while (const auto first = head.get(tx)) head.set(tx, first->next.get(tx));
  });
  CHECK(destroyed == 100);
  CHECK(deepest == 1);
}

}  // namespace proust::testing
