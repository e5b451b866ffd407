#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <ostream>
#include <sstream>
#include <string>
#include <string_view>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

#include "proust/tables/map_16.hpp"
#include "support/losing.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing::conflict_log {
namespace {

using Numbers = Map<int, int>;

struct Cell {
  bool operator==(const Cell&) const = default;
  friend std::ostream& operator<<(std::ostream& out, const Cell& cell) {
    if (cell.x < 0) throw Oops{};
    return out << cell.x << '/' << cell.y;
  }

  int x, y;
};
struct Symmetric {
  std::size_t operator()(const Cell& cell) const { return static_cast<std::size_t>(cell.x ^ cell.y); }
};

enum class Side { buy, sell };

struct Silent {
  std::string text;
};

// Neither of these operators may be named by a program that does not ask for it.
template <class T>
struct Boxed {
  auto operator<=>(const Boxed&) const = default;
  friend std::ostream& operator<<(std::ostream& out, const Boxed& box) { return out << box.value.missing; }

  T value;
};
}  // namespace
struct Declared {
  int number;
};
std::ostream& operator<<(std::ostream& out, const Declared& key);
namespace {

template <class T>
std::string text_of(const T& key) {
  detail::KeyNote note;
  detail::print_key(note, key);
  return std::string(note.text.view());
}

// Another key at the same location.
int neighbour_of(Map<int, int, tables::map_16>& map, int key) {
  for (int other = key + 1;; ++other) {
    if (attempts_around([&](Txn& tx) { std::ignore = map.get(tx, key); },
                        [&](Txn& tx) { map.put(tx, other, 0); }) > 1)
      return other;
  }
}

// A wrapper as a user writes it: shelves of goods, and a total.
struct StockTable {
  static constexpr int format = 1;
  static constexpr std::string_view model = "stock";
  static constexpr std::string_view guarantee = "transactional";
  static constexpr std::size_t locations = 9;

  enum class Mode { rd, wr, up };
  enum class Method { move, audit, pile, visit };
  struct MethodInfo {
    std::string_view name;
    std::size_t arity;
    bool reads_state, read_only_unless_modifying;
  };
  static constexpr std::array<MethodInfo, 4> methods{
      {{"move", 3, true, true}, {"audit", 1, true, true}, {"pile", 1, true, true}, {"visit", 1, true, true}}};

  template <Method m, class Location>
  struct Row {
    static constexpr Method method = m;
    Mode mode;
    Location location;
  };
  static constexpr auto first = [](auto&, auto&, auto& from, auto&) { return 1 + from % 8; };
  static constexpr auto second = [](auto&, auto&, auto&, auto& to) { return 1 + to % 8; };
  static constexpr auto fixed = [](auto&, auto&) { return 0; };
  static constexpr auto hashed = [](auto& s, auto& clerk) { return 1 + s.hash(clerk) % 8; };
  static constexpr auto by_state = [](auto& s, auto&) { return 1 + s.height() % 8; };
  static constexpr std::tuple rows{Row<Method::move, decltype(first)>{Mode::wr, first},
                                   Row<Method::move, decltype(second)>{Mode::wr, second},
                                   Row<Method::audit, decltype(fixed)>{Mode::wr, fixed},
                                   Row<Method::audit, decltype(hashed)>{Mode::wr, hashed},
                                   Row<Method::pile, decltype(by_state)>{Mode::wr, by_state},
                                   Row<Method::visit, decltype(hashed)>{Mode::wr, hashed}};

  template <Method method, class State, class Visit, class... Args>
  static void footprint(const State& state, Visit&& visit, const Args&... args) {
    const auto apply = [&]<class Each>(const Each& row) {
      if constexpr (Each::method == method)
        visit(row.mode, static_cast<std::size_t>(row.location(state, args...)));
    };
    std::apply([&](const auto&... row) { (apply(row), ...); }, rows);
  }
};

class Stock {
 public:
  template <MethodName name, class... Args>
  void call(Txn& tx, const Args&... args) {
    object_.update<name>(
        tx, [](const Base& /*base*/) { return Seen{}; }, [](const Seen& /*seen*/) { return Edit{}; },
        args...);
  }

