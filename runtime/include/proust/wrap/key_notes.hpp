// Puts a key into words for a ConflictLog. This is compiled for every key of every program, so it names no
// code of the key's own: an operator<< may be ill-formed, or declared and never defined.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/core/conflict_log/notes.hpp"
#include "proust/support/cancellation.hpp"
#include "proust/support/modules.hpp"

namespace proust::PROUST_BUILD::detail {

// Set by ConflictLog::name. Each module has its own, which points at its own code and goes with it.
template <class T>
PROUST_PER_MODULE inline constinit std::atomic<std::string (*)(const T&)> own_printer{nullptr};

// A wrapper may pass its table what is incomplete, volatile or a function. No trait may be asked of those.
template <class T>
inline constexpr bool is_readable = std::is_object_v<T> && !std::is_volatile_v<T> && requires { sizeof(T); };

template <class T, template <class...> class Template>
inline constexpr bool is_a = false;
template <template <class...> class Template, class... Parts>
inline constexpr bool is_a<Template<Parts...>, Template> = true;

template <class T>
inline constexpr bool is_sequence = false;
template <class T, class Allocator>
inline constexpr bool is_sequence<std::vector<T, Allocator>> = is_readable<T>;
template <class T, std::size_t size>
inline constexpr bool is_sequence<std::array<T, size>> = true;

template <class T>
concept IsText = (is_a<T, std::basic_string> || is_a<T, std::basic_string_view>) &&
                 std::is_integral_v<typename T::value_type>;
template <class T>
concept IsTuple = is_a<T, std::pair> || is_a<T, std::tuple>;
template <class T>
concept IsOwner = is_a<T, std::shared_ptr> || is_a<T, std::unique_ptr>;

template <class Number, class... Base>
[[gnu::cold, gnu::noinline]] void print_number(KeyNote& note, Number number, Base... base) noexcept {
  std::array<char, 48> digits{};
  note.append(
      {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number, base...).ptr});
}

// Escaped, so that a row is one line and does nothing to a terminal.
[[gnu::cold, gnu::noinline]] inline void print_letter(KeyNote& note, std::uint64_t code, bool wide) noexcept {
  const auto letter = static_cast<char>(code);
  if (code >= 0x20 && code != 0x7f && (code < 0x80 || !wide)) return note.append({&letter, 1});
  note.append("\\x{");
  print_number(note, code, 16);
  note.append("}");
}

template <class Char>
void print_letters(KeyNote& note, const Char* letters, std::size_t size, std::string_view quote) noexcept {
  note.append(quote);
  for (std::size_t i = 0; i < size; ++i) {
    if (!quote.empty() && (letters[i] == Char{'"'} || letters[i] == Char{'\\'})) note.append("\\");
    print_letter(note, static_cast<std::make_unsigned_t<Char>>(letters[i]), sizeof(Char) > 1);
  }
  note.append(quote);
}

// The bytes of a struct, in words as wide as its widest member: <3 4> for two ints.
template <class T>
void print_words(KeyNote& note, const T& key) noexcept {
  using Word =
      std::conditional_t<alignof(T) >= 8, std::int64_t,
                         std::conditional_t<alignof(T) == 4, std::int32_t,
                                            std::conditional_t<alignof(T) == 2, std::int16_t, std::uint8_t>>>;
  for (std::size_t at = 0; at < sizeof(T); at += sizeof(Word)) {
    Word word = 0;
    std::memcpy(&word, reinterpret_cast<const char*>(std::addressof(key)) + at, sizeof word);
    note.append(at == 0 ? "<" : " ");
    print_number(note, std::int64_t{word});
  }
  note.append(">");
}

// For a key that has no text.
[[gnu::cold, gnu::noinline]] inline void print_hash(KeyNote& note) noexcept {
  note.append("<hash ");
  note.hash == 0 ? note.append("unknown") : print_number(note, note.hash, 16);
  note.append(">");
  note.exact = false;
  note.blank = note.hash == 0;
}

template <class T>
bool print_by_operator(KeyNote& note, const T& key) try {
  const auto print = own_printer<T>.load(std::memory_order_relaxed);
  if (print == nullptr) return false;
  const std::string text = print(key);
  print_letters(note, text.data(), text.size(), "");
  note.exact = false;
  return true;
} catch (...) {  // a log must not make a call fail
  if (caught_end_of_thread()) throw;
  return false;
}

