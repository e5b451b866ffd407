// A call asks nothing of its arguments, its look's result or its table but what the footprint needs.
#include <array>
#include <cstddef>
#include <memory>
#include <proust/proust.hpp>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "expect.hpp"
#include "stored_map.hpp"

namespace {

using proust::Txn;

struct Incomplete;

struct Abstract {
  virtual ~Abstract() = default;
  virtual void act() = 0;
};
struct Concrete : Abstract {
  void act() override {}
};

// Copying one that is not const is ill-formed.
struct Greedy {
  template <class T>
  explicit(false) Greedy(T&& from) : number(from) {}  // NOLINT(bugprone-forwarding-reference-overload)
  void operator&() const = delete;

  int number;
};

struct Calls {
  int count = 0;
};
struct Count {
  static void apply(Calls& calls) { ++calls.count; }
  static void undo(Calls& calls) { --calls.count; }
};

struct Seen {
  static bool has(const auto& /*key*/) { return true; }
  static std::size_t hash(const auto& /*key*/) { return 5; }
  static int shelf_of(Greedy key) { return key.number; }
};

template <class Table, class... Args>
void put(const Args&... args) {
  proust::Object<Table, Calls, proust::Optimistic, proust::Eager> object;
  proust::atomically([&](Txn& tx) {
    object.template update<"put">(
        tx, [](const Calls& /*calls*/) { return Seen{}; }, [](Seen /*seen*/) { return Count{}; }, args...);
  });
  expect(object.base().count == 1);
}

template <class T>
void put_as_key_and_as_value(const T& argument) {
  put<proust::tables::stored_map>(argument, 1);
  put<proust::tables::stored_map>(1, argument);
}

void any_type_may_be_an_argument() {
  Concrete concrete;
  const Incomplete& incomplete = *reinterpret_cast<const Incomplete*>(&concrete);
  const volatile int changing = 1;
  put_as_key_and_as_value(incomplete);
  put_as_key_and_as_value(std::tie(incomplete, changing));
  put_as_key_and_as_value(changing);
  put_as_key_and_as_value(expect);
  put_as_key_and_as_value("text");
  put_as_key_and_as_value<Abstract>(concrete);
  put_as_key_and_as_value(std::make_unique<int>());
  put_as_key_and_as_value(std::pair(Greedy(1), std::vector{true}));
  put_as_key_and_as_value(std::tuple(nullptr, &Calls::count, &expect, std::wstring_view(L"text")));
}

// The runtime calls `footprint`, and `rows` is the table's own business.
template <const auto& own_rows>
struct ByHand : proust::tables::stored_map {
  static constexpr const auto& rows = own_rows;

  template <Method method>
  static void footprint(const Seen& /*seen*/, auto&& visit, const auto&... /*args*/) {
    visit(Mode::wr, std::size_t{0});
  }
};

using Method = proust::tables::stored_map::Method;
struct AsData {
  Method method;
  int location;
};
template <class Location>
struct AsType {
  static constexpr Method method = Method::put;
  Location location;
};
constexpr auto of_key = [](int key) { return key; };
constexpr auto by_shelf = [](auto& seen, auto& key, auto& /*value*/) { return seen.shelf_of(key); };

constexpr std::array as_data{AsData{Method::put, 0}};
constexpr std::tuple as_types{AsType<int>{0}, AsType<decltype(of_key)>{of_key}};
constexpr std::tuple with_observer{AsType<decltype(by_shelf)>{by_shelf}};

void rows_may_have_any_shape() {
  put<ByHand<as_data>>(1, 1);
  put<ByHand<as_types>>(1, 1);
  put<ByHand<with_observer>>(Greedy(1), 1);
}

// It inherits rows that need a hash, which its looks do not offer.
template <class... Bases>
struct OneLock : Bases... {
  template <Method method>
  static void footprint(const auto& /*seen*/, auto&& visit, const auto&... /*args*/) {
    visit(proust::tables::stored_map::Mode::wr, std::size_t{0});
  }
};
struct Sealed final : proust::tables::stored_map {
  template <Method method, class State, class Visit, class... Args>
  static constexpr void footprint(const State& /*seen*/, Visit&& visit, const Args&... /*args*/) {
    visit(Mode::wr, std::size_t{0});
  }
};
struct Heir : OneLock<proust::tables::stored_map> {};

template <class Table>
void get_with_no_observers() {
  const proust::Object<Table, Calls, proust::Optimistic, proust::Eager> object;
  const auto look = [](const Calls& calls) { return calls; };
  expect(proust::atomically([&](Txn& tx) { return object.template read<"get">(tx, look, 1).count; }) == 0);
}

void a_table_may_replace_the_footprint_that_it_inherits() {
  get_with_no_observers<OneLock<proust::tables::stored_map>>();
  get_with_no_observers<OneLock<Count, proust::tables::stored_map>>();
  get_with_no_observers<Sealed>();
  get_with_no_observers<proust::UnsafePairwise<Heir>>();
}

}  // namespace

int main() {
  return run_all({any_type_may_be_an_argument, rows_may_have_any_shape,
                  a_table_may_replace_the_footprint_that_it_inherits});
}