 private:
  struct Base {};
  struct Seen {
    [[nodiscard]] static std::size_t hash(const std::string& clerk) { return clerk.size(); }
    [[nodiscard]] int height() const { return piled; }
    int piled = 0;
  };
  struct Edit {
    void apply(Base& /*base*/) const {}
    void undo(Base& /*base*/) const {}
  };

  Object<StockTable, Base, Optimistic, Eager> object_;
};

// Runs a function in the middle of a commit.
class Pause {
 public:
  void at_commit(Txn& tx, const std::function<void()>& function) {
    const auto look = [](const Base& /*base*/) { return Seen{}; };
    object_.update<"pile">(tx, look, [&](const Seen& /*seen*/) { return Edit{&function}; }, 0);
  }

 private:
  struct Base {
    [[nodiscard]] static Base snapshot() { return {true}; }
    bool is_copy = false;
  };
  struct Seen {
    [[nodiscard]] static int height() { return 0; }
  };
  struct Edit {
    void apply(Base& base) const { base.is_copy ? void() : (*function)(); }
    void undo(Base& /*base*/) const {}
    const std::function<void()>* function;
  };

  Object<StockTable, Base> object_;
};

template <class Keyed>
void check_keys_and_size(const std::string& update) {
  Keyed keyed;
  const auto add = [&](int key) {
    return [&, key](Txn& tx) {
      if constexpr (requires { keyed.put(tx, key, 1); }) {
        keyed.put(tx, key, 1);
      } else {
        keyed.add(tx, key);
      }
    };
  };
  ConflictLog log;
  log.name(keyed, "keyed");
  lose_to(add(7), add(7));
  CHECK(only_row(log) == "keyed, key 7: loser (" + update + ") lost to winner (" + update + ")");

  ConflictLog sizes;
  sizes.name(keyed, "keyed");
  lose_to([&](Txn& tx) { std::ignore = keyed.size(tx); }, add(8));
  CHECK(only_row(sizes) == "keyed, the size: loser (size) lost to winner (" + update + ")");
  CHECK(log.aborts() == 2);
}

template <class Locking, class Updates>
void check_each_object() {
  check_keys_and_size<Map<int, int, Locking, Updates>>("put");
  check_keys_and_size<Set<int, Locking, Updates>>("add");
  check_keys_and_size<OrderedMap<int, int, Locking, Updates>>("put");

  Counter<tables::counter_1, Locking, Updates> counter;
  Queue<int, Locking, Updates> jobs{1, 2, 3};
  PriorityQueue<int, Locking, Updates> ranks{1, 2, 3};
  ConflictLog log;
  log.name(counter, "counter");
  log.name(jobs, "jobs");
  log.name(ranks, "ranks");
  lose_to([&](Txn& tx) { std::ignore = counter.value(tx); }, [&](Txn& tx) { counter.incr(tx); });
  lose_to([&](Txn& tx) { jobs.try_pop(tx); }, [&](Txn& tx) { jobs.try_pop(tx); });
  lose_to([&](Txn& tx) { std::ignore = ranks.contains(tx, 9); }, [&](Txn& tx) { ranks.insert(tx, 9); });
  lose_to([&](Txn& tx) { ranks.remove_min(tx); }, [&](Txn& tx) { ranks.remove_min(tx); });
  CHECK(lines_of(log) == Lines{"counter, the value: loser (value) lost to winner (incr)",
                               "jobs, the front of the queue: loser (pop) lost to winner (pop)",
                               "ranks, key 9: loser (contains) lost to winner (insert)",
                               "ranks, the least element: loser (remove_min) lost to winner (remove_min)"});
}

}  // namespace

TEST_CASE("a conflict log names the object, the key and both transactions under each strategy") {
  check_each_object<Optimistic, Lazy>();
  check_each_object<Optimistic, Eager>();
  check_each_object<Pessimistic, Lazy>();
  check_each_object<Pessimistic, Eager>();
}

