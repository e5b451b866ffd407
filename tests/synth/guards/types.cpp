// Calls the table of types.smt2 with many C++ types. With -DREFUSED, each line marked so must give its error.
#include "types.hpp"

#include <atomic>
#include <cstdio>
#include <cstring>
#include <limits>
#include <optional>
#include <set>
#include <string>
#include <vector>

using enum proust::tables::types_detail::Method;
using Touched = std::set<std::size_t>;

struct State {
  [[nodiscard]] unsigned long top() const { return 5; }
  [[nodiscard]] const char* name() const { return "pw"; }
  [[nodiscard]] int on() const { return 2; }
  template <class T>
  static std::size_t hash(const T& key) {
    return std::hash<T>{}(key);
  }
  static int hashLabel(const auto& /*label*/) { return -1; }
};

struct PointerState {
  static std::size_t hash(const char* key) { return std::strlen(key); }
};

struct ViewState {
  static std::size_t hash(std::string_view key) { return key.size(); }
};

namespace user {

enum Plain : unsigned { huge = 0xffffffffU };
enum class Scoped : signed char { low = -1, high = 3 };

struct Version {
  auto operator<=>(const Version&) const = default;
  int number;
};
// The table must not find these.
bool less(const Version&, const Version&) { return false; }
bool equal(const Version&, const Version&) { return true; }

struct Name {
  operator const char*() const { return text.c_str(); }
  std::string text;
};

struct Rope {
  bool operator==(const Rope&) const = default;
  bool operator==(std::string_view other) const { return text == other; }
  std::string text;
};

}  // namespace user

template <proust::tables::types::Method method, class Seen = State>
Touched at(const auto&... args) {
  Touched touched;
  proust::tables::types::footprint<method>(Seen{}, [&](auto, std::size_t i) { touched.insert(i); }, args...);
  return touched;
}

void expect(const Touched& touched, const Touched& wanted, int line = __builtin_LINE()) {
  if (touched != wanted) std::printf("wrong footprint in line %d\n", line);
}

void try_strings() {
  std::string first = "pw";
  const std::string second = "pw";
  const char roomy[8] = {'p', 'w', '\0', 'x'};
  const char full[2] = {'p', 'w'};
  const auto as_a_string = [&](const auto& text) {
    expect(at<strings>(text, second.c_str()), {0});
    expect(at<strings>(text, roomy), {0});
    expect(at<strings>(std::string_view("other"), text), {1});
    expect(at<named>(text), {0});
    expect(at<striped>(text), {std::hash<std::string>{}(second) % 8});
    expect(at<striped, ViewState>(text), {2});
  };
  as_a_string(first);
  as_a_string(first.data());
  as_a_string(first.c_str());
  as_a_string(std::string_view(first));
  as_a_string("pw");
  as_a_string(roomy);
  as_a_string(full);
  expect(at<striped, PointerState>("three"), {5});
  expect(at<strings>(user::Name{"pw"}, user::Name{"pw"}), {0});
  expect(at<strings>(user::Rope{"pw"}, user::Rope{"pw"}), {0});
  expect(at<strings>(std::string("pw\0", 3), "pw"), {1});
  expect(at<strings>(static_cast<const char*>(nullptr), ""), {0, 1});
  expect(at<labels>(std::optional<std::string>("pw")), {7});
}

void ascending(const auto& low, const auto& high, int line = __builtin_LINE()) {
  expect(at<ordered>(low, high), {0}, line);
  expect(at<ordered>(high, low), {2}, line);
  expect(at<ordered>(low, low), {1, 2}, line);
  expect(at<ordered>(high, high), {1, 2}, line);
}

void try_numbers() {
  ascending(-1, 0xffffffffU);
  ascending(-1L, ~0UL);
  ascending(static_cast<signed char>(-1), static_cast<unsigned char>(255));
  ascending(false, 'a');
  ascending(-1, user::huge);
  ascending(user::Scoped::low, user::Scoped::high);
  ascending(user::Scoped::low, 0U);
  ascending(0x1p53, (1L << 53) + 1);
  ascending(0.1, 0.1F);
  ascending(std::numeric_limits<double>::infinity(), std::numeric_limits<double>::quiet_NaN());
  ascending(user::Version{1}, user::Version{2});
  ascending(std::string("a"), std::string_view("b"));
  ascending(std::optional<int>(-1), std::optional<long>(1));
  ascending(std::pair(-1, 2U), std::pair(0, 1U));
  const int cells[2] = {};
  ascending(&cells[0], &cells[1]);
  expect(at<ordered>(-0.0, 0.0), {1, 2});

  expect(at<computed>(-1), {6, 7});
  expect(at<computed>(~0UL), {1});
  expect(at<computed>(std::numeric_limits<long>::min()), {6, 7});
  expect(at<computed>(true), {1, 7});
  expect(at<computed>(user::Scoped::low), {6, 7});
  expect(at<computed>(user::huge), {3});
  expect(at<bytes>('\xff'), {0});
  expect(at<bytes>(0x1ffU), {0});
  expect(at<bytes>(std::byte{0x7f}), {});
}

void try_others() {
  const int first = 1;
  const int second = 1;
  expect(at<keys>(&first, &first), {0});
  expect(at<keys>(&first, &second), {});
  expect(at<keys>(user::Version{1}, user::Version{2}), {});
  expect(at<keys>(-1, 0xffffffffU), {});
  expect(at<keys>(std::optional<std::string>(), std::optional<std::string>("")), {});
  expect(at<flags>(true), {0});
  expect(at<flags>(0), {});
  expect(at<flags>(std::vector<bool>{true}[0]), {0});
  expect(at<flags>(std::atomic<bool>(true)), {0});
}

#ifdef REFUSED
void try_misfits(const char* text, const int (&cells)[2], std::optional<const char*> maybe_text) {
  at<keys>(text, text);                              // refused: compared by address
  at<keys>(cells, cells);                            // refused: compared by address
  at<keys>(maybe_text, maybe_text);                  // refused: compared by address
  at<keys>(std::pair(1, text), std::pair(1, text));  // refused: compared by address
  at<keys>(L"a", L"b");                              // refused: compared by address
  at<keys>(std::optional(-1), std::optional(1U));    // refused: with an unsigned one
  at<labels>(maybe_text);                            // refused: hashed by address
  at<named>(maybe_text);                             // refused: a String is passed as
  at<named>(L"wide");                                // refused: a String is passed as
  at<computed>(1.5);                                 // refused: must be an integer
  at<bytes>(1.5F);                                   // refused: must be an integer
  at<flags>(std::optional(false));                   // refused: a Bool is passed as
  at<flags>(&cells[0]);                              // refused: a Bool is passed as
}
#endif

int main() {
  try_strings();
  try_numbers();
  try_others();
}
