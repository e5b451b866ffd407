#include "frontend/graph/layout.hpp"

#include <algorithm>

namespace proust::frontend {
namespace {

std::string sort_name(const Type& type) {
  std::string name = type.name.starts_with("std::") ? type.name.substr(5) : type.name;
  if (type.kind == Kind::optional) name += " " + sort_name(*type.element);
  if (type.kind == Kind::record && type.family != "struct") {
    for (const Field& each : type.fields) name += " " + sort_name(*each.type);
  }
  return name;
}

}  // namespace

std::vector<Leaf> leaves_of(const Type& type, const Symbols& symbols) {
  if (type.kind != Kind::record && type.kind != Kind::optional) return {{"", &type}};
  std::vector<Leaf> leaves;
  const auto add = [&](const std::string& name, const Type& part) {
    for (const Leaf& leaf : leaves_of(part, symbols)) leaves.push_back({name + "/" + leaf.path, leaf.type});
  };
  if (type.kind == Kind::optional) {
    add("?", symbols.truth);
    add("*", *type.element);
  }
  for (const Field& each : type.fields) add(each.name, *each.type);
  return leaves;
}

std::vector<Leaf> scalars_of(const Type& type, const Symbols& symbols) {
  std::vector<Leaf> leaves = leaves_of(type, symbols);
  std::erase_if(leaves, [](const Leaf& leaf) { return !leaf.type->is_scalar(); });
  return leaves;
}

std::string name_of_path(const std::string& path) {
  std::string name;
  for (std::size_t at = 0, end = 0; (end = path.find('/', at)) != std::string::npos; at = end + 1) {
    const std::string part = path.substr(at, end - at);
    if (part == "*" || part == "[]") continue;
    name += (name.empty() || name.ends_with('_') ? "" : "_") + (part == "?" ? "has_value" : part);
  }
  return name;
}

Layout::Layout(const Type& type, Symbols& symbols) : symbols_(symbols) {
  for (const Field& member : type.fields) add(*member.type, member.name + "/", {}, {}, member.where);
}

const Component* Layout::find(Term variable) const {
  const auto found = std::ranges::find(components_, variable, &Component::variable);
  return found == components_.end() ? nullptr : &*found;
}

Term Layout::packed(smt::Sort sort, const Terms& scalars) const {
  if (sort->kind == smt::SortKind::Datatype) return construct(sort, 0, scalars);
  return scalars.empty() ? symbols_.store.boolean(false) : scalars.front();
}

Terms Layout::unpacked(Term value) {
  if (!value.is(smt::SortKind::Datatype)) return {value};
  Terms scalars;
  for (std::size_t i = 0; i < value->sort->constructors[0].fields.size(); ++i)
    scalars.push_back(field(value, 0, i));
  return scalars;
}

smt::Sort Layout::record_sort(const Type& type) {
  const std::vector<Leaf> scalars = scalars_of(type, symbols_);
  if (scalars.size() < 2) return symbols_.sort(scalars.empty() ? symbols_.truth : *scalars[0].type);
  if (records_.contains(&type)) return records_.at(&type);
  smt::SortInfo& sort =
      symbols_.store.declare_sort(smt::SortKind::Datatype, symbols_.globals.claim(sort_name(type)));
  sort.constructors.push_back({symbols_.globals.claim("make_" + sort.name), {}});
  std::vector<smt::Field>& fields = sort.constructors[0].fields;
  for (const Leaf& leaf : scalars) {
    fields.push_back(
        {symbols_.globals.claim(sort.name + "_" + name_of_path(leaf.path)), symbols_.sort(*leaf.type)});
    if (leaf.type->kind != Kind::integer) continue;
    symbols_.bound(&sort, fields.size() - 1, range_of(*leaf.type));
    fields_.emplace_back(fields.back().name, leaf.type);
  }
  datatypes_.push_back(&sort);
  return records_[&type] = &sort;
}

smt::Sort Layout::optional_sort(const Type& type) {
  if (optionals_.contains(&type)) return optionals_.at(&type);
  const smt::Sort inner = record_sort(type);
  const std::string name = sort_name(type);
  Names& names = symbols_.globals;
  smt::SortInfo& sort = symbols_.store.declare_sort(smt::SortKind::Datatype, names.claim("Maybe_" + name));
  sort.constructors.push_back({names.claim("no_" + name), {}});
  sort.constructors.push_back({names.claim("some_" + name), {{names.claim("the_" + name), inner}}});
  if (inner->kind == smt::SortKind::Int) {
    fields_.emplace_back(sort.constructors[1].fields[0].name, scalars_of(type, symbols_)[0].type);
    symbols_.bound(&sort, 0, range_of(*fields_.back().second));
  }
  datatypes_.push_back(&sort);
  return optionals_[&type] = &sort;
}

Term Layout::add_component(const std::string& wanted, smt::Sort element, const std::vector<smt::Sort>& keys,
                           Component component) {
  smt::Sort sort = element;
  for (std::size_t i = keys.size(); i-- > 0;) sort = symbols_.store.array_sort(keys[i], sort);
  // The methods' parameters are the name with 0 and 1, and the table's are the name itself.
  std::string name = symbols_.globals.claim(wanted);
  while (symbols_.globals.has(name + "0") || symbols_.globals.has(name + "1"))
    name = symbols_.globals.claim(wanted);
  for (const char* digit : {"0", "1"}) symbols_.globals.claim(name + digit);
  component.variable = symbols_.store.variable(name, sort, "state");
  if (element->kind != smt::SortKind::Int) component.type = nullptr;
  if (component.type != nullptr) symbols_.bound(component.variable, range_of(*component.type));
  components_.push_back(component);
  return component.variable;
}

void Layout::add(const Type& type, const std::string& path, const std::vector<smt::Sort>& keys, Term parent,
                 const Where& where) {
  for (const Leaf& leaf : leaves_of(type, symbols_)) {
    const std::string own = path + leaf.path;
    const Type& held = *leaf.type;
    if (held.is_scalar()) {
      if (keys.empty())
        scalars_[own] = add_component(name_of_path(own), symbols_.sort(held), {}, {{}, &held, where});
      continue;
    }
    ContainerLayout& layout = containers_[own];
    if (held.element != nullptr) layout.scalars = scalars_of(*held.element, symbols_);
    std::vector<smt::Sort> inner = keys;
    inner.push_back(held.is_keyed() ? record_sort(*held.key) : symbols_.store.int_sort());
    const bool nests = held.kind == Kind::map && held.element->is_keyed();
    // Where the elements are containers, the innermost keeps the plain name.
    const bool outer = held.element != nullptr && held.element->is_container();
    const std::string name = name_of_path(own + (outer ? "outer/" : ""));
    if (held.is_keyed() || !layout.scalars.empty()) {
      const smt::Sort cell = layout.scalars.empty() ? symbols_.store.bool_sort()
                             : held.is_keyed()      ? optional_sort(*held.element)
                                                    : record_sort(*held.element);
      layout.cells = add_component(
          name, cell, inner,
          {{}, layout.scalars.empty() ? nullptr : layout.scalars[0].type, where, nests, parent});
    }
    const auto add_count = [&](const char* role, const Type& count) {
      return add_component(name + "_" + role, symbols_.store.int_sort(), keys,
                           {{}, &count, where, held.is_keyed()});
    };
    if (held.family == "deque") layout.first = add_count("first", symbols_.offset);
    if (held.family == "deque") layout.size = add_count("end", symbols_.offset);
    if (held.family != "deque" && held.kind != Kind::array) layout.size = add_count("size", symbols_.size);
    if (held.element != nullptr) add(*held.element, own + "[]/", inner, nests ? layout.cells : Term(), where);
  }
}

}  // namespace proust::frontend
