// Making, copying, moving and comparing values of any type.
#include <fmt/format.h>

#include <algorithm>

#include "frontend/lower/lowering.hpp"

namespace proust::frontend {
namespace {

bool starts_as_zero(const Type& type) {
  if (type.kind == Kind::array) return starts_as_zero(*type.element);
  return type.constructors.empty() && std::ranges::all_of(type.fields, [](const Field& field) {
           return field.initializer.form == Form::nothing && starts_as_zero(*field.type);
         });
}

bool takes(const Function& function, std::size_t count) {
  return count <= function.parameters.size() &&
         (count == function.parameters.size() || function.parameters[count].fallback.form != Form::nothing ||
          function.parameters[count].variable == nullptr);
}

std::size_t optional_depth(const Type& type) {
  return type.kind == Kind::optional ? 1 + optional_depth(*type.element) : 0;
}

bool is_tuple(const Type& type) { return type.kind == Kind::record && type.family != "struct"; }

}  // namespace

// Without `zeroed`, numbers are left indeterminate. In registers they must not be read; elsewhere they are
// zero.
void Lowering::make_default(const Place& target, bool zeroed) {
  const Type& type = *target.type;
  if (type.is_number() && !zeroed && target.form == Place::Form::held) {
    builder_.append(
        {.spoiled = {target.term},
         .complaint = "'" + target.term->text + "' may be read before it has a value; initialize it"});
  } else if (type.kind == Kind::array && !starts_as_zero(type)) {
    builder_.repeat(symbols_.number(0), memory_.size(target),
                    [&](Term at) { make_default(memory_.element(target, {at}), zeroed); });
  } else if (std::ranges::any_of(type.constructors, [](const Function* each) { return takes(*each, 0); })) {
    construct_struct(target, {});
  } else {
    for (std::size_t i = 0; i < type.fields.size(); ++i) default_field(target, i, zeroed || is_tuple(type));
  }
}

void Lowering::default_field(const Place& record, std::size_t position, bool zeroed) {
  const Node& initializer = record.type->fields[position].initializer;
  if (initializer.form == Form::nothing) return make_default(memory_.part(record, position), zeroed);
  frames_.push_back({.self = record});
  initialize(memory_.part(record, position), initializer);
  frames_.pop_back();
}

// The library forwards its arguments, so Clang has not chosen the constructor for us.
void Lowering::construct_struct(const Place& target, const Arguments& arguments) {
  const Type& type = *target.type;
  if (type.constructors.empty() && arguments.size() <= type.fields.size()) {
    for (std::size_t i = 0; i < type.fields.size(); ++i)
      i < arguments.size() ? take(memory_.part(target, i), arguments[i]) : default_field(target, i, true);
    return;
  }
  std::vector<const Function*> fitting = type.constructors;
  std::erase_if(fitting, [&](const Function* each) { return !takes(*each, arguments.size()); });
  if (fitting.size() != 1) {
    builder_.refuse(
        fmt::format("several constructors may fit; write the one that you mean, as {}(...)", type.name));
  }
  const Function& chosen = *fitting[0];
  if (chosen.body.form == Form::refused) throw Refusal(chosen.body.where, chosen.body.name);
  std::vector<Place> given;
  for (std::size_t i = 0; i < chosen.parameters.size(); ++i) {
    const Variable& parameter = *chosen.parameters[i].variable;
    given.push_back(i >= arguments.size() ? bind(parameter, chosen.parameters[i].fallback)
                    : parameter.reference && parameter.type == arguments[i].place.type &&
                            !arguments[i].temporary
                        ? arguments[i].place
                        : made(*parameter.type, {arguments[i]}));
  }
  inline_body(chosen, target, given, {});
}

// What T(arguments...) gives.
void Lowering::construct(const Place& target, const Arguments& arguments) {
  const Type& type = *target.type;
  if (arguments.empty()) return make_default(target, true);
  const Type& first = *arguments[0].place.type;
  const Arguments rest(arguments.begin() + 1, arguments.end());
  if (type.kind == Kind::optional && first.family == "in_place_t") {
    memory_.engage(target);
    return construct(memory_.part(target, 0), rest);
  }
  if (type.kind == Kind::sequence && first.kind == Kind::integer && rest.size() < 2)
    return resize(target, arguments[0].place, rest);
  if (type.family == "struct" && (&first != &type || !rest.empty()))
    return construct_struct(target, arguments);
  if (is_tuple(type) && arguments.size() == type.fields.size() && (!rest.empty() || !is_tuple(first))) {
    for (std::size_t i = 0; i < arguments.size(); ++i) take(memory_.part(target, i), arguments[i]);
    return;
  }
  if (!rest.empty())
    builder_.refuse(
        fmt::format("this constructor of '{}' is not supported; start empty, and add to it", type.name));
  take(target, arguments[0]);
}

Place Lowering::made(const Type& type, const Arguments& arguments) {
  Place result = memory_.local(type, "value");
  construct(result, arguments);
  return result;
}

void Lowering::take(const Place& target, const Argument& source) {
  const Type& to = *target.type;
  const Type& from = *source.place.type;
  // A conversion by a constructor decides for itself what it moves.
  if (to.family == "struct" && &to != &from) return construct_struct(target, {source});
  copy(target, source.place);
  if (source.movable)
    vacate(source.place, &to == &from || (to.kind == Kind::optional && to.element == &from));
}

// With the conversions that the library would make. `target` is zero or empty throughout.
void Lowering::copy(const Place& target, const Place& source) {
  const Type& to = *target.type;
  const Type& from = *source.type;
  if (to.is_number() && from.is_number())
    return memory_.store(target, numbers_.convert(memory_.load(source), from, to));
  if (to.family == "string_view" && from.family == "string")
    builder_.refuse("a view could outlive the text; use std::string");
  if (to.kind == Kind::string && from.kind == Kind::string)
    return memory_.store(target, memory_.load(source));
  if (to.kind == Kind::iterator && from.kind == Kind::iterator)
    return memory_.assign_iterator(target, source);
  if (from.kind == Kind::nothing &&
      (to.kind == Kind::nothing || (to.kind == Kind::optional && from.family == "nullopt_t")))
    return;
  if (to.is_container() && &to == &from) return copy_container(target, source);
  if (memory_.copy_whole(target, source)) return;
  const auto fill = [&](const Place& value) {
    memory_.engage(target);
    copy(memory_.part(target, 0), value);
  };
  if (optional_depth(to) > optional_depth(from)) return fill(source);
  if (to.kind == Kind::optional && optional_depth(to) == optional_depth(from) &&
      (&to == &from || to.element->kind == Kind::integer || to.element->kind == Kind::string))
    return builder_.when(memory_.has_value(source), [&] { fill(memory_.part(source, 0)); });
  if (&to == &from || (is_tuple(to) && is_tuple(from) && to.fields.size() == from.fields.size())) {
    for (std::size_t i = 0; i < to.fields.size(); ++i) copy(memory_.part(target, i), memory_.part(source, i));
    return;
  }
  if (to.family == "struct") return construct_struct(target, {{source}});
  builder_.refuse(
      fmt::format("making '{}' of '{}' is not supported; spell out the conversion", to.name, from.name));
}

void Lowering::copy_container(const Place& target, const Place& source) {
  if (memory_.is_untouched(source) || memory_.copy_whole(target, source)) return;
  const Type& type = *target.type;
  if (type.is_indexed()) {
    return builder_.repeat(symbols_.number(0), memory_.size(source), [&](Term at) {
      if (type.kind == Kind::array) return copy(memory_.element(target, {at}), memory_.element(source, {at}));
      push(target, made(*type.element, {{memory_.element(source, {at})}}), false);
    });
  }
  const Place keys = memory_.keys(source);
  builder_.repeat(symbols_.number(0), memory_.size(keys), [&](Term at) {
    const Terms key = key_of(target, memory_.element(keys, {at}), true);
    memory_.add_key(target, key);
    if (type.kind == Kind::map) copy(memory_.element(target, key), memory_.element(source, key));
  });
}

// A string or a container that was moved from is empty, as every library leaves it. Without `certain`, the
// library may have copied it instead.
void Lowering::vacate(const Place& source, bool certain) {
  memory_.each(source, [&](const Place& one) {
    const Type& type = *one.type;
    if (type.kind == Kind::optional)
      return builder_.when(memory_.has_value(one), [&] { vacate(memory_.part(one, 0), certain); });
    if (type.kind == Kind::array && !type.element->is_number()) {
      return builder_.repeat(symbols_.number(0), memory_.size(one),
                             [&](Term at) { vacate(memory_.element(one, {at}), certain); });
    }
    for (std::size_t i = 0; i < type.fields.size(); ++i) {
      if (type.family != "tie" && !type.fields[i].constant)
        vacate(memory_.part(one, i), certain && type.moves);
    }
    if (type.family != "string" && type.kind != Kind::sequence && !type.is_keyed()) return;
    const bool held = one.form == Place::Form::held;
    if (certain && !held) return memory_.is_untouched(one) ? void() : memory_.wipe(one);
    const Term own = held ? one.term : one.root->witness;
    if (own.is_null()) builder_.refuse("this may or may not move from its argument; remove the std::move");
    memory_.note(Builder::Use::write, one);
    builder_.append({.spoiled = {own},
                     .complaint = "'" + own->text + "' is read after this moves from it; copy it instead"});
  });
}

void Lowering::assign(const Place& target, const Argument& source) {
  const Type& type = *target.type;
  if (type.family == "tie" || (source.place.type->family == "tie" && is_tuple(type))) {
    for (std::size_t i = 0; i < type.fields.size(); ++i) {
      assign(memory_.part(target, i),
             {memory_.part(source.place, i), source.movable && source.place.type->family != "tie"});
    }
    return;
  }
  if (type.kind == Kind::iterator) return memory_.assign_iterator(target, source.place);
  // The source may be part of the target.
  Place value = source.place;
  if (!source.temporary || source.place.type != &type) take(value = memory_.local(type, "value"), source);
  if (!type.is_scalar()) memory_.wipe(target);
  copy(target, value);
}

// `op` is == or <.
Term Lowering::compare(const std::string& op, const Place& a, const Place& b) {
  const Type& left = *a.type;
  const Type& right = *b.type;
  const bool equality = op == "==";
  for (const Type* type : {&left, &right}) {
    if (type->plain_equality && (equality || type->plain_order)) continue;
    builder_.refuse(fmt::format(
        "'{}' has a comparison of its own; call that directly, or make it `= default`", type->name));
  }
  const auto is_own = [&](const Type& type) {
    return type.family == "struct" || (!equality && type.family == "enum");
  };
  if (&left != &right && left.kind == right.kind && (is_own(left) || is_own(right)))
    builder_.refuse(
        fmt::format("this compares '{}' with '{}'; convert one of them first", left.name, right.name));
  if (left.is_number() && right.is_number())
    return numbers_.compare(op, memory_.load(a), left, memory_.load(b), right);
  if (left.kind == Kind::string && right.kind == Kind::string &&
      (left.family != "char*" || right.family != "char*"))
    return make(equality ? Op::Eq : Op::StrLt, {memory_.load(a), memory_.load(b)});
  if (left.kind == Kind::optional || right.kind == Kind::optional) {
    const auto has = [&](const Place& side) {
      if (side.type->kind == Kind::optional) return memory_.has_value(side);
      return symbols_.store.boolean(side.type->kind != Kind::nothing);
    };
    const auto inner = [&](const Place& side) {
      return side.type->kind == Kind::optional ? memory_.part(side, 0) : side;
    };
    const Term first = has(a);
    const Term second = has(b);
    const Term result = symbols_.variable("condition", symbols_.truth);
    builder_.assign(result, equality ? eq(first, second) : !first && second);
    if (left.kind != Kind::nothing && right.kind != Kind::nothing)
      builder_.when(first && second, [&] { builder_.assign(result, compare(op, inner(a), inner(b))); });
    return result;
  }
  if (left.kind != Kind::record || right.kind != Kind::record || left.fields.size() != right.fields.size())
    builder_.refuse(
        fmt::format("a comparison of '{}' is not supported; compare the elements in a loop", left.name));
  Term result = symbols_.store.boolean(equality);
  for (std::size_t i = left.fields.size(); i-- > 0;) {
    const Place x = memory_.part(a, i);
    const Place y = memory_.part(b, i);
    const Term holds = compare(op, x, y);
    result = equality ? holds && result : holds || (!compare(op, y, x) && result);
  }
  return result;
}

}  // namespace proust::frontend
