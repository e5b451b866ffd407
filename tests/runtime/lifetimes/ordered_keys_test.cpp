// Ordered keys that own nothing. Each text is freed at the first moment that a program may free it, so the
// sanitizer sees any later comparison.
#include <algorithm>
#include <array>
#include <atomic>
#include <cctype>
#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <thread>
#include <tuple>
#include <vector>

#include "support/overlap.hpp"
#include "testing/history/random.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

struct IgnoringCase {
  bool operator()(std::string_view a, std::string_view b) const {
    const auto less = [](char x, char y) { return std::tolower(x) < std::tolower(y); };
    return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end(), less);
  }
};

template <class Locking, class Updates>
using Directory = OrderedMap<std::string_view, int, IgnoringCase, Locking, Updates>;
using LazyDirectory = Directory<Optimistic, Lazy>;
using EagerDirectory = Directory<Optimistic, Eager>;

using OwnedText = std::unique_ptr<const std::string>;

// Too long to be kept inside the string.
OwnedText owned_text(char initial, int number) {
  return std::make_unique<const std::string>(initial + std::to_string(1000 + number) + " of the directory");
}

}  // namespace

TEMPLATE_TEST_CASE("random calls and rollbacks store the very keys that std::map stores", "", LazyDirectory,
                   EagerDirectory) {
  TestType directory;
  std::map<std::string_view, int, IgnoringCase> model;
  std::vector<OwnedText> texts;
  Random random(1);
  const auto call = [&](Txn& tx) {
    OwnedText name = owned_text(random.one_in(2) ? 'a' : 'A', random.below(200));
    if (random.one_in(3)) {
      REQUIRE(directory.remove(tx, *name).has_value() == (model.erase(*name) == 1));
    } else if (!directory.put(tx, *name, 0)) {
      REQUIRE(model.emplace(*name, 0).second);
      texts.push_back(std::move(name));
    }
  };
  const std::function<void(int)> part = [&](int depth) {
    const auto saved = model;
    const std::size_t older_texts = texts.size();
    try {
      atomically([&](Txn& tx) {
        for (int calls = random.below(12); calls > 0; --calls)
          depth < 3 && random.one_in(6) ? part(depth + 1) : call(tx);
        if (random.one_in(4)) throw Oops{};
      });
    } catch (const Oops&) {
      model = saved;
      texts.resize(older_texts);
    }
  };
  for (int round = 0; round < 120; ++round) {
    part(0);
    std::vector<const char*> stored;
    atomically(
        [&](Txn& tx) { directory.for_each(tx, [&](auto key, int) { stored.push_back(key.data()); }); });
    REQUIRE(std::equal(stored.begin(), stored.end(), model.begin(), model.end(),
                       [](const char* key, const auto& entry) { return key == entry.first.data(); }));
    std::erase_if(texts,
                  [&](const OwnedText& text) { return std::ranges::count(stored, text->data()) == 0; });
  }
}

TEST_CASE("a doomed attempt does not compare an ordered key that another thread has removed and freed") {
  enum Use { scan, reverse_scan, successor, result };
  const Use use = GENERATE(scan, reverse_scan, successor, result);
  LazyDirectory directory{{"a", 0}};
  OwnedText name = owned_text('b', 0);
  atomically([&](Txn& tx) { directory.put(tx, *name, 0); });
  const auto remove_elsewhere = [&] {
    commit_elsewhere([&](Txn& other) { directory.remove(other, *name); });
    name.reset();
  };
  const unsigned attempts = atomically([&](Txn& tx) {
    if (!name) return tx.attempt();
    if (use == scan) {
      directory.for_range(tx, "b", "c", [&](std::string_view /*key*/, int /*value*/) {
        directory.put(tx, "z", 0);  // so that the scan has to find its place again
        remove_elsewhere();
      });
      return tx.attempt();
    }
    if (use == reverse_scan) {
      directory.for_range_reverse(tx, "a", "c",
                                  [&](std::string_view /*key*/, int /*value*/) { remove_elsewhere(); });
      return tx.attempt();
    }
    if (use == successor) directory.remove(tx, "a");
    const std::string_view key = use == result ? directory.last(tx).value().first : "b1000";
    remove_elsewhere();
    std::ignore = directory.contains(tx, key);
    return tx.attempt();
  });
  CHECK(attempts == 2);
}

TEMPLATE_TEST_CASE("threads free each ordered key as soon as they have removed it", "", LazyDirectory,
                   EagerDirectory) {
  TestType directory;
  run_together(3, [&](std::size_t self) {
    std::array<OwnedText, 20> names;
    for (std::size_t i = 0; i < 400; ++i) {
      OwnedText& name = names[i % names.size()];
      if (name) atomically([&](Txn& tx) { directory.remove(tx, *name); });
      name = i < 380 ? owned_text('a', static_cast<int>(3 * (i % 50) + self)) : nullptr;
      if (!name) continue;
      atomically([&](Txn& tx) {
        directory.put(tx, *name, 0);
        if (const auto next = directory.upper_bound(tx, *name)) directory.put(tx, next->first, 1);
      });
    }
  });
  CHECK(atomically([&](Txn& tx) { return directory.empty(tx); }));
}

TEST_CASE("a commit waits for a search under way, also if its last removal was rolled back") {
  struct Pausing {
    bool operator()(std::string_view a, std::string_view b) const {
      if (b == "slow" && *stage == 0) {
        *stage = 1;
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
        *stage = 2;
      }
      return a < b;
    }
    std::atomic<int>* stage;
  };
  std::atomic<int> stage = 0;
  OrderedSet<std::string_view, Pausing> names({"a", "b", "c"}, Pausing{&stage});
  const std::jthread reader(
      [&] { atomically([&](Txn& tx) { return names.contains(tx, std::string_view("slow")); }); });
  await([&] { return stage != 0; });
  atomically([&](Txn& tx) {
    names.remove_range(tx, "a", "c");
    try {
      atomically(tx, [&](Txn& part) { names.clear(part), throw Oops{}; });
    } catch (const Oops&) {
    }
  });
  CHECK(stage == 2);
}

TEST_CASE("an ordered map's values end outside the commit, and the map may end inside a transaction") {
  Ref<int> ended;
  const auto tracked = [&] {
    return std::shared_ptr<int>(new int, [&](const int* value) {
      delete value;
      atomically([&](Txn& tx) { ended.set(tx, ended.get(tx) + 1); });
    });
  };
  auto map = std::make_unique<OrderedMap<int, std::shared_ptr<int>>>();
  for (int i = 0; i < 3; ++i) atomically([&](Txn& tx) { map->put(tx, 0, tracked()); });
  CHECK(read(ended) == 2);
  atomically([&](Txn& tx) {
    for (int key = 1; key < 100; ++key) map->put(tx, key, nullptr);
    map->remove(tx, 0);
    map.reset();
  });
  CHECK(read(ended) == 3);
}

}  // namespace proust::testing
