// The standard library's functions, but for those of containers and iterators.
#include <fmt/format.h>

#include <algorithm>

#include "frontend/lower/lowering.hpp"

namespace proust::frontend {
namespace {

bool is_comparison(const std::string& name) {
  return is_among(name, {"operator==", "operator!=", "operator<", "operator>", "operator<=", "operator>="});
}

}  // namespace

bool is_among(const std::string& name, std::initializer_list<const char*> names) {
  return std::ranges::count(names, name) > 0;
}

void Lowering::unknown(const Node& node, const std::string& advice) const {
  const std::string owner =
      node.has_object && node.parts[0].type->kind != Kind::iterator ? node.parts[0].type->name : "std";
  builder_.refuse(
      fmt::format("this use of '{}::{}' is not supported; {}", owner, node.name,
                  advice.empty() ? "write it out with a loop, or compute it in the caller" : advice));
}

Lowering::Arguments Lowering::operands(const Node& node, std::size_t first) {
  Arguments arguments(node.parts.size() - first);
  const auto evaluate = [&](std::size_t i) { arguments[i] = operand(node.parts[first + i]); };
  if (node.name != "{}") builder_.in_any_order(arguments.size(), evaluate);
  for (std::size_t i = 0; node.name == "{}" && i < arguments.size(); ++i) evaluate(i);
  return arguments;
}

void Lowering::library_object(const Place& target, const Node& node) {
  if (node.parts.size() == 1 && !node.parts[0].is_place && node.parts[0].type == target.type)
    return initialize(target, node.parts[0]);
  if (node.parts.size() != 1 || node.parts[0].form != Form::list) return construct(target, operands(node, 0));
  if (!target.type->is_container() && !node.parts[0].parts.empty())
    builder_.refuse("a string cannot be made of a list; use a literal");
  for (const Node& element : node.parts[0].parts) {
    Terms key;
    if (target.type->is_keyed()) {
      insert_entry(target, place(element), key);
    } else {
      push(target, place(element), false);
    }
  }
}

Place Lowering::library(const Node& node) {
  const std::string& name = node.name;
  if (node.parts.empty()) unknown(node);
  const Type& first = *node.parts[0].type;
  if (is_among(name, {"operator=", "operator+=", "operator-="})) {
    Argument source;
    if (node.parts[1].form == Form::list) {
      source = {memory_.local(first, "value"), false, true};
      library_object(source.place, {.parts = {node.parts[1]}});
    } else {
      source = operand(node.parts[1]);
    }
    Place target = place(node.parts[0]);
    if (name != "operator=" && first.kind != Kind::string && first.kind != Kind::iterator) unknown(node);
    if (name != "operator=") {
      const Arguments both{{target}, source};
      return first.kind == Kind::string ? string_function(node, both) : iterator_function(node, both);
    }
    assign(target, source);
    return target;
  }
  if (!node.has_object && is_among(name, {"min", "max", "clamp"})) return extreme(node);
  const bool as_member =
      node.has_object || is_among(name, {"size", "ssize", "empty", "begin", "cbegin", "end", "cend"});
  if (as_member && first.is_indexed() && !is_comparison(name))
    return indexed_function(node, place(node.parts[0]));
  Arguments arguments;
  if (as_member && !is_comparison(name)) arguments.push_back(operand(node.parts[0]));
  for (const Argument& each : operands(node, arguments.size())) arguments.push_back(each);
  const Arguments rest(arguments.begin() + 1, arguments.end());
  if (std::ranges::any_of(arguments,
                          [](const Argument& each) { return each.place.type->kind == Kind::iterator; }) &&
      (first.kind == Kind::iterator || name == "operator+") && !is_among(name, {"make_pair", "make_tuple"}))
    return iterator_function(node, arguments);
  if (is_comparison(name)) {
    const bool reversed = name == "operator>" || name == "operator<=";
    const Term holds = compare(name == "operator==" || name == "operator!=" ? "==" : "<",
                               arguments[reversed ? 1 : 0].place, arguments[reversed ? 0 : 1].place);
    return answer(node, name.ends_with('=') && name != "operator==" ? !holds : holds);
  }
  if (name == "swap" && rest.size() == 1) return free_function(node, arguments);
  if (as_member && first.is_keyed()) return keyed_function(node, arguments[0].place, rest);
  if (as_member && first.kind == Kind::optional) return optional_function(node, arguments[0].place, rest);
  if ((as_member && first.kind == Kind::string) || name == "operator+")
    return string_function(node, arguments);
  if (node.has_object) unknown(node);
  return free_function(node, arguments);
}

// Each gives a reference to one of its arguments, and the first of two that are equivalent.
Place Lowering::extreme(const Node& node) {
  const bool listed = node.parts[0].form == Form::list;
  const std::size_t expected = listed ? 1 : node.name == "clamp" ? 3 : 2;
  if (node.parts.size() != expected) unknown(node, "compare with `<`");
  const Arguments arguments = operands(listed ? node.parts[0] : node, 0);
  if (arguments.empty()) unknown(node);
  Place best = arguments[0].place;
  if (node.name == "clamp") {
    const Place& low = arguments[1].place;
    const Place& high = arguments[2].place;
    builder_.expect(!compare("<", high, low), "std::clamp's upper bound is below its lower one");
    const Term below = compare("<", best, low);
    return pick(below, low, pick(compare("<", high, best), high, best));
  }
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    const Place& other = arguments[i].place;
    best = pick(node.name == "min" ? compare("<", other, best) : compare("<", best, other), other, best);
  }
  return best;
}