TEST_CASE("a conflict log prints its rows worst first, and gives them as values") {
  Map<std::string, int> accounts{{"ann", 1}};
  Ref<int> day;
  ConflictLog log;
  log.name(day, "day");
  lose_to([&](Txn& tx) { std::ignore = day.get(tx); }, [&](Txn& tx) { day.set(tx, 1); });
  for (int i = 0; i < 2; ++i)
    lose_to([&](Txn& tx) { std::ignore = accounts.get(tx, "ann"); },
            [&](Txn& tx) { accounts.put(tx, "ann", i); });
  CHECK(log.rows().at(0).object.starts_with("map at 0x"));
  log.name(accounts, "accounts");

  std::ostringstream out;
  out << log;
  CHECK(out.str() ==
        "3 aborts\n"
        "  2  accounts, key \"ann\": loser (get) lost to winner (put)\n"
        "  1  day, a Ref: loser (get) lost to winner (set)\n");
  const Conflict worst{"accounts",
                       ConflictKind::same_key,
                       "key \"ann\"",
                       {"loser", "get", "\"ann\""},
                       {"winner", "put", "\"ann\""},
                       2,
                       0};
  CHECK(log.rows().at(0) == worst);
}

TEST_CASE("a conflict log tells a shared location from a shared key") {
  Map<int, int, tables::map_16> map;
  const int other = neighbour_of(map, 1);
  const auto get = [&](Txn& tx) { std::ignore = map.get(tx, 1); };
  const auto put = [&](int key) { return [&, key](Txn& tx) { map.put(tx, key, 0); }; };
  ConflictLog log;
  log.name(map, "map");

  SECTION("two keys") {
    lose_to(get, put(other));
    CHECK(only_row(log) == "map, keys 1 and " + std::to_string(other) +
                               " only share a location: loser (get) lost to winner (put)");
    CHECK(log.rows().at(0).kind == ConflictKind::shared_location);
  }
  SECTION("a later commit on another key has replaced the winner's stamp") {
    attempts_around(get, [&](Txn& tx) {
      tx.name("bystander");
      independently([&](Txn& first) { first.name("culprit"), map.put(first, 1, 0); });
      map.put(tx, other, 0);
    });
    CHECK(only_row(log) == "map, key 1: unnamed (get) lost to culprit (put)");
  }
  SECTION("the call that meets the winner's key only reveals that an earlier one is out of date") {
    attempts_around(get, put(other), [&](Txn& tx) { std::ignore = map.get(tx, other); });
    CHECK(log.rows().at(0).place == "keys 1 and " + std::to_string(other) + " only share a location");
  }
  SECTION("an earlier commit on the same key is not to blame") {
    commit_elsewhere(put(1));
    commit_elsewhere(put(other));
    lose_to(get, put(other));
    CHECK(log.rows().at(0).kind == ConflictKind::shared_location);
  }
  SECTION("the loser's call is no longer on record") {
    Numbers others;
    attempts_around(
        [&](Txn& tx) {
          get(tx);
          for (int key = 0; key < 5000; ++key) std::ignore = others.get(tx, key);
        },
        put(other));
    CHECK(only_row(log) ==
          "map, the location of key " + std::to_string(other) + ": unnamed lost to unnamed (put)");
  }
  SECTION("the winner is no longer on record") {
    Ref<int> elsewhere;
    attempts_around(get, [&](Txn& /*tx*/) {
      independently(put(1));
      for (int i = 0; i < 2100; ++i) independently([&](Txn& tx) { elsewhere.set(tx, i); });
    });
    CHECK(only_row(log) == "map, the location of key 1: unnamed (get) lost to unknown");
  }
}

TEST_CASE("a conflict log names a holder, and not a transaction that has let go") {
  Map<int, int, Pessimistic> map{{1, 0}};
  Ref<bool> done;
  ConflictLog log;
  log.name(map, "map");
  const Statistics before = statistics();
  std::thread sleeper([&] {
    atomically([&](Txn& tx) {
      tx.name("sleeper");
      if (!done.get(tx) && map.get(tx, 1) == 0) tx.retry();
    });
  });
  await([&] { return (statistics() - before).aborts(AbortCause::retry) == 1; });
  lose_to([&](Txn& tx) { map.put(tx, 1, 0); }, [&](Txn& tx) { std::ignore = map.get(tx, 1); });
  CHECK(only_row(log) == "map, key 1: loser (put) lost to winner (get)");
  atomically([&](Txn& tx) { done.set(tx, true); });
  sleeper.join();
}

