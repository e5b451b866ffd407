// The half of Memory that makes places, and spells those of the driver.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "frontend/lower/memory.hpp"
#include "verifier/base/text.hpp"

namespace proust::frontend {
namespace {

void for_each_register(Place& place, const std::function<void(Term&)>& visit) {
  if (place.form == Place::Form::choice) visit(place.term);
  for (Place& part : place.parts) for_each_register(part, visit);
  for (Hop& hop : place.path) std::ranges::for_each(hop.key, visit);
}

Terms registers_of(const Cursor& cursor) {
  return smt::concat(smt::concat(Memory::address(cursor.container), cursor.key), {cursor.found});
}

void collect_shapes(const Place& place, std::set<std::string>& shapes) {
  if (place.form != Place::Form::choice) shapes.insert(Memory::shape(place));
  for (const Place& part : place.parts) collect_shapes(part, shapes);
}

}  // namespace

Place Memory::rooted(const Type& type, std::string code, std::string name) {
  return {.form = Place::Form::stored,
          .type = &type,
          .root = &roots_.emplace_back(Root{std::move(code), std::move(name)})};
}

Place Memory::local(const Type& type, const std::string& name) {
  Place place{.type = &type};
  const auto make_register = [&](const Type& scalar, const std::string& own) {
    place.term = symbols_.variable(own, scalar);
    builder_.assign(place.term, symbols_.zero(place.term->sort));
  };
  if (type.is_scalar()) {
    make_register(type, name);
  } else if (type.kind == Kind::optional) {
    make_register(symbols_.truth, name + "_has_value");
    place.parts.push_back(local(*type.element, name));
  } else if (type.kind == Kind::iterator) {
    place.form = Place::Form::iterator;
    place.cursor = std::make_shared<std::optional<Cursor>>();
  } else if (type.is_container()) {
    place = rooted(type, Names().claim(fmt::format("c{}_{}", roots_.size(), name)), name);
    builder_.graph.declarations.push_back(
        fmt::format("{} {}{{}};", mirrors_.spelling(type), place.root->code));
    place.root->witness = builder_.graph.witnesses.emplace_back(symbols_.variable(name, symbols_.truth));
    builder_.assign(place.root->witness, symbols_.store.boolean(false));
    if (builder_.innermost_loop() != 0) run("wipe", place);
    place.root->filled = false;
    place.root->loop = builder_.innermost_loop();
  }
  for (const Field& field : type.fields) place.parts.push_back(local(*field.type, name + "_" + field.name));
  return place;
}

Place Memory::part(const Place& owner, std::size_t position) {
  if (owner.form == Place::Form::held) return owner.parts.at(position);
  Place place = owner;
  place.type =
      owner.type->kind == Kind::optional ? owner.type->element : owner.type->fields.at(position).type;
  for (Place& option : place.parts) option = part(option, position);
  if (owner.form == Place::Form::stored) place.path.push_back({owner.type, position});
  return place;
}

Place Memory::element(const Place& container, const Terms& key) {
  Place place = container;
  place.type = container.type->element;
  for (Place& option : place.parts) option = element(option, key);
  if (container.form == Place::Form::choice) return place;
  place.path.push_back({container.type, 0, {}});
  const std::vector<Leaf> leaves =
      scalars_of(container.type->is_keyed() ? *container.type->key : symbols_.size, symbols_);
  for (std::size_t i = 0; i < key.size(); ++i) {
    const Term held = symbols_.variable(container.type->is_keyed() ? "key" : "position", *leaves[i].type);
    builder_.assign(held, key[i]);
    place.path.back().key.push_back(held);
    if (container.type->kind == Kind::sequence) builder_.graph.points_into[held] = {shape(container)};
  }
  return place;
}

Terms Memory::scalars(const Place& held) {
  Terms terms;
  if (!held.term.is_null()) terms.push_back(held.term);
  for (const Place& part : held.parts) terms = smt::concat(terms, scalars(part));
  return terms;
}

Place Memory::from_scalars(const Type& type, const Terms& terms) {
  auto next = terms.begin();
  const std::function<Place(const Type&)> build = [&](const Type& of) {
    Place place{.type = &of, .term = of.kind == Kind::record ? Term() : *next++};
    if (of.kind == Kind::optional) place.parts.push_back(build(*of.element));
    for (const Field& field : of.fields) place.parts.push_back(build(*field.type));
    return place;
  };
  return build(type);
}

Terms Memory::address(const Place& place) {
  Terms registers;
  Place copy = place;
  for_each_register(copy, [&](Term& term) { registers.push_back(term); });
  return registers;
}

// It gets registers of its own, so that it and what it was made from can change apart.
Place Memory::iterator(const Type& type, const Cursor& from) {
  Cursor own = from;
  std::unordered_map<Term, std::set<std::string>>& points_into = builder_.graph.points_into;
  const auto renew = [&](Term& term, const Type& of) {
    const Term old = std::exchange(term, symbols_.variable("iterator", of));
    builder_.assign(term, old);
    if (points_into.contains(old)) points_into[term] = points_into.at(old);
  };
  for_each_register(own.container, [&](Term& term) { renew(term, symbols_.type_of(term)); });
  const Type& container = *from.container.type;
  const std::vector<Leaf> leaves =
      scalars_of(container.is_keyed() ? *container.key : symbols_.offset, symbols_);
  for (std::size_t i = 0; i < leaves.size(); ++i) renew(own.key[i], *leaves[i].type);
  renew(own.found, symbols_.truth);
  if (!container.is_keyed()) collect_shapes(own.container, points_into[own.key[0]]);
  return {
      .form = Place::Form::iterator, .type = &type, .cursor = std::make_shared<std::optional<Cursor>>(own)};
}

const Cursor& Memory::cursor(const Place& place) const {
  if (place.form != Place::Form::iterator)
    builder_.refuse(
        "a choice between iterators is not supported; choose the container or the key, then search");
  if (!*place.cursor)
    builder_.refuse("this iterator is not at a known element; get it from `find` or `insert`");
  builder_.note(Builder::Use::read, (*place.cursor)->found->scope + "/");
  return **place.cursor;
}

void Memory::assign_iterator(const Place& target, const Place& source) {
  const Cursor copy = **iterator(*source.type, cursor(source)).cursor;
  if (target.form == Place::Form::iterator && !*target.cursor) {
    *target.cursor = copy;
    return;
  }
  if (shape(cursor(target).container) != shape(copy.container))
    builder_.refuse("an iterator must stay with one container; use another variable for this one");
  builder_.note(Builder::Use::write, cursor(target).found->scope + "/");
  const Terms to = registers_of(cursor(target));
  const Terms from = registers_of(copy);
  for (std::size_t i = 0; i < to.size(); ++i) builder_.assign(to[i], from[i]);
}

std::string Memory::path_of(const Place& stored) {
  return join(stored.path, "", [](const Hop& hop) {
    return hop.owner->is_container()           ? "[]/"
           : hop.owner->kind == Kind::optional ? "*/"
                                               : hop.owner->fields[hop.field].name + "/";
  });
}

std::string Memory::shape(const Place& place) {
  if (place.form == Place::Form::stored) return place.root->code + ":" + path_of(place);
  return place.form == Place::Form::choice ? "(" + join(place.parts, "|", shape) + ")"
                                           : place.term->scope + "/";
}

// What is written later can only come first by way of a loop, which then declares it anew.
bool Memory::is_untouched(const Place& container) const {
  return is_driven(container) && !container.root->filled && container.root->loop == builder_.innermost_loop();
}

Code Memory::key_code(const Type& container, const Terms& key) {
  return container.is_keyed() ? code(from_scalars(*container.key, key)) : Code(key[0]);
}

// A read may be moved before the test that guards it, so it must do no harm where there is no such element.
Code Memory::access(const Place& driven, bool to_write) {
  builder_.append({.witness = driven.root->witness});
  Code text = driven.root->code;
  const char* call = to_write ? "rt_::at(" : "rt_::peek(";
  for (const Hop& hop : driven.path) {
    text = hop.owner->kind == Kind::record     ? field_code(*hop.owner, hop.field, text)
           : hop.owner->kind == Kind::optional ? call + text + ")"
                                               : call + text + ", " + key_code(*hop.owner, hop.key) + ")";
  }
  return text;
}

Code Memory::code(const Place& place) {
  const std::string type = mirrors_.spelling(*place.type);
  if (place.form == Place::Form::stored) return "rt_::as<" + type + ">(" + access(place, false) + ")";
  if (place.type->kind == Kind::string) return "std::string(" + Code(place.term) + ")";
  if (place.type->is_scalar()) return "static_cast<" + type + ">(" + Code(place.term) + ")";
  if (place.type->kind == Kind::optional)
    return "rt_::maybe(" + Code(place.term) + ", " + code(place.parts[0]) + ")";
  Code text = type + "{";
  for (const Place& part : place.parts) text = text + (&part == place.parts.data() ? "" : ", ") + code(part);
  return text + "}";
}

void Memory::run(const char* function, const Place& driven, const Code& more) {
  driven.root->filled = true;
  builder_.effect(fmt::format("rt_::{}(", function) + access(driven, true) + more + ")");
}

Term Memory::look_up(const Place& driven, const Code& text, const Type& type, const char* aspect) {
  return builder_.look_up(name_of_path(driven.root->name + "/" + path_of(driven) + aspect), text, type);
}

}  // namespace proust::frontend