Place Lowering::free_function(const Node& node, const Arguments& arguments) {
  const std::string& name = node.name;
  const Place& first = arguments[0].place;
  const Term zero = symbols_.number(0);
  if (is_among(name, {"make_pair", "make_tuple"}) && node.type->family != "tie")
    return made(*node.type, arguments);
  if (name == "make_optional") return made(*node.type, {{made(*node.type->element, arguments)}});
  if (name == "tie") {
    Place group{.type = node.type};
    for (const Argument& each : arguments) group.parts.push_back(each.place);
    return group;
  }
  if (name == "get") {
    if (first.type->kind == Kind::array) return memory_.element(first, {symbols_.number(node.number)});
    return memory_.part(first, static_cast<std::size_t>(*node.number.to_int64()));
  }
  if (is_among(name, {"abs", "labs", "llabs"})) {
    const Term value = memory_.load(first);
    return answer(node, ite(lt(value, zero), numbers_.negate(value, *node.type), value));
  }
  if (name == "to_string") {
    const Term value = memory_.load(first);
    const Term negative =
        make(Op::StrConcat, {symbols_.store.string(U"-"), make(Op::StrFromInt, {zero - value})});
    return answer(node, ite(lt(value, zero), negative, make(Op::StrFromInt, {value})));
  }
  if ((name == "swap" || name == "exchange") && arguments.size() == 2 && first.type->family != "tie") {
    // References into a container follow its elements, which positions and keys cannot do.
    const std::vector<Leaf> leaves = leaves_of(*first.type, symbols_);
    if (std::ranges::any_of(leaves, [](const Leaf& leaf) { return leaf.type->is_keyed(); }))
      unknown(node, "a map or a set is used by key");
    Place old = made(*first.type, {{first, name == "exchange" && !first.type->is_number()}});
    assign(first, arguments[1]);
    if (name == "swap") assign(arguments[1].place, {old, false, true});
    return old;
  }
  unknown(node);
}

Term Lowering::text_of(const Place& place) {
  const Term value = memory_.load(place);
  if (place.type->kind == Kind::string) return value;
  if (place.type->spelling != "char") builder_.refuse("this is no string; use std::to_string");
  const Term byte = make(Op::Mod, {value, symbols_.number(256)});
  if (!byte.is(Op::Literal)) return make(Op::StrFromCode, {byte});
  return symbols_.store.string(std::u32string(1, static_cast<char32_t>(*byte->number.to_int64())));
}

Place Lowering::string_function(const Node& node, const Arguments& arguments) {
  const std::string& name = node.name;
  const Place& self = arguments[0].place;
  const Term text = text_of(self);
  const Term empty = symbols_.store.string({});
  if (arguments.size() == 1) {
    if (is_among(name, {"size", "length"})) return answer(node, make(Op::StrLength, {text}));
    if (name == "empty") return answer(node, eq(text, empty));
    if (name == "clear") {
      memory_.store(self, empty);
      return self;
    }
  } else if (arguments.size() == 2) {
    if (is_among(name, {"starts_with", "ends_with"}))
      return answer(node, make(name == "starts_with" ? Op::StrPrefix : Op::StrSuffix,
                               {text_of(arguments[1].place), text}));
    if (is_among(name, {"operator+", "operator+=", "append", "push_back"})) {
      const Term joined = builder_.hold(make(Op::StrConcat, {text, text_of(arguments[1].place)}),
                                        name == "operator+" ? *node.type : *self.type, "text");
      if (name != "operator+") {
        memory_.store(self, joined);
        return self;
      }
      for (const Argument& each : arguments) {
        if (each.movable) vacate(each.place, false);
      }
      return answer(node, joined);
    }
  }
  unknown(node, self.type->family == "string" && name.starts_with("operator ")
                    ? "a view could outlive the text; use std::string"
                    : "a string can be compared, joined, measured, and tested for how it starts or ends");
}

Place Lowering::optional_function(const Node& node, const Place& optional, const Arguments& arguments) {
  const std::string& name = node.name;
  Place inner = memory_.part(optional, 0);
  if (is_among(name, {"has_value", "operator bool"})) return answer(node, memory_.has_value(optional));
  if (name == "operator*") {
    builder_.expect(memory_.has_value(optional), "the optional is empty");
  } else if (name == "value") {
    builder_.when(!memory_.has_value(optional), [&] { builder_.raise("throw std::bad_optional_access()"); });
  } else if (name == "value_or") {
    Place result = memory_.local(*node.type, "value");
    builder_.when(
        memory_.has_value(optional), [&] { take(result, {inner, node.parts[0].movable}); },
        [&] { take(result, arguments[0]); });
    return result;
  } else if (name == "reset") {
    memory_.wipe(optional);
  } else if (name == "emplace") {
    const Place value = made(*inner.type, arguments);
    memory_.wipe(optional);
    memory_.engage(optional);
    copy(inner, value);
  } else {
    unknown(node, "use has_value, value, value_or, reset or emplace");
  }
  return inner;
}

}  // namespace proust::frontend