TEST_CASE(
    "a conflict log names a commit that is under way, and not a body that has the same update pending") {
  Ref<int> ref;
  Pause pause;
  ConflictLog log;
  log.name(ref, "ref");
  std::atomic<int> stage = 0;
  const auto reach = [&](int next) { stage = next, await([&] { return stage == 3; }); };
  run_together(3, [&](std::size_t self) {
    await([&] { return stage == static_cast<int>(self); });
    const std::function<void()> in_commit = [&] { reach(2); };
    try {
      atomically([&](Txn& tx) {
        tx.name(std::array{"bystander", "winner", "loser"}[self]);
        if (self == 2) tx.on_abort([&] { stage = 3, throw Oops{}; });
        ref.set(tx, 1);
        if (self == 1) pause.at_commit(tx, in_commit);
        if (self == 0) reach(1), throw Oops{};
      });
    } catch (const Oops&) {
    }
  });
  CHECK(only_row(log) == "ref, a Ref: loser (set) lost to winner (set)");
}

TEST_CASE("a conflict log has words for what is no key") {
  ConflictLog log;
  SECTION("a scan of a map") {
    Numbers map{{1, 1}};
    log.name(map, "map");
    lose_to([&](Txn& tx) { map.for_each(tx, [](int, int) {}); }, [&](Txn& tx) { map.put(tx, 1, 2); });
    CHECK(only_row(log) == "map, a scan: loser (for_each) lost to winner (put)");
  }
  SECTION("the growth of a map, which its locations follow a part at a time") {
    Numbers map;
    log.name(map, "map");
    atomically([&](Txn& tx) {
      for (int key = 0; key < 10000; ++key) map.put(tx, key, 0);
    });
    const auto get = [&](Txn& tx) { std::ignore = map.get(tx, 1); };
    attempts_around(get, get);
    CHECK(only_row(log) == "map, a change in the number of its locations: unnamed (get) lost to unnamed");
  }
  SECTION("an ordered map") {
    OrderedMap<int, int> map{{10, 1}, {20, 1}};
    log.name(map, "map");
    const auto put = [&](int key) { return [&, key](Txn& tx) { map.put(tx, key, 0); }; };
    lose_to([&](Txn& tx) { map.for_range(tx, 0, 30, [](int, int) {}); }, put(15));
    lose_to([&](Txn& tx) { map.try_pop_first(tx); }, [&](Txn& tx) { map.try_pop_first(tx); });
    lose_to([&](Txn& tx) { std::ignore = map.get(tx, 20); }, put(19));
    CHECK(lines_of(log) ==
          Lines{"map, a scan: loser (scan) lost to winner (put)",
                "map, keys 20 and 19 only share a location: loser (find) lost to winner (put)",
                "map, the first entry: loser (first) lost to winner (remove)"});
  }
  SECTION("the back of a queue") {
    Queue<int, Pessimistic> queue;
    log.name(queue, "queue");
    lose_to([&](Txn& tx) { queue.push(tx, 1); }, [&](Txn& tx) { queue.push(tx, 2); });
    CHECK(only_row(log) == "queue, the back of the queue: loser (push) lost to winner (push)");
  }
  SECTION("a counter, also once it is divided") {
    Counter<> counter;
    log.name(counter, "counter");
    const auto add = [&](Txn& tx) { counter.incr(tx); };
    const auto read = [&](Txn& tx) { std::ignore = counter.value(tx); };
    lose_to(read, add);
    for (int i = 0; i < 20; ++i) atomically(add), commit_elsewhere(add);
    lose_to(read, add);
    CHECK(only_row(log) == "counter, the value: loser (value) lost to winner (incr)");
    CHECK(log.aborts() == 2);
  }
}

