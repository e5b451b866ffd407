#include "synth/translate/cpp_helpers.hpp"

#include <array>
#include <string_view>

#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

struct Helper {
  std::string_view name;
  std::string_view needs;
  std::string_view definition;
};

// Each comes after those it needs. What rows call with a user's values is a lambda, because
// argument-dependent lookup would prefer the user's own `less` or `equal` to a function template.
constexpr auto helpers = std::to_array<Helper>({
    {"Integer", "", R"(template <class T>
concept Integer = (std::is_integral_v<T> || std::is_enum_v<T>) && sizeof(T) <= 8;
__extension__ template <class T>
concept Integer128 = std::is_same_v<T, Int> || std::is_same_v<T, unsigned __int128>;
)"},
    {"as_integer", "Integer", R"(inline constexpr auto as_integer = []<class T>(const T& x) {
  static_assert(Integer<T> || Integer128<T>, "proust: the table computes with this value, so it must be an integer");
  if constexpr (std::is_enum_v<T>) return static_cast<std::underlying_type_t<T>>(x);
  else if constexpr (Integer<T> || Integer128<T>) return x;
  else return 0;
};
)"},
    {"wide", "as_integer", R"(inline constexpr auto wide = []<class T>(const T& x) {
  static_assert(!Integer128<T>, "proust: an Int is passed as an integer of at most 64 bits");
  return static_cast<Int>(as_integer(x));
};
)"},
    {"mod", "as_integer", R"(// Euclidean, as in SMT-LIB: never negative.
inline constexpr auto mod = [](const auto& x, std::int64_t m) {
  const auto n = as_integer(x);
  const auto r = static_cast<std::int64_t>(n % static_cast<std::common_type_t<decltype(n), std::int64_t>>(m));
  return r < 0 ? r + m : r;
};
)"},
    {"floor_div", "mod", "constexpr Int floor_div(Int x, std::int64_t m) { return (x - mod(x, m)) / m; }\n"},
    {"bits", "as_integer", R"(inline constexpr auto bits = [](const auto& x, int width) -> std::uint64_t {
  return static_cast<std::uint64_t>(as_integer(x)) & (~std::uint64_t{0} >> (64 - width));
};
)"},
    {"shift_left", "",
     "constexpr std::uint64_t shift_left(std::uint64_t x, std::uint64_t n) "
     "{ return n < 64 ? x << n : 0; }\n"},
    {"shift_right", "",
     "constexpr std::uint64_t shift_right(std::uint64_t x, std::uint64_t n) "
     "{ return n < 64 ? x >> n : 0; }\n"},
    {"truth", "", R"(inline constexpr auto truth = []<class T>(const T& x) {
  constexpr bool fits = std::is_integral_v<T> || (!std::is_pointer_v<std::decay_t<T>> && std::is_convertible_v<const T&, bool>);
  static_assert(fits, "proust: a Bool is passed as a bool, not as a pointer or an optional");
  if constexpr (fits) return static_cast<bool>(x); else return false;
};
)"},
    {"unspied", "", R"(// What the look returned. A generated test hides its observers behind functions.
inline constexpr auto unspied = [](const auto& s) -> const auto& {
  if constexpr (requires { s.unspied_(); }) return s.unspied_(); else return s;
};
)"},
    {"Holds", "Integer",
     R"(// What a type is, or has inside as an optional or a tuple does, that its own == and < may get wrong.
struct Holds {
  constexpr Holds operator|(Holds other) const {
    return {c_string || other.c_string, with_sign || other.with_sign, without_sign || other.without_sign};
  }
  bool c_string = false, with_sign = false, without_sign = false;
};
template <class T>
inline constexpr Holds held_in = [] {
  using Char = std::remove_cv_t<std::remove_pointer_t<std::decay_t<T>>>;
  if constexpr (std::is_integral_v<T> || Integer128<T>) return Holds{false, T(-1) < T(1), T(-1) > T(1) && sizeof(T) >= sizeof(int)};
  else return Holds{std::is_same_v<Char, char> || std::is_same_v<Char, wchar_t> || std::is_same_v<Char, char8_t> ||
                    std::is_same_v<Char, char16_t> || std::is_same_v<Char, char32_t>};
}();
template <template <class...> class Outer, class... Ts>
inline constexpr Holds held_in<Outer<Ts...>> = (Holds{} | ... | held_in<std::remove_cvref_t<Ts>>);
template <class T, std::size_t size>
inline constexpr Holds held_in<std::array<T, size>> = held_in<std::remove_cv_t<T>>;
)"},
    {"by_value", "Holds", R"(inline constexpr auto by_value = []<class T>(const T& x) -> const T& {
  static_assert(!held_in<T>.c_string, "proust: a char pointer in this value would be hashed by address; use std::string_view");
  return x;
};
)"},
    {"compare", "wide Holds", R"(template <class T>
concept Number = Integer<T> || std::is_floating_point_v<T>;
// The exact value of a number. All NaNs are one value, above the others.
template <bool floating, class T>
constexpr auto exact_value(T x) {
  if constexpr (!floating) {
    return wide(x);
  } else if constexpr (Integer<T>) {
    static_assert(8 * sizeof(T) <= __LDBL_MANT_DIG__, "proust: this integer cannot be compared exactly with a floating-point number");
    return std::tuple{false, static_cast<long double>(as_integer(x))};
  } else {
    return __builtin_isnan(x) ? std::tuple{true, 0.0L} : std::tuple{false, static_cast<long double>(x)};
  }
}
inline constexpr auto compare = []<class A, class B>(const A& a, const B& b, auto relation) -> bool {
  constexpr Holds held = held_in<A> | held_in<B>;
  if constexpr (Number<A> && Number<B> && !(std::is_enum_v<A> && std::is_same_v<A, B>)) {
    constexpr bool floating = !Integer<A> || !Integer<B>;
    return relation(exact_value<floating>(a), exact_value<floating>(b));
  } else if constexpr (held.c_string || std::is_array_v<A> || std::is_array_v<B>) {
    static_assert(!sizeof(A*), "proust: a char pointer or an array would be compared by address; pass std::string_view, "
                               "std::array, or void* if the address is meant");
    return false;
  } else if constexpr (std::is_pointer_v<A> && std::is_pointer_v<B>) {
    using Pointer = std::common_type_t<A, B>;
    return relation(reinterpret_cast<std::uintptr_t>(Pointer{a}), reinterpret_cast<std::uintptr_t>(Pointer{b}));
  } else {
    static_assert(std::is_same_v<A, B> || !held.with_sign || !held.without_sign,
                  "proust: these two types would compare a signed integer with an unsigned one; pass both as one type");
    return relation(a, b);
  }
};
)"},
    {"less", "compare", R"(inline constexpr auto less = [](const auto& a, const auto& b) {
  return compare(a, b, [](const auto& x, const auto& y) -> bool { return x < y; });
};
)"},
    {"equal", "compare", R"(inline constexpr auto equal = [](const auto& a, const auto& b) {
  return compare(a, b, [](const auto& x, const auto& y) -> bool { return x == y; });
};
)"},
    {"as_text", "Holds", R"(// A String, in a form whose == compares the characters.
inline constexpr auto as_text = []<class T>(const T& x) -> decltype(auto) {
  if constexpr (std::is_same_v<std::remove_extent_t<T>, char> && std::extent_v<T> > 0) {
    const std::string_view all(x, std::extent_v<T>);
    return all.substr(0, all.find('\0'));
  } else if constexpr (std::is_class_v<T> && std::is_constructible_v<std::string_view, const T&>) {
    return std::string_view(x);
  } else if constexpr (std::is_convertible_v<const T&, const char*>) {
    const char* start = x;
    return std::string_view(start == nullptr ? "" : start);
  } else if constexpr (requires { x == std::string_view(); } && !held_in<T>.c_string) {
    return x;
  } else {
    static_assert(!sizeof(T*), "proust: a String is passed as a string, a string_view, a char pointer or a char array");
    return std::string_view();
  }
};
)"},
    {"as_key", "as_text",
     R"(// A String for a member of the state object. A template there, such as std::hash, must not see an address.
template <class Given, class Text>
struct StringKey { const Given& given; Text text; };
inline constexpr auto as_key = []<class T>(const T& x) {
  if constexpr (std::is_pointer_v<std::decay_t<T>>) {
    return StringKey<T, std::string>{x, std::string(as_text(x))};
  } else {
    static_assert(!held_in<T>.c_string, "proust: a String is passed as a string, a string_view, a char pointer or a char array");
    return StringKey<T, const T&>{x, x};
  }
};
)"},
});

}  // namespace

std::set<std::string> helper_names() {
  std::set<std::string> names{"Integer128", "held_in", "Number", "exact_value", "StringKey"};
  for (const Helper& helper : helpers) names.emplace(helper.name);
  return names;
}

std::string helper_definitions(std::set<std::string> names) {
  std::string text;
  for (std::size_t i = helpers.size(); i-- > 0;) {
    if (!names.contains(std::string(helpers[i].name))) continue;
    text.insert(0, helpers[i].definition);
    for (std::string& needed : words(std::string(helpers[i].needs))) names.insert(std::move(needed));
  }
  return text;
}

}  // namespace proust::synth
