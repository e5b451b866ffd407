#include "testing/history/history.hpp"

#include <array>
#include <sstream>
#include <string_view>

namespace proust::testing {

std::string describe(const Call& call) {
  struct Shape {
    std::string_view name;
    bool key;
    bool value;
  };
  static constexpr std::array<Shape, 40> shapes{{
      {"get", true, false},
      {"contains", true, false},
      {"size", false, false},
      {"for_each", false, false},
      {"value", false, false},
      {"at_least", true, false},
      {"empty", false, false},
      {"lower_bound", true, false},
      {"upper_bound", true, false},
      {"first", false, false},
      {"last", false, false},
      {"floor", true, false},
      {"before", true, false},
      {"for_range", true, true},
      {"for_from", true, true},
      {"for_range_reverse", true, true},
      {"for_each_reverse", false, true},
      {"for_each_while", false, true},
      {"closed", false, false},
      {"front", false, false},
      {"min", false, false},
      {"put", true, true},
      {"add", true, false},
      {"remove", true, false},
      {"clear", false, false},
      {"incr", false, false},
      {"decr", false, false},
      {"try_sub", true, false},
      {"insert", true, true},
      {"remove_min", false, false},
      {"try_push", false, true},
      {"try_pop", false, false},
      {"drain", false, false},
      {"close", false, false},
      {"remove_range", true, true},
      {"try_pop_first", false, false},
      {"try_pop_last", false, false},
      {"set", false, true},
      {"exchange", false, true},
      {"call", true, false},
  }};
  const Shape& shape = shapes.at(static_cast<std::size_t>(call.op));
  std::ostringstream text;
  text << shape.name << '(';
  if (shape.key) text << call.key << (shape.value ? ", " : "");
  if (shape.value) text << call.value;
  text << ')';
  return text.str();
}

std::string describe(const Event& event) {
  return '#' + std::to_string(event.object) + '.' + describe(event.call) +
         (event.result == nothing ? "" : " = " + std::to_string(event.result));
}

}  // namespace proust::testing