TEST_CASE(
    "a conflict log leaves out a conflict that changed no result, and keeps the call that it interrupted") {
  Counter<> counter{5};
  Numbers map{{1, 0}};
  ConflictLog log;
  log.name(map, "map");
  const Statistics before = statistics();
  atomically([&](Txn& tx) {
    counter.decr(tx);
    if (tx.attempt() == 1) commit_elsewhere([&](Txn& other) { counter.decr(other), map.put(other, 1, 1); });
    std::ignore = map.get(tx, 1);  // it catches up, which repeats the decr
    if (tx.attempt() == 1) commit_elsewhere([&](Txn& other) { map.put(other, 1, 2); });
  });
  CHECK((statistics() - before).saved_aborts == 1);
  CHECK(only_row(log) == "map, key 1: unnamed (get) lost to unnamed (put)");
}

TEST_CASE("a conflict log finds the keys among a wrapper's arguments") {
  Stock stock;
  ConflictLog log;
  log.name(stock, "stock");
  const auto move = [&](int amount, int from, int to) {
    return [=, &stock](Txn& tx) { stock.call<"move">(tx, amount, from, to); };
  };
  const auto audit = [&](const std::string& clerk) {
    return [=, &stock](Txn& tx) { stock.call<"audit">(tx, clerk); };
  };
  const auto pile = [&](int good) { return [=, &stock](Txn& tx) { stock.call<"pile">(tx, good); }; };
  const auto place = [&](const Body& loser, const Body& winner) {
    lose_to(loser, winner);
    const Conflict row = log.rows().at(0);
    return row.place + (row.guessed == 0 ? "" : "?");
  };
  SECTION("one in common") { CHECK(place(move(100, 2, 1), move(100, 3, 1)) == "key 1"); }
  SECTION("only the amount") {
    CHECK(place(move(100, 1, 2), move(100, 9, 3)) == "keys 1 or 2 and 9 or 3 only share a location");
  }
  SECTION("one in common, and two that collide") { CHECK(place(move(5, 1, 2), move(6, 9, 2)) == "key 2?"); }
  SECTION("a fixed location") { CHECK(place(audit("ann"), audit("bertie")) == "state that no key selects"); }
  SECTION("a hashed key") {
    CHECK(place(audit("ann"), move(0, 3, 3)) == "keys \"ann\" and 3 only share a location");
  }
  SECTION("a location that the state selects") {
    CHECK(place(pile(1), pile(2)) == "state that no key selects?");
  }
  SECTION("one text at two addresses") {
    const std::array<std::string, 2> texts{"ann", "ann"};
    const auto audit_text = [&](const char* clerk) {
      return [=, &stock](Txn& tx) { stock.call<"visit">(tx, clerk); };
    };
    CHECK(place(audit_text(texts[0].c_str()), audit_text(texts[1].c_str())).ends_with("a location?"));
  }
}

TEST_CASE("a call's keys are found whatever its look returns") {
  struct Closed final {};
  STATIC_REQUIRE(detail::key_arguments<StockTable, "move", long, int, int, int>().keys == 0b110);
  STATIC_REQUIRE(detail::key_arguments<StockTable, "move", Closed, int, int, int>().keys == 0b110);
}

TEST_CASE("a conflict log prints keys of all kinds") {
  CHECK(text_of(std::tuple(-1, std::string("a\"\n"), std::pair(true, 'x'))) ==
        R"((-1, "a\"\x{a}", (true, 'x')))");
  CHECK(text_of(std::vector{0.1, -0.0}) == "[0.1, 0]");
  CHECK(text_of(std::pair(Side::sell, std::optional<int>())) == "(1, none)");
  CHECK(text_of(std::u32string_view(U"\u00e9")) == R"("\x{e9}")");
  CHECK(text_of(static_cast<const char*>(nullptr)) == "0x0");
  CHECK(text_of(std::shared_ptr<char>()) == "0x0");
  CHECK(text_of(std::string(60, 'a')) == '"' + std::string(43, 'a') + "...");
  CHECK(text_of(Silent{}) == "<hash unknown>");
  CHECK(text_of(Boxed<int>{7}) == "<7>");
  CHECK(text_of(Declared{7}) == "<7>");

  Map<Cell, int, Symmetric> board;
  const auto put = [&](int x, int y) { return [=, &board](Txn& tx) { board.put(tx, {x, y}, 0); }; };
  ConflictLog log;
  log.name(board, "board");
  lose_to(put(1, 2), put(1, 2));
  lose_to(put(-1, 2), put(-1, 2));
  lose_to(put(1, 2), put(2, 1));  // one hash, and an equality that could take them for one key
  CHECK(lines_of(log) ==
        Lines{"board, key 1/2: loser (put) lost to winner (put)",
              "board, key <-1 2>: loser (put) lost to winner (put)",
              "board, keys 1/2 and 2/1 only share a location: loser (put) lost to winner (put) [a guess]"});
}

