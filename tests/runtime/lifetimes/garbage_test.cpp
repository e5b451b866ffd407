// When what has been replaced or removed is destroyed, and who waits for whom.
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <deque>
#include <memory>
#include <numeric>
#include <optional>
#include <vector>

#include "support/stalls.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing {
namespace {

void overwrite(auto& mortals, long key, long times) {
  for (long i = 1; i <= times; ++i) atomically([&](Txn& tx) { mortals.set(tx, key, i); });
}

long look_up(const auto& mortals, long key) {
  return atomically([&](Txn& tx) { return mortals.get(tx, key); });
}

// Takes turns with a thread that looks up the other key, until old values are left over. That thread stays.
class BusySpell {
 public:
  explicit BusySpell(auto& mortals)
      : reader_([&] {
          for (; !ended_; std::this_thread::yield()) {
            if (readers_turn_) look_up(mortals, 1), look_up(mortals, 1), readers_turn_ = false;
          }
        }) {
    const long before = Mortal::alive;
    for (int round = 0; round < 10'000 && Mortal::alive < before + 10; ++round) take_turns(mortals);
  }
  BusySpell(const BusySpell&) = delete;
  BusySpell& operator=(const BusySpell&) = delete;
  ~BusySpell() {
    ended_ = true;
    reader_.join();
  }

  void take_turns(auto& mortals) {
    overwrite(mortals, 0, 1);
    readers_turn_ = true;
    await([&] { return !readers_turn_; });
  }

 private:
  std::atomic<bool> readers_turn_ = false;
  std::atomic<bool> ended_ = false;
  std::thread reader_;
};

struct DeclaredOwner {
  std::shared_ptr<Ref<long>> owned;
};

}  // namespace
}  // namespace proust::testing

template <>
inline constexpr bool proust::self_contained<proust::testing::DeclaredOwner> = true;

