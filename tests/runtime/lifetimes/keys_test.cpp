// Each key's text is freed at the first moment that a program may free it, so the sanitizer sees any later
// use.
#include <map>
#include <unordered_map>

#include "support/names.hpp"
#include "support/overlap.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

Payload text(std::string name) { return std::make_shared<const std::string>(std::move(name)); }

std::string spelling(Names& names, Txn& tx) {
  std::string all;
  for (const auto& entry : names.entries(tx)) all += entry.first;
  return all;
}

std::string spelling(Names& names) {
  return atomically([&](Txn& tx) { return spelling(names, tx); });
}

void roll_back(const Body& body) {
  const auto failing = [&](Txn& tx) {
    body(tx);
    throw Oops{};
  };
  REQUIRE_THROWS_AS(atomically(failing), Oops);
}

// Runs random calls and nested parts beside a std::unordered_map.
class RandomCalls {
 public:
  RandomCalls(const NamesVariant& variant, std::uint64_t seed)
      : names_(variant.make()), is_map_(variant.is_map), random_(seed) {}

  void transaction() {
    part(0);
    std::erase_if(texts_, [&](const Payload& text) {
      return std::none_of(model_.begin(), model_.end(),
                          [&](const auto& entry) { return entry.first.data() == text->data(); });
    });
    atomically([&](Txn& tx) { compare(tx); });
  }

 private:
  void part(int depth) {
    const auto saved = model_;
    const std::size_t older_texts = texts_.size();
    try {
      atomically([&](Txn& tx) {
        for (int calls = random_.below(10); calls > 0; --calls) {
          depth < 3 && random_.one_in(6) ? part(depth + 1) : call(tx);
        }
        if (random_.one_in(3)) throw Oops{};
      });
    } catch (const Oops&) {
      model_ = saved;
      texts_.resize(older_texts);
    }
  }

  void call(Txn& tx) {
    const Payload name = text({"aAbB"[random_.below(4)], "xXyYzZ?"[random_.below(7)]});
    const bool present = model_.contains(*name);
    const int choice = random_.below(40);
    if (choice < 18) {
      const Payload payload = is_map_ ? text("payload") : nullptr;
      REQUIRE(names_->put(tx, *name, payload) == present);
      model_[*name] = payload;
      if (!present) texts_.push_back(name);
    } else if (choice < 30) {
      REQUIRE(names_->remove(tx, *name) == present);
      model_.erase(*name);
    } else if (choice < 36) {
      REQUIRE(names_->contains(tx, *name) == present);
    } else if (choice < 39) {
      compare(tx);
    } else {
      names_->clear(tx);
      model_.clear();
    }
  }

  // By address: the very same key must be stored.
  void compare(Txn& tx) {
    const auto by_address = [](const auto& entries) {
      std::multimap<const void*, Payload> sorted;
      for (const auto& [name, payload] : entries) sorted.emplace(name.data(), payload);
      return sorted;
    };
    REQUIRE((by_address(names_->entries(tx)) == by_address(model_)));
    REQUIRE(names_->size(tx) == model_.size());
  }

  std::vector<Payload> texts_;
  std::unique_ptr<Names> names_;
  bool is_map_;
  Random random_;
  std::unordered_map<std::string_view, Payload, InitialHash, SameName> model_;
};

}  // namespace

TEST_CASE("random calls and rollbacks store the same keys as std::unordered_map") {
  const NamesVariant variant = GENERATE(from_range(names_variants()));
  INFO(variant.name);
  RandomCalls calls(variant, 1);
  for (int i = 0; i < 150; ++i) calls.transaction();
}

TEST_CASE("a stored key changes only by a committed remove and put") {
  const NamesVariant variant = GENERATE(from_range(names_variants()));
  INFO(variant.name);
  const auto names = variant.make();
  const Body respell = [&](Txn& tx) {
    names->remove(tx, "alice");
    names->put(tx, "ALICE", nullptr);
    CHECK(spelling(*names, tx) == "ALICE");
  };
  atomically([&](Txn& tx) { names->put(tx, "Alice", nullptr); });
  roll_back(respell);
  CHECK(spelling(*names) == "Alice");
  atomically([&](Txn& tx) {
    roll_back(respell);
    names->put(tx, "aLiCe", nullptr);
    CHECK(spelling(*names, tx) == "Alice");
  });
  CHECK(spelling(*names) == "Alice");
  atomically(respell);
  CHECK(spelling(*names) == "ALICE");
}

TEST_CASE("a key may be a view into its value") {
  const NamesVariant variant = GENERATE(from_range(names_variants()));
  if (!variant.is_map) return;
  INFO(variant.name);
  const auto names = variant.make();
  const Body replace_twice = [&](Txn& tx) {
    for (const char* name : {"Alice", "ALICE"}) {
      const Payload user = text(name);
      names->remove(tx, *user);
      names->put(tx, *user, user);
    }
  };
  atomically(replace_twice);
  roll_back(replace_twice);
  roll_back([&](Txn& tx) { names->clear(tx); });
  atomically(replace_twice);
  CHECK(atomically([&](Txn& tx) { return names->contains(tx, "alice"); }));
  CHECK(spelling(*names) == "ALICE");
}

TEST_CASE("a doomed attempt does not touch a key that another thread has removed and freed") {
  const NamesVariant variant = GENERATE(from_range(names_variants()));
  const bool by_clear = GENERATE(false, true);
  const bool scans = GENERATE(false, true);
  if (!variant.optimistic || (variant.eager && !scans)) return;  // the attempt would hold the key's location
  INFO(variant.name << ", clear " << by_clear << ", scan " << scans);
  const auto names = variant.make();
  const auto others = variant.make();
  Payload name = text("Alice");
  atomically([&](Txn& tx) { names->put(tx, *name, nullptr); });
  const unsigned attempts = atomically([&](Txn& tx) {
    if (!name) return tx.attempt();
    const std::string_view seen = scans ? names->entries(tx).front().first : "alice";
    if (!scans) names->remove(tx, seen);
    commit_elsewhere([&](Txn& t) { by_clear ? names->clear(t) : void(names->remove(t, "ALICE")); });
    name.reset();
    (scans ? others : names)->contains(tx, seen);
    return tx.attempt();
  });
  CHECK(attempts == 2);
}

TEST_CASE("threads free each key as soon as they have removed it") {
  const NamesVariant variant = GENERATE(from_range(names_variants()));
  INFO(variant.name);
  const auto names = variant.make();
  run_together(3, [&](std::size_t self) {
    const std::string mine{'a', static_cast<char>('a' + self)};
    for (int i = 0; i < 100; ++i) {
      const Payload name = text(mine);
      atomically([&](Txn& tx) { names->put(tx, *name, nullptr); });
      atomically([&](Txn& tx) {
        for (const auto& entry : names->entries(tx)) names->put(tx, entry.first, nullptr);
        names->remove(tx, mine);
      });
    }
  });
  CHECK(spelling(*names).empty());
}

}  // namespace proust::testing