TEST_CASE("a conflict log outlives objects and keys, and gives no name to a new object at an old address") {
  ConflictLog log;
  std::optional<Map<std::string, int>> map(std::in_place);
  const auto put = [&](Txn& tx) { map->put(tx, std::string(30, 'k'), 0); };
  log.name(*map, "first");
  lose_to(put, put);
  map.emplace();
  lose_to(put, put);
  CHECK(log.rows().at(1).object.starts_with("map at"));
  log.name(*map, "second");
  map.reset();
  const std::vector<Conflict> rows = log.rows();
  REQUIRE(rows.size() == 2);
  CHECK((rows[0].object == "first" && rows[1].object == "second"));
  CHECK(rows[0].loser.key == '"' + std::string(30, 'k') + '"');
}

TEST_CASE("a nested part names only a transaction that has no name, and a name ends with its transaction") {
  Ref<int> ref;
  ConflictLog log;
  const auto part = [&](Txn& tx) {
    atomically(tx, [&](Txn& inner) { inner.name("part"), ref.set(inner, 1); });
  };
  lose_to(part, part);
  attempts_around([&](Txn& tx) { ref.set(tx, 1); }, part);
  const std::vector<Conflict> rows = log.rows();
  REQUIRE(rows.size() == 2);
  CHECK((rows[0].loser.transaction == "loser" && rows[0].winner.transaction == "winner"));
  CHECK((rows[1].loser.transaction == "unnamed" && rows[1].winner.transaction == "part"));
}

TEST_CASE("a full conflict log keeps its frequent rows and its total") {
  Numbers map;
  ConflictLog log;
  const auto clash = [&](int key) {
    atomically([&](Txn& tx) {
      map.put(tx, key, 0);
      if (tx.attempt() == 1) independently([&](Txn& other) { map.put(other, key, 1); });
    });
  };
  const Statistics before = statistics();
  for (int key = 0; key < 1500; ++key) clash(key);
  for (int key = 0; key < 50; ++key) clash(-1), clash(2000 + key);
  const std::vector<Conflict> rows = log.rows();
  CHECK(rows.size() == 1024);
  CHECK((rows[0].place == "key -1" && rows[0].count == 50));
  CHECK(log.aborts() == (statistics() - before).aborts());
  CHECK(lines_of(log).back() == "in rare rows, for which there was no room");
}

TEST_CASE("a conflict log that opens in the middle of an attempt does not invent its earlier calls") {
  Numbers map{{1, 0}};
  std::optional<ConflictLog> log;
  attempts_around([&](Txn& tx) { std::ignore = map.get(tx, 1); },
                  [&](Txn& tx) { log.emplace(), log->name(map, "map"), map.put(tx, 1, 1); },
                  [](Txn& tx) { tx.name("early"); });
  CHECK(only_row(*log) == "map, the location of key 1: early lost to unnamed (put)");
}

TEST_CASE("the child of a fork goes on with a conflict log") {
  Ref<int> ref;
  const ConflictLog log;
  std::atomic<bool> done = false;
  std::thread busy([&] {
    for (Ref<int> own; !done;) atomically([&](Txn& tx) { own.set(tx, 1); });
  });
  for (int round = 0; round < 5; ++round) {
    const pid_t child = fork();
    if (child == 0) {
      alarm(60);
      atomically([&](Txn& tx) {
        ref.set(tx, 1);
        if (tx.attempt() == 1) independently([&](Txn& other) { other.name("child"), ref.set(other, 2); });
      });
      _exit(log.rows().at(0).winner.transaction == "child" ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    CHECK(status == 0);
  }
  done = true;
  busy.join();
  CHECK(log.aborts() == 0);
}

}  // namespace proust::testing::conflict_log