namespace proust::testing {

TEMPLATE_TEST_CASE("an old value is destroyed once no lookup can see it", "", MortalsInMap, MortalsInTree,
                   MortalsInRefs) {
  std::optional<TestType> mortals(std::in_place);
  SECTION("at once, beside a body that stays open") {
    std::atomic<bool> looked = false;
    std::atomic<bool> done = false;
    std::thread body([&] {
      atomically([&](Txn& tx) {
        looked = mortals->get(tx, 0) == 0;
        await([&] { return done.load(); });
      });
    });
    await([&] { return looked.load(); });
    const long before = Mortal::alive;
    long most = 0;
    for (int i = 0; i < 300; ++i) overwrite(*mortals, 0, 1), most = std::max(most, Mortal::alive.load());
    done = true;
    body.join();
    CHECK(most == before);
  }
  SECTION("after a stalled lookup, which holds up no other object") {
    std::optional<Stall> reader(std::in_place, [&] { look_up(*mortals, 0); });
    overwrite(*mortals, 0, 1);
    CHECK(Mortal::alive == 3);
    {
      TestType other;
      overwrite(other, 0, 5);
      CHECK(Mortal::alive == 5);
    }
    reader->finish();
    SECTION("by the next update") { overwrite(*mortals, 1, 1); }
    SECTION("by the end of a thread") { reader.reset(); }
    CHECK(Mortal::alive == 2);
  }
  SECTION("after a busy spell") {
    std::optional<BusySpell> spell(std::in_place, *mortals);
    REQUIRE(Mortal::alive >= 12);
    SECTION("by later updates") { overwrite(*mortals, 0, 200); }
    SECTION("by the end of a thread") { spell.reset(); }
    SECTION("by a wait") {
      atomically([&](Txn& tx) {
        if (tx.attempt() == 1) tx.retry_for(std::chrono::milliseconds(200));
      });
    }
    SECTION("by the end of its object") { mortals.reset(); }
    CHECK(Mortal::alive == (mortals ? 2 : 0));
  }
  mortals.reset();
  CHECK(Mortal::alive == 0);
}

TEST_CASE("old values stay few while a lookup is stalled") {
  MortalsInTree mortals;
  Stall reader([&] { look_up(mortals, 0); });
  std::thread timer([&] {
    await([] { return Mortal::alive > 1000; });
    std::this_thread::sleep_for(std::chrono::milliseconds(300));
    reader.finish();
  });
  long most = 0;
  for (int i = 0; i < 3000; ++i) overwrite(mortals, 0, 1), most = std::max(most, Mortal::alive.load());
  timer.join();
  CHECK(most < 2100);  // the limit doubles if the timer is a second late
}

TEST_CASE("a lookup that is stuck slows its writer down, but does not stop it") {
  MortalsInTree mortals;
  Stall reader([&] { look_up(mortals, 0); });
  overwrite(mortals, 0, 1500);
  CHECK(reader.is_stalled());
  reader.finish();
  overwrite(mortals, 0, 64);
  CHECK(Mortal::alive == 2);
}

TEST_CASE("even a busy thread destroys what an idle one has left over") {
  MortalsInRefs mortals;
  BusySpell spell(mortals);
  auto token = std::make_shared<int>();
  const std::weak_ptr<int> old_value = token;
  Ref<std::pair<Mortal, std::shared_ptr<int>>> ref({Mortal(), std::move(token)});
  Stall reader([&] { atomically([&](Txn& tx) { return ref.get(tx).second != nullptr; }); });
  Stall writer([&] { atomically([&](Txn& tx) { ref.set(tx, {Mortal(), nullptr}); }); });
  writer.finish();
  reader.finish();
  CHECK(!old_value.expired());
  for (int round = 0; round < 512; ++round) spell.take_turns(mortals);
  CHECK(old_value.expired());
}

TEST_CASE("two threads can destroy old values that each own the other's object") {
  struct Node {
    struct Link {
      Mortal stalls;
      std::shared_ptr<Node> to;
    };
    explicit Node(std::atomic<int>& count) : ending(count) {}
    ~Node() {
      ++ending;
      await([&] { return ending == 2; });
    }
    std::atomic<int>& ending;
    Ref<Link> link;
  };
  std::atomic<int> ending = 0;
  std::shared_ptr<Node> nodes[2] = {std::make_shared<Node>(ending), std::make_shared<Node>(ending)};
  const auto link = [&](std::size_t from, const std::shared_ptr<Node>& to) {
    atomically([&](Txn& tx) { nodes[from]->link.set(tx, {Mortal(), to}); });
  };
  link(0, nodes[1]), link(1, nodes[0]);
  std::atomic<int> unlinked = 0;
  run_together(2, [&](std::size_t i) {
    Stall reader([&] { atomically([&](Txn& tx) { return nodes[i]->link.get(tx).to != nullptr; }); });
    link(i, nullptr);
    reader.finish();
    nodes[i].reset();
    ++unlinked;
    await([&] { return unlinked == 2; });
    MortalsInRefs others;
    overwrite(others, 0, 1);
  });
  CHECK(Mortal::alive == 0);
}

TEST_CASE("what a body reaches through a Ref outlasts the transaction, whoever replaces it") {
  Ref<DeclaredOwner> ref({std::make_shared<Ref<long>>()});
  const bool own_write = GENERATE(false, true);
  std::weak_ptr<Ref<long>> reached;
  atomically([&](Txn& tx) {
    if (own_write) ref.set(tx, {std::make_shared<Ref<long>>()});
    reached = ref.get(tx).owned;
    reached.lock()->set(tx, 1);
    tx.on_commit([&] {
      std::thread([&] { atomically([&](Txn& other) { ref.set(other, {}); }); }).join();
      CHECK(!reached.expired());
    });
  });
  CHECK(reached.expired());
}

TEST_CASE("an object that a hook destroys takes its old values with it") {
  std::deque<Ref<Mortal>> refs(300);
  atomically([&](Txn& tx) {
    for (Ref<Mortal>& ref : refs) ref.set(tx, Mortal(1));
    tx.on_commit([&] {
      refs.resize(100);
      CHECK(Mortal::alive == 200);
    });
  });
  CHECK(Mortal::alive == 100);
}

TEST_CASE("a commit that fails gives each Ref its old value back") {
  struct Refusing {
    Refusing() = default;
    Refusing(const Refusing& other) : armed(other.armed) {
      if (armed != nullptr && *armed) throw Oops{};
    }
    Refusing& operator=(const Refusing&) = default;
    const bool* armed = nullptr;
  };
  MortalsInRefs mortals;
  Map<long, Refusing> map;
  bool armed = false;
  const auto body = [&](Txn& tx) {
    for (long number = 1; number < 5; ++number) mortals.set(tx, number % 2, number);
    Refusing value;
    value.armed = &armed;
    map.put(tx, 0, value);
    armed = true;
  };
  CHECK_THROWS_AS(atomically(body), Oops);
  CHECK(look_up(mortals, 0) + look_up(mortals, 1) == 0);
  CHECK(Mortal::alive == 2);
}

TEST_CASE("a HashMap destroys its old values outside transactions too") {
  HashMap<long, Mortal> map;
  map.put(1, spread(1), Mortal(1));
  map.find(1, spread(1), [&](const Mortal& value) {
    map.put(1, spread(1), Mortal(2));
    CHECK(map.find(1, spread(1), [](const Mortal& newer) { CHECK(newer.number() == 2); }));
    CHECK(value.number() == 1);
  });
  map.erase(1, spread(1));
  CHECK(Mortal::alive == 0);
}

TEST_CASE("the child of a fork frees memory though its parent's threads were looking") {
  MortalsInRefs mortals;
  const Stall reader([&] { look_up(mortals, 0); });
  const pid_t child = fork();
  if (child == 0) {
    overwrite(mortals, 0, 3);
    _exit(Mortal::alive == 2 ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
}

TEST_CASE("no key that may point at the user's data outlasts its removal, even in a busy thread") {
  struct Less {
    bool operator()(const Mortal& a, const Mortal& b) const { return a.number() < b.number(); }
  };
  OrderedSet<Mortal, Less> set;
  MortalsInRefs mortals;
  const BusySpell spell(mortals);
  const long before = Mortal::alive;
  atomically([&](Txn& tx) { set.add(tx, Mortal(1)), set.add(tx, Mortal(2)); });
  atomically([&](Txn& tx) { set.remove(tx, Mortal(1)), set.remove(tx, Mortal(2)); });
  CHECK(Mortal::alive == before);
}

TEST_CASE("the removal of a key whose bytes are zero waits for no search that has yet to name one") {
  struct Less {
    bool operator()(long a, long b) const { return Stall::here(), a < b; }
  };
  OrderedSet<long, Less> set{0, 1, 2, 3};
  Stall reader([&] { atomically([&](Txn& tx) { return set.contains(tx, 3); }); });
  if (!detail::process().readers.fence_all()) reader.finish();
  CHECK(atomically([&](Txn& tx) { return set.remove(tx, 0); }));
}

TEMPLATE_TEST_CASE("a removal waits for those who compare its key, and for no others", "",
                   (Set<Pointing, PointingHash>), OrderedSet<Pointing>, (OrderedSet<Pointing, Eager>)) {
  std::vector<long> numbers(4);
  std::iota(numbers.begin(), numbers.end(), 0);
  TestType set;
  for (const long& number : numbers) atomically([&](Txn& tx) { set.add(tx, {&number}); });
  const bool updates = GENERATE(false, true);  // and so has a loan
  const auto use_last = [&] {
    atomically(
        [&](Txn& tx) { return updates ? set.add(tx, {&numbers[3]}) : set.contains(tx, {&numbers[3]}); });
  };
  const auto remove = [&](std::size_t i) { atomically([&](Txn& tx) { set.remove(tx, {&numbers[i]}); }); };
  Stall reader(use_last);  // a search of four keys begins at the last
  REQUIRE(reader.is_stalled());
  // A tree cannot tell the searches apart where the kernel offers no remote fence.
  if (detail::process().readers.fence_all()) remove(0);
  std::atomic<bool> removed = false;
  std::thread remover([&] { remove(3), removed = true; });
  std::this_thread::sleep_for(std::chrono::milliseconds(30));
  CHECK(!removed);
  reader.finish();
  remover.join();
}

}  // namespace proust::testing
