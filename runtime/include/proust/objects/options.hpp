// Template arguments in any order. A container keeps a parameter with a default for each option, so that it
// can be deduced and so that writing the defaults out names the same type. What an argument means comes from
// what it is, and from its position only where that cannot be told.
//
// A type that lacks a copy or a hash is one compile error that begins with "proust:", and a missing < or ==
// is one error of the compiler's. It comes from the first member that needs it, so an object may be declared
// before the operators of its type.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <tuple>
#include <type_traits>

#include "proust/wrap/policies.hpp"
#include "proust/wrap/table.hpp"

namespace proust::PROUST_BUILD::detail {

// A relation is a function of two elements: an order or an equality.
enum class Option { locking, updates, table, container, hash, relation, unknown };

// One template parameter. An option that has no parameter of its own is listed last, with no argument.
template <Option usual, class Given = void, class Default = void>
struct Parameter {
  using Argument = Given;
  static constexpr Option option = usual;
  static constexpr bool is_default = std::is_same_v<Given, Default>;
};

template <Option option, class... Parameters>
inline constexpr bool takes_option = ((Parameters::option == option) || ...);

// Not a concept, whose answer would have to stay the same once the element type is complete.
template <class Function, class... Elements>
inline constexpr bool accepts = requires(Function& function, const Elements&... all) { function(all...); };

// A hash is called only if the container takes one, since the element type may still be incomplete.
template <class Element, class One, class... All>
consteval Option option_of() {
  using Argument = typename One::Argument;
  if constexpr (One::is_default) {
    return One::option;
  } else if constexpr (LockPolicy<Argument>) {
    return Option::locking;
  } else if constexpr (UpdateStrategy<Argument>) {
    return Option::updates;
  } else if constexpr (ConflictTable<Argument>) {
    return Option::table;
  } else if constexpr (takes_option<Option::container, All...> && requires { typename Argument::key_type; }) {
    return Option::container;
  } else {
    if constexpr (takes_option<Option::hash, All...>) {
      if constexpr (accepts<Argument, Element>) {
        if constexpr (!accepts<Argument, Element, Element>) return Option::hash;
      }
    }
    if constexpr (One::option == Option::table || One::option == Option::container) {
      if constexpr (!accepts<Argument, Element, Element>)
        return One::option;  // whose check says what is wrong
    }
    return takes_option<Option::relation, All...> ? Option::relation : Option::unknown;
  }
}

// What each argument is, up to the last that the program must have written. The rest are `unknown`.
template <std::size_t count>
struct GivenOptions {
  [[nodiscard]] constexpr std::size_t place_of(Option option) const {
    return static_cast<std::size_t>(std::find(options.begin(), options.end(), option) - options.begin());
  }

  std::array<Option, count> options;
  bool all_known = true;
  bool all_different = true;
};

template <class Element, class... Parameters>
consteval auto given_options() {
  constexpr std::array usual{Parameters::option...};
  constexpr std::array is_default{Parameters::is_default...};
  GivenOptions<usual.size()> given{{option_of<Element, Parameters, Parameters...>()...}};
  std::size_t written = usual.size();
  while (written != 0 && is_default[written - 1]) given.options[--written] = Option::unknown;
  for (std::size_t i = 0; i < written; ++i) {
    Option& option = given.options[i];
    if (option == Option::relation && usual[i] == Option::hash && given.place_of(option) < i)
      option = Option::hash;
    given.all_known = given.all_known && std::find(usual.begin(), usual.end(), option) != usual.end();
    given.all_different = given.all_different && (option == Option::unknown || given.place_of(option) == i);
  }
  return given;
}

// `Element` is what a hash or a relation among the arguments is a function of.
template <class Element, class... Parameters>
class Options {
  static constexpr auto given = given_options<Element, Parameters...>();
  static_assert(given.all_known, "proust: a template argument is none of the options that this object takes");
  static_assert(given.all_different,
                "proust: two template arguments are the same kind of option, such as two lock policies");

 public:
  template <Option option, class Otherwise>
  using Chosen =
      std::tuple_element_t<given.place_of(option), std::tuple<typename Parameters::Argument..., Otherwise>>;

  using Locking = Chosen<Option::locking, Optimistic>;
  using Updates = Chosen<Option::updates, Lazy>;
};

}  // namespace proust::PROUST_BUILD::detail
