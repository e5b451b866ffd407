// How a ConflictLog finds the keys of a call, and puts them into words.
#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "proust/tables/map_16.hpp"
#include "support/losing.hpp"
#include "support/stock_table.hpp"
#include "testing/subjects/tables.hpp"
#include "tests/support/catch.hpp"

namespace proust::testing::conflict_log {
namespace {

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

}  // namespace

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

TEST_CASE("the rows that a table inherits tell its keys only if the look offers what they need") {
  struct Bare {};
  struct Seen {
    static bool has(int /*key*/) { return true; }
    static int hash(int key) { return key; }
  };
  using Exported = tables::map_1025;
  const auto keys = []<class Table, class State>(Table /*table*/, State /*state*/) {
    constexpr detail::KeyArguments found = detail::key_arguments<Table, "put", State, int, int>();
    return found.doubtful ? 0 : found.keys;
  };
  CHECK(keys(Exported(), Seen()) == 1);
  CHECK(keys(UnsafePairwise<Exported>(), Seen()) == 1);
  CHECK(keys(UnsafePairwise<tables::map_16>(), Seen()) == 1);
  CHECK(keys(SingleLock<Exported>(), Bare()) == 0);
  CHECK(keys(UnsafePairwise<SingleLock<tables::map_16>>(), Bare()) == 0);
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

}  // namespace proust::testing::conflict_log
