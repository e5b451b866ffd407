// Makes each allocation, hash, comparison, copy and move of each call throw in turn, while a container grows.
#include <functional>
#include <map>
#include <memory>

#include "proust/proust.hpp"
#include "support/allocations.hpp"
#include "testing/adapters.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

// Its move empties the source even if it then throws.
template <bool moves_fail>
struct Brittle {
  explicit Brittle(int initial) : number(initial) {}
  Brittle(const Brittle& other) : number(other.number) { maybe_fail(); }
  // NOLINTNEXTLINE(performance-noexcept-move-constructor,bugprone-exception-escape)
  Brittle(Brittle&& other) noexcept(!moves_fail) { *this = std::move(other); }
  Brittle& operator=(const Brittle&) = delete;
  // NOLINTNEXTLINE(performance-noexcept-move-constructor,bugprone-exception-escape)
  Brittle& operator=(Brittle&& other) noexcept(!moves_fail) {
    number = std::exchange(other.number, -1);
    if constexpr (moves_fail) maybe_fail();
    return *this;
  }
  ~Brittle() = default;

  explicit operator int() const { return number; }
  bool operator==(const Brittle& other) const {
    maybe_fail();
    return number == other.number;
  }

  int number = -1;
};

struct FailingHash {
  std::size_t operator()(const auto& key) const {
    maybe_fail();
    return static_cast<std::size_t>(static_cast<int>(key) / 2) * 2654435761U;
  }
};

using Contents = std::map<int, int>;

// One type for the sweep, so that it is compiled once. Zero stands for no value.
struct GrowingMap {
  std::function<void(int key, int value)> assign;
  std::function<int(int key)> get;
  std::function<Contents()> contents;
  std::function<std::size_t()> size;
};

template <template <class...> class Container, class T>
GrowingMap make_growing_map() {
  using Inner = Container<T, T, FailingHash>;
  std::shared_ptr<Inner> it;
  if constexpr (std::is_constructible_v<Inner, FailingHash, std::equal_to<T>, std::size_t>) {
    it = std::make_shared<Inner>(FailingHash(), std::equal_to<T>(), 8);
  } else {
    it = std::make_shared<Inner>();
  }
  const auto hash = [](int key) { return spread(FailingHash()(key)); };
  return {[=](int key, int value) {
            value == 0 ? void(it->erase(T(key), hash(key))) : void(it->put(T(key), hash(key), T(value)));
          },
          [=](int key) {
            int found = 0;
            it->find(T(key), hash(key), [&](const T& value) { found = static_cast<int>(value); });
            return found;
          },
          [=] {
            Contents all;
            it->for_each(
                [&](const T& key, const T& value) { all[static_cast<int>(key)] = static_cast<int>(value); });
            return all;
          },
          [=] { return it->size(); }};
}

// Repeats the call with a failure at each step in turn, until it succeeds.
void sweep_growth(const std::function<void()>& call, const std::function<bool()>& unchanged) {
  for (int step = 0;; ++step) {
    allocation_fuse() = {step};
    try {
      call();
      allocation_fuse() = {};
      return;
    } catch (const std::bad_alloc&) {
      allocation_fuse() = {};
      if (!unchanged()) FAIL("a failure at step " << step << " changed the container");
    }
  }
}

void grow_and_shrink(const GrowingMap& victim) {
  constexpr int keys = 270;  // TBB grows at 1 and at 255
  Contents expected;
  const auto assign = [&](int key, int value) {
    const int old = expected.contains(key) ? expected[key] : 0;
    const auto unchanged = [&] { return victim.get(key) == old && victim.size() == expected.size(); };
    sweep_growth([&] { victim.get(key / 2); }, unchanged);
    sweep_growth([&] { victim.assign(key, value); }, unchanged);
    value == 0 ? void(expected.erase(key)) : void(expected[key] = value);
  };
  for (const int value : {1, 2, 0}) {
    for (int key = 0; key < keys; ++key) assign(key, value);
    REQUIRE(victim.contents() == expected);
  }
}

}  // namespace

TEMPLATE_TEST_CASE("a container's call that fails changes nothing, also while it grows", "", int,
                   Brittle<false>, Brittle<true>) {
  const std::map<std::string, GrowingMap (*)()> containers{
      {"HashMap", make_growing_map<HashMap, TestType>},
      {"HashTrie", make_growing_map<HashTrie, TestType>},
#ifdef PROUST_HAS_TBB
      {"TbbMap", make_growing_map<TbbMap, TestType>},
#endif
#ifdef PROUST_HAS_CUCKOO
      {"CuckooMap", make_growing_map<CuckooMap, TestType>},
#endif
  };
  for (const auto& [name, make] : containers) {
    INFO(name);
    grow_and_shrink(make());
  }
}

#ifdef PROUST_HAS_CUCKOO
TEST_CASE("a small CuckooMap takes keys of any stride") {
  for (long stride = 1; stride < 1L << 50; stride *= 2) {
    CuckooMap<long, long> map({}, {}, 64);
    for (long key = 3L << 20; map.size() < 100; key += stride)
      map.put(key, spread(static_cast<std::size_t>(key)), 0);
  }
  SUCCEED();
}
#endif

}  // namespace proust::testing
