#include "frontend/lower/memory.hpp"

namespace proust::frontend {

using Use = Builder::Use;

std::string Memory::blank(const Type& type) { return ", rt_::blank<" + mirrors_.spelling(type) + ">()"; }

void Memory::each(const Place& place, const std::function<void(const Place&)>& action) {
  if (place.form != Place::Form::choice) return action(place);
  const std::function<void(std::size_t)> from = [&](std::size_t i) {
    if (i + 1 == place.parts.size()) return each(place.parts[i], action);
    builder_.when(
        eq(place.term, symbols_.number(Integer::from_size(i))), [&] { each(place.parts[i], action); },
        [&] { from(i + 1); });
  };
  from(0);
}

Term Memory::ask(const Place& place, const Type& type, const std::function<Term(const Place&)>& question) {
  if (place.form != Place::Form::choice) {
    const Term answer = question(place);
    return builder_.hold(answer, type, answer.is(Op::Variable) ? answer->text : "value");
  }
  const Term answer = symbols_.variable("chosen", type);
  each(place, [&](const Place& one) { builder_.assign(answer, question(one)); });
  return answer;
}

void Memory::note(Use use, const Place& place, const char* aspect) {
  if (place.form == Place::Form::choice) {
    for (const Place& option : place.parts) note(use, option, aspect);
  } else {
    builder_.note(use, shape(place) + aspect);
  }
}

Term Memory::load(const Place& scalar) {
  note(Use::read, scalar);
  return ask(scalar, *scalar.type, [&](const Place& one) {
    if (one.form == Place::Form::held) return one.term;
    return is_driven(one) ? look_up(one, access(one, false), *one.type, "") : read_scalar(one, "");
  });
}

void Memory::store(const Place& scalar, Term value) {
  note(Use::write, scalar);
  each(scalar, [&](const Place& one) {
    if (one.form == Place::Form::held) return builder_.assign(one.term, value);
    if (!is_driven(one)) return write_scalar(one, "", value);
    run("copy", one, ", " + code(this->scalar(value, *one.type)));
  });
}

Term Memory::has_value(const Place& optional) {
  note(Use::read, optional, "?/");
  return ask(optional, symbols_.truth, [&](const Place& one) {
    if (one.form == Place::Form::held) return one.term;
    if (!is_driven(one)) return read_scalar(one, "?/");
    return look_up(one, access(one, false) + ".has_value()", symbols_.truth, "?/");
  });
}

void Memory::engage(const Place& optional) {
  note(Use::write, optional);
  each(optional, [&](const Place& one) {
    if (one.form == Place::Form::held) return builder_.assign(one.term, symbols_.store.boolean(true));
    if (!is_driven(one)) return write_scalar(one, "?/", symbols_.store.boolean(true));
    run("engage", one, blank(*one.type->element));
  });
}

void Memory::wipe(const Place& place) {
  each(place, [&](const Place& one) {
    const Type& type = *one.type;
    if (type.is_scalar()) return store(one, symbols_.zero(symbols_.sort(type)));
    if (type.kind == Kind::record) {
      for (std::size_t i = 0; i < type.fields.size(); ++i) wipe(part(one, i));
      return;
    }
    if (type.kind == Kind::iterator) return;
    note(Use::write, one);
    shift(one);
    if (is_driven(one) && one.path.empty() && !one.root->witness.is_null())
      builder_.assign(one.root->witness, symbols_.store.boolean(false));
    if (is_driven(one)) return run("copy", one, blank(type));
    if (type.is_container()) return clear_within(path_of(one), indices(one));
    wipe(part(one, 0));
    if (one.form == Place::Form::held) return builder_.assign(one.term, symbols_.store.boolean(false));
    write_scalar(one, "?/", symbols_.store.boolean(false));
  });
}

bool Memory::copy_whole(const Place& target, const Place& source) {
  if (!is_driven(target) || target.type != source.type || !is_driven(source)) return false;
  note(Use::read, source);
  note(Use::write, target);
  run("copy", target, ", " + code(source));
  return true;
}

Term Memory::size(const Place& container) {
  if (container.type->kind == Kind::array) return symbols_.number(Integer::from_size(container.type->count));
  note(Use::read, container, "#/");
  return ask(container, symbols_.size, [&](const Place& one) {
    if (is_driven(one)) return look_up(one, access(one, false) + ".size()", symbols_.size, "size/");
    const ContainerLayout& layout = layout_.container(path_of(one));
    const Term end = read(layout.size, indices(one));
    return layout.first.is_null() ? end : end - read(layout.first, indices(one));
  });
}

Term Memory::is_empty(const Place& container) { return !lt(symbols_.number(0), size(container)); }

Term Memory::contains(const Place& keyed, const Terms& key) {
  note(Use::read, keyed, "#/");
  return ask(keyed, symbols_.truth, [&](const Place& one) {
    if (is_driven(one)) {
      return look_up(one, "rt_::contains(" + access(one, false) + ", " + key_code(*one.type, key) + ")",
                     symbols_.truth, "contains/");
    }
    const Term cell = read(layout_.container(path_of(one)).cells, indices(element(one, key)));
    return cell.is(smt::SortKind::Bool) ? cell : is_constructor(cell, 1);
  });
}

void Memory::add_key(const Place& keyed, const Terms& key) {
  note(Use::write, keyed);
  each(keyed, [&](const Place& one) {
    if (is_driven(one)) {
      return run(
          "add", one,
          ", " + key_code(*one.type, key) + (one.type->element == nullptr ? "" : blank(*one.type->element)));
    }
    const Term cells = layout_.container(path_of(one)).cells;
    const Terms at = indices(element(one, key));
    const smt::Sort cell = read(cells, at)->sort;
    write(cells, at,
          cell->kind == smt::SortKind::Bool
              ? symbols_.store.boolean(true)
              : construct(cell, 1, {symbols_.zero(cell->constructors[1].fields[0].sort)}));
    count(one, &ContainerLayout::size, 1);
  });
}

void Memory::remove_key(const Place& keyed, const Terms& key) {
  note(Use::write, keyed);
  each(keyed, [&](const Place& one) {
    if (is_driven(one)) return run("remove", one, ", " + key_code(*one.type, key));
    const Term cells = layout_.container(path_of(one)).cells;
    const Terms at = indices(element(one, key));
    write(cells, at, symbols_.zero(read(cells, at)->sort));
    clear_within(path_of(one) + "[]/", at);
    count(one, &ContainerLayout::size, -1);
  });
}

void Memory::grow(const Place& sequence, bool at_front) {
  note(Use::write, sequence);
  if (at_front || sequence.type->family == "vector") shift(sequence);
  each(sequence, [&](const Place& one) {
    if (is_driven(one)) return run(at_front ? "push_front" : "push_back", one, blank(*one.type->element));
    count(one, at_front ? &ContainerLayout::first : &ContainerLayout::size, at_front ? -1 : 1);
  });
}

void Memory::shrink(const Place& sequence, bool at_front) {
  builder_.expect(!is_empty(sequence), "the container is empty");
  note(Use::write, sequence);
  each(sequence, [&](const Place& one) {
    if (is_driven(one)) return run(at_front ? "pop_front" : "pop_back", one);
    wipe(element(one, {at_front ? symbols_.number(0) : size(one) - 1}));
    count(one, at_front ? &ContainerLayout::first : &ContainerLayout::size, at_front ? 1 : -1);
  });
  shift(sequence);
}

Place Memory::keys(const Place& keyed) {
  if (!is_driven(keyed)) {
    builder_.refuse(
        "a member that is a map or a set is used by key, and cannot be copied or moved; take the "
        "entries that you need one by one");
  }
  const Type& list =
      types_.emplace_back(Type{.kind = Kind::sequence, .family = "vector", .element = keyed.type->key});
  Place result = local(list, keyed.root->name + "_keys");
  note(Use::read, keyed);
  run("copy_keys", result, ", " + code(keyed));
  return result;
}

void Memory::expect_alive(const Place& place) {
  each(place, [&](const Place& one) {
    for (const Place& part : one.parts) expect_alive(part);
    Place outer = one;
    outer.path.clear();
    for (const Hop& hop : one.path) {
      outer.type = hop.owner;
      if (hop.owner->kind == Kind::map)
        builder_.unnoted([&] { builder_.expect(contains(outer, hop.key), "the entry has been erased"); });
      if (hop.owner->kind == Kind::optional)
        builder_.unnoted([&] { builder_.expect(has_value(outer), "the optional has been reset"); });
      outer.path.push_back(hop);
    }
  });
}

void Memory::shift(const Place& sequence) {
  if (sequence.form == Place::Form::choice) {
    for (const Place& option : sequence.parts) shift(option);
  } else if (sequence.form == Place::Form::stored) {
    builder_.append({.shifted = shape(sequence),
                     .complaint = "this changes a container while a reference, an iterator or a loop still "
                                  "points into it; copy the element first, or use an index"});
  }
}

}  // namespace proust::frontend