// A pointer is never followed, even to text: as a key it need not point at anything.
template <class T>
[[gnu::cold]] void print_key(KeyNote& note, const T& key) {
  [[maybe_unused]] bool first = true;
  [[maybe_unused]] const auto print_part = [&](const auto& part) {
    if (!std::exchange(first, false)) note.append(", ");
    detail::print_key(note, part);
  };
  if constexpr (!is_readable<T>) {
    print_hash(note);
  } else if constexpr (std::is_same_v<T, bool>) {
    note.append(key ? "true" : "false");
  } else if constexpr (std::is_same_v<T, char>) {
    print_letters(note, &key, 1, "'");
  } else if constexpr (std::is_integral_v<T> && sizeof(T) <= 8) {
    print_number(note,
                 static_cast<std::conditional_t<std::is_signed_v<T>, std::int64_t, std::uint64_t>>(key));
  } else if constexpr (std::is_same_v<T, float> || std::is_same_v<T, double> ||
                       std::is_same_v<T, long double>) {
    print_number(note, key + T{0});  // which makes one of the two zeros
  } else if constexpr (IsText<T>) {
    print_letters(note, key.data(), key.size(), "\"");
  } else if constexpr (std::is_pointer_v<T>) {
    note.append("0x");
    print_number(note, std::uint64_t{reinterpret_cast<std::uintptr_t>(key)}, 16);
    note.exact &= !std::is_convertible_v<T, const char*>;  // a table may take it for its text
  } else if constexpr (IsOwner<T>) {
    detail::print_key(note, key.get());
  } else if constexpr (is_a<T, std::optional>) {
    key.has_value() ? print_part(*key) : note.append("none");
  } else if constexpr (IsTuple<T>) {
    note.append("(");
    std::apply([&](const auto&... parts) { (print_part(parts), ...); }, key);
    note.append(")");
  } else if constexpr (is_sequence<T>) {
    note.append("[");
    for (const typename T::value_type& part : key) print_part(part);
    note.append("]");
  } else if (!detail::print_by_operator(note, key)) {
    if constexpr (std::is_enum_v<T>) {
      detail::print_key(note, +static_cast<std::underlying_type_t<T>>(key));
    } else if constexpr (std::has_unique_object_representations_v<T> && sizeof(T) <= 256) {
      detail::print_words(note, key);
      note.exact = false;
    } else if constexpr (!std::is_empty_v<T>) {
      print_hash(note);
    }
  }
}

// `exact` says that the object takes keys for equal only if == does.
template <class T>
[[gnu::cold]] void add_key(CallNote& call, const T& key, bool exact = true, std::uint64_t hash = 0) {
  KeyNote note;
  note.hash = hash;
  note.exact = exact;
  detail::print_key(note, key);
  call.add(note);
}

// The base of a bundled object's stand-in for an argument, which has describe(CallNote&).
struct SelfDescribing {};
template <class T>
concept DescribesItself = is_readable<T> && std::is_base_of_v<SelfDescribing, T>;

template <class T>
using Cheaply =
    std::conditional_t<(is_readable<T> && std::is_scalar_v<T>) || DescribesItself<T>, T, const T&>;

template <class Base, class T>
concept HashesWithOwn =
    std::is_same_v<T, typename Base::key_type> && requires(const Base& base, const T& key) {
      base.key_eq();
      static_cast<std::size_t>(base.hash_function()(key));
    };

// `keys` has a bit for each argument that is one. The `base` may have a hash and an equality of the user's
// own.
template <std::uint32_t keys, class Base, class T, class... Rest>
void add_arguments([[maybe_unused]] CallNote& call, [[maybe_unused]] const Base& base,
                   [[maybe_unused]] const T& argument, const Rest&... rest) {
  if constexpr (DescribesItself<T>) {
    argument.describe(call);
  } else if constexpr ((keys & 1U) == 0 || !is_readable<T>) {
    // It is no key.
  } else if constexpr (HashesWithOwn<Base, T>) {
    const auto hash = static_cast<std::size_t>(base.hash_function()(argument));
    detail::add_key(call, argument, is_a<std::remove_cvref_t<decltype(base.key_eq())>, std::equal_to>,
                    hash == 0 ? golden_ratio : hash);
  } else if constexpr (!std::is_empty_v<T>) {
    detail::add_key(call, argument);
  }
  if constexpr (sizeof...(Rest) != 0) detail::add_arguments<(keys >> 1U)>(call, base, rest...);
}

}  // namespace proust::PROUST_BUILD::detail
