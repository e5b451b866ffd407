// The member functions of containers, and iterators.
#include <algorithm>
#include <tuple>

#include "frontend/lower/lowering.hpp"

namespace proust::frontend {

// A search does not convert its key: with a transparent comparison, it may be given a wider one.
Terms Lowering::key_of(const Place& keyed, const Place& key, bool converts) {
  const Type& wanted = *keyed.type->key;
  if (!converts && key.type != &wanted && !(key.type->kind == Kind::string && wanted.kind == Kind::string))
    builder_.refuse("this key is not of the container's key type; convert it first");
  return Memory::scalars(made(wanted, {{key}}));
}

// Libraries differ in whether `insert` and `emplace` make the value if the key is there, so that must not
// show.
Place Lowering::made_for_entry(const Type& type, const Place& source) {
  const auto changes_argument = [](const Function* constructor) {
    const Variable* first = constructor->parameters.empty() ? nullptr : constructor->parameters[0].variable;
    return first != nullptr && first->goes_out();
  };
  Place value;
  if (builder_.may_raise([&] { value = made(type, {{source}}); }) ||
      (source.type != &type && std::ranges::any_of(type.constructors, changes_argument))) {
    builder_.refuse(
        "if the key is there, the value's constructor may or may not run, and it can throw or change its "
        "argument; use try_emplace");
  }
  return value;
}

// Adds what a container's value_type holds, unless the key is there. Returns whether it did.
Term Lowering::insert_entry(const Place& keyed, const Place& entry, Terms& key) {
  const bool is_map = keyed.type->kind == Kind::map;
  if (is_map && (entry.type->family != "pair")) builder_.refuse("insert a std::pair, or use try_emplace");
  key = key_of(keyed, is_map ? memory_.part(entry, 0) : entry, true);
  Place value;
  if (is_map) value = made_for_entry(*keyed.type->element, memory_.part(entry, 1));
  const Term missing = !memory_.contains(keyed, key);
  builder_.when(missing, [&] {
    memory_.add_key(keyed, key);
    if (is_map) copy(memory_.element(keyed, key), value);
  });
  return missing;
}

Place Lowering::insertion(const Node& node, const Place& keyed, const Arguments& arguments) {
  const Type& type = *keyed.type;
  if (node.type->family != "pair" || arguments.empty())
    unknown(node, "insert one entry at a time, with no hint");
  const Arguments rest(arguments.begin() + 1, arguments.end());
  Terms key;
  Term added;
  if (type.kind == Kind::set && node.name == "emplace") {
    Arguments copied = arguments;
    for (Argument& each : copied) each.movable = false;
    added = insert_entry(keyed, made(*type.key, copied), key);
  } else if (node.name == "insert" || (node.name == "emplace" && rest.empty())) {
    added = insert_entry(keyed, arguments[0].place, key);
  } else {
    if (node.name == "emplace" && rest.size() > 1) unknown(node, "use try_emplace");
    key = key_of(keyed, arguments[0].place, true);
    const Term missing = added = !memory_.contains(keyed, key);
    // try_emplace leaves its arguments alone if the key is there.
    const auto make_value = [&] {
      if (rest.size() == 1 && rest[0].temporary && rest[0].place.type == type.element) return rest[0].place;
      return node.name == "emplace" ? made_for_entry(*type.element, rest[0].place)
                                    : made(*type.element, rest);
    };
    const auto add = [&] {
      const Place value = make_value();
      memory_.add_key(keyed, key);
      copy(memory_.element(keyed, key), value);
    };
    builder_.when(missing, add, [&] {
      if (node.name == "insert_or_assign") assign(memory_.element(keyed, key), rest[0]);
    });
  }
  for (std::size_t i = 0; i < (is_among(node.name, {"insert", "emplace"}) ? arguments.size() : 1); ++i) {
    if (arguments[i].movable) vacate(arguments[i].place, false);
  }
  const Place where =
      memory_.iterator(*node.type->fields[0].type, {keyed, key, symbols_.store.boolean(true)});
  return {.type = node.type, .parts = {where, memory_.scalar(added, symbols_.truth)}};
}

Place Lowering::keyed_function(const Node& node, const Place& keyed, const Arguments& arguments) {
  const std::string& name = node.name;
  const auto as_result = [&](Term truth) {
    return answer(node, numbers_.convert(truth, symbols_.truth, *node.type));
  };
  if (is_among(name, {"insert", "emplace", "try_emplace", "insert_or_assign"}))
    return insertion(node, keyed, arguments);
  if (is_among(name, {"size", "ssize"})) return answer(node, memory_.size(keyed));
  if (name == "empty") return answer(node, memory_.is_empty(keyed));
  if (is_among(name, {"end", "cend"})) {
    const Terms nowhere = Memory::scalars(memory_.local(*keyed.type->key, "key"));
    return memory_.iterator(*node.type, {keyed, nowhere, symbols_.store.boolean(false)});
  }
  if (name == "clear") memory_.wipe(keyed);
  if (name == "reserve") expect_room(arguments[0].place);
  if (is_among(name, {"clear", "reserve"})) return keyed;
  if (arguments.size() != 1 || !is_among(name, {"contains", "count", "find", "at", "operator[]", "erase"}))
    unknown(node, "a map or a set is used by key; keep what you need of the order in a member of its own");
  const Place& given = arguments[0].place;
  if (given.type->kind == Kind::iterator) {
    const Cursor& cursor = memory_.cursor(given);
    expect_same_container(cursor.container, keyed);
    builder_.expect(cursor.found && memory_.contains(keyed, cursor.key), "the iterator is at no entry");
    memory_.remove_key(keyed, cursor.key);
    return memory_.local(*node.type, "next");
  }
  const Terms key = key_of(keyed, given, false);
  if (name == "operator[]") {
    builder_.unnoted([&] {
      builder_.when(!memory_.contains(keyed, key), [&] {
        memory_.add_key(keyed, key);
        make_default(memory_.element(keyed, key), true);
      });
    });
    memory_.note(Builder::Use::touch, keyed, "#/");
    if (arguments[0].movable) vacate(given, false);
    return memory_.element(keyed, key);
  }
  const Term found = memory_.contains(keyed, key);
  if (name == "find") return memory_.iterator(*node.type, {keyed, key, found});
  if (name == "erase") builder_.when(found, [&] { memory_.remove_key(keyed, key); });
  if (name != "at") return as_result(found);
  builder_.when(!found, [&] { builder_.raise("rt_::out_of_range(\"" + keyed.type->family + "::at\")"); });
  return memory_.element(keyed, key);
}

// The class itself would ask for the memory at once.
void Lowering::expect_room(const Place& count) {
  constexpr int most = 1'000'000;
  if (target_ == Target::strict) builder_.expect(between(0, memory_.load(count), most), "too large to try");
}

// `element` is no part of the sequence.
Place Lowering::push(const Place& sequence, const Place& element, bool at_front) {
  const Term at = at_front ? symbols_.number(0) : memory_.size(sequence);
  memory_.grow(sequence, at_front);
  copy(memory_.element(sequence, {at}), element);
  return memory_.element(sequence, {at});
}

void Lowering::resize(const Place& sequence, const Place& count, const Arguments& filler) {
  const Term wanted = memory_.load(count);
  builder_.when(!between(0, wanted, range_of(symbols_.size).high),
                [&] { builder_.raise("throw std::length_error(\"too many elements\")"); });
  expect_room(count);
  const Type& element = *sequence.type->element;
  Place value;
  if (!filler.empty()) value = made(element, {{filler[0].place}});
  if (!memory_.is_untouched(sequence))
    builder_.repeat(wanted, memory_.size(sequence), [&](Term /*at*/) { memory_.shrink(sequence, false); });
  builder_.repeat(memory_.size(sequence), wanted,
                  [&](Term /*at*/) { push(sequence, filler.empty() ? made(element, {}) : value, false); });
}

Place Lowering::at_position(const Node& node, const Place& sequence, Term at) {
  return memory_.iterator(*node.type, {sequence, {at}, symbols_.store.boolean(true)});
}

Place Lowering::indexed_function(const Node& node, const Place& container) {
  const std::string& name = node.name;
  const Term zero = symbols_.number(0);
  if (name == "operator[]" || name == "at") {
    const Term at = position(node.parts[1]);
    const Term inside = !lt(at, zero) && lt(at, memory_.size(container));
    if (name == "at")
      builder_.when(!inside,
                    [&] { builder_.raise("rt_::out_of_range(\"" + container.type->family + "::at\")"); });
    if (name != "at") builder_.expect(inside, "the index is out of range");
    return memory_.element(container, {at});
  }
  if (is_among(name, {"size", "ssize"})) return answer(node, memory_.size(container));
  if (name == "empty") return answer(node, memory_.is_empty(container));
  if (name == "front" || name == "back") {
    builder_.expect(!memory_.is_empty(container), "the container is empty");
    return memory_.element(container, {name == "front" ? zero : memory_.size(container) - 1});
  }
  if (is_among(name, {"begin", "cbegin", "end", "cend"}))
    return at_position(node, container, name.ends_with("begin") ? zero : memory_.size(container));
  const Arguments arguments = operands(node, 1);
  if (name == "swap") return free_function(node, {{container}, arguments[0]});
  if (name != "fill") return reshape(node, container, arguments);
  const Place value = made(*container.type->element, arguments);
  builder_.repeat(zero, memory_.size(container),
                  [&](Term at) { assign(memory_.element(container, {at}), {value, false, true}); });
  return container;
}

Place Lowering::reshape(const Node& node, const Place& sequence, const Arguments& arguments) {
  const std::string& name = node.name;
  const Type& element = *sequence.type->element;
  const bool counted = !arguments.empty() && arguments[0].place.type->kind == Kind::integer;
  const Arguments rest(arguments.begin() + (arguments.empty() ? 0 : 1), arguments.end());
  const auto move_to = [&](Term to, Term from) {
    assign(memory_.element(sequence, {to}), {memory_.element(sequence, {from})});
  };
  if (is_among(name, {"push_back", "emplace_back", "push_front", "emplace_front"})) {
    const bool ready = arguments.size() == 1 && arguments[0].temporary && arguments[0].place.type == &element;
    return push(sequence, ready ? arguments[0].place : made(element, arguments), name.ends_with("front"));
  }
  if (name == "pop_back" || name == "pop_front") {
    memory_.shrink(sequence, name == "pop_front");
  } else if (name == "clear") {
    memory_.wipe(sequence);
  } else if (name == "reserve") {
    expect_room(arguments[0].place);
  } else if (name == "resize") {
    resize(sequence, arguments[0].place, rest);
  } else if (name == "assign" && counted) {
    assign(sequence, {made(*sequence.type, arguments), false, true});
  } else if ((name == "erase" && rest.empty()) || (name == "insert" && rest.size() == 1)) {
    const Cursor& cursor = memory_.cursor(arguments[0].place);
    expect_same_container(cursor.container, sequence);
    const Term at = builder_.hold(cursor.key[0], symbols_.offset, "position");
    const Term last =
        builder_.hold(memory_.size(sequence) - (name == "erase" ? 1 : 0), symbols_.offset, "last");
    builder_.expect(!lt(at, symbols_.number(0)) && !lt(last, at), "the iterator is out of range");
    if (name == "erase") {
      builder_.repeat(at, last, [&](Term i) { move_to(i, i + 1); });
      memory_.shrink(sequence, false);
    } else {
      const Place value = made(element, rest);
      memory_.grow(sequence, false);
      memory_.shift(sequence);
      builder_.repeat(at, last, [&](Term i) { move_to(last + at - i, last + at - i - 1); });
      assign(memory_.element(sequence, {at}), {value, false, true});
    }
    return at_position(node, sequence, at);
  } else if (name != "shrink_to_fit") {
    unknown(node, "add or remove one element at a time");
  }
  return sequence;
}

void Lowering::expect_same_container(const Place& a, const Place& b) const {
  if (Memory::shape(a) != Memory::shape(b))
    builder_.refuse("this iterator may be of another container; reach both through the same reference");
}

Place Lowering::dereference(const Node& node, const Cursor& iterator) {
  // What it refers to must not follow when the iterator moves on.
  const Cursor cursor = **memory_.iterator(*node.type, iterator).cursor;
  const Type& type = *cursor.container.type;
  memory_.expect_alive(cursor.container);
  builder_.unnoted([&] {
    builder_.expect(type.is_keyed() ? cursor.found && memory_.contains(cursor.container, cursor.key)
                                    : !lt(cursor.key[0], symbols_.number(0)) &&
                                          lt(cursor.key[0], memory_.size(cursor.container)),
                    "the iterator is at no element");
  });
  if (type.is_indexed()) return memory_.element(cursor.container, cursor.key);
  Place key = memory_.from_scalars(*type.key, cursor.key);
  if (type.kind == Kind::set) return key;
  return {.type = node.type, .parts = {key, memory_.element(cursor.container, cursor.key)}};
}

Place Lowering::search(const Node& node, const Arguments& arguments) {
  const Cursor& from = memory_.cursor(arguments[0].place);
  const Term end = memory_.cursor(arguments[1].place).key[0];
  Place result = memory_.iterator(*node.type, from);
  const Term at = memory_.cursor(result).key[0];
  builder_.loop([&] { return lt(at, end); },
                [&](Label leave, Label /*next*/) {
                  builder_.when(compare("==", memory_.element(from.container, {at}), arguments[2].place),
                                [&] { builder_.jump(leave); });
                },
                [&] { builder_.assign(at, at + 1); });
  return result;
}

Place Lowering::iterator_function(const Node& node, const Arguments& arguments) {
  const std::string& name = node.name;
  if (arguments[0].place.type->kind != Kind::iterator) unknown(node, "put the iterator first");
  const Place& self = arguments[0].place;
  const Cursor& cursor = memory_.cursor(self);
  if (name == "operator*") return dereference(node, cursor);
  const bool two = arguments.size() > 1 && arguments[1].place.type->kind == Kind::iterator;
  const Cursor& other = two ? memory_.cursor(arguments[1].place) : cursor;
  expect_same_container(cursor.container, other.container);
  if (name == "operator==" || name == "operator!=") {
    const Term same =
        eq(cursor.found, other.found) && (!cursor.found || all_equal(symbols_.store, cursor.key, other.key));
    return answer(node, name == "operator==" ? same : !same);
  }
  if (cursor.container.type->is_keyed())
    unknown(node, "a map or a set is used by key, so its iterators cannot move");
  const Term at = cursor.key[0];
  if (two) {
    if (name == "find" && arguments.size() == 3) return search(node, arguments);
    if (name == "operator-" || name == "distance")
      return answer(node, name == "distance" ? other.key[0] - at : at - other.key[0]);
    if (!is_among(name, {"operator<", "operator>", "operator<=", "operator>="})) unknown(node);
    return answer(node, numbers_.apply(name.substr(std::string_view("operator").size()), at, other.key[0],
                                       symbols_.offset));
  }
  const bool steps = name == "operator++" || name == "operator--";
  const bool changes = steps || name == "operator+=" || name == "operator-=";
  if (!changes && !is_among(name, {"operator+", "operator-", "next", "prev"})) unknown(node);
  const Term by = steps || arguments.size() == 1 ? symbols_.number(1) : memory_.load(arguments[1].place);
  const Term to = name == "prev" || name.starts_with("operator-") ? at - by : at + by;
  if (target_ == Target::strict)
    builder_.expect(!lt(to, symbols_.number(0)) && !lt(memory_.size(cursor.container), to),
                    "the iterator is out of range");
  const Place before = memory_.iterator(*self.type, cursor);
  Place after = memory_.iterator(*self.type, {cursor.container, {to}, cursor.found});
  if (!changes) return after;
  memory_.assign_iterator(self, after);
  return node.is_place ? self : before;
}

}  // namespace proust::frontend
