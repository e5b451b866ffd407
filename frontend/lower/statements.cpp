#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "frontend/lower/lowering.hpp"

namespace proust::frontend {
namespace {

void expect_understood(const Function& function) {
  if (function.body.form == Form::refused) throw Refusal(function.body.where, function.body.name);
}

// Generated code reads the fields of what comes in, and assigns those of what goes out.
void expect_public(const Type& type, bool goes_out, const Where& where) {
  if (type.kind == Kind::iterator)
    throw Refusal(where, "an iterator cannot leave the object; use a key or an index");
  if (type.spelling.empty())
    throw Refusal(where,
                  fmt::format("the caller cannot name '{}'; make it a public type with a name", type.name));
  if (!type.readable)
    throw Refusal(where, fmt::format("'{}' has private fields; make them public", type.name));
  if (goes_out && !type.buildable) {
    throw Refusal(where,
                  fmt::format("'{}' cannot be made field by field; give it a default constructor, and no "
                              "const fields",
                              type.name));
  }
  for (const Field& field : type.fields) expect_public(*field.type, goes_out, where);
  if (type.key != nullptr) expect_public(*type.key, true, where);
  if (type.element != nullptr) expect_public(*type.element, true, where);
}

bool is_view(const Type& type) {
  return type.family == "char*" || type.family == "string_view" ||
         std::ranges::any_of(type.fields, [](const Field& field) { return is_view(*field.type); });
}

}  // namespace

Lowering::Within::Within(Builder& builder, const Node& node) : builder_(builder), outer_(builder.where) {
  if (node.form == Form::refused) throw Refusal(node.where, node.name);
  if (node.where.line != 0) builder.where = node.where;
}

Lowering::Lowering(const Type& self, Target target, Symbols& symbols, const Layout& layout, Mirrors& mirrors)
    : symbols_(symbols),
      mirrors_(mirrors),
      target_(target),
      builder_(symbols),
      memory_(builder_, layout, mirrors),
      numbers_(builder_, target == Target::strict) {
  frames_.back().self = memory_.rooted(self, target == Target::model ? "" : "state_", "");
}

// No name in generated code has this form.
std::string Lowering::argument(const Function& function, std::size_t position) {
  const std::string& name = function.parameters[position].variable->name;
  return Names().claim(fmt::format("a{}{}{}", position, name.empty() ? "" : "_", name));
}

// A reference stays the caller's object, since two of them may be the same.
std::vector<Place> Lowering::receive(const Function& function) {
  expect_understood(function);
  builder_.where = builder_.graph.blocks[0].where = function.where;
  std::vector<Place> places;
  for (std::size_t i = 0; i < function.parameters.size(); ++i) {
    const Variable& parameter = *function.parameters[i].variable;
    expect_public(*parameter.type, parameter.goes_out(), function.where);
    if (is_view(*parameter.type) && (parameter.goes_out() || parameter.type->family != "string_view"))
      builder_.refuse(
          fmt::format("'{}' cannot be a public parameter; use std::string", parameter.type->name));
    places.push_back(memory_.rooted(*parameter.type, argument(function, i), parameter.name));
    if (parameter.reference && !parameter.expiring) continue;
    const Place given = std::exchange(places.back(), memory_.local(*parameter.type, parameter.name));
    copy(places.back(), given);
  }
  return places;
}

void Lowering::give(const Place& result) {
  if (result.type->kind == Kind::nothing) return builder_.give("return;");
  if (is_view(*result.type))
    builder_.refuse(fmt::format("'{}' cannot leave the object; return a std::string", result.type->name));
  builder_.give("return rt_::as<" + result.type->spelling + ">(" + memory_.code(result) + ");");
}

Graph Lowering::method(const Function& function) && {
  const std::vector<Place> arguments = receive(function);
  expect_public(*function.result, true, function.where);
  if (function.returns_reference && !function.returns_constant)
    builder_.refuse(
        "the caller could change the object through this reference; return a value, and add a setter");
  const Place result = memory_.local(*function.result, "result");
  const Place returned = inline_body(function, frames_.back().self, arguments, result);
  if (function.returns_reference) copy(result, returned);
  give(result);
  return std::move(builder_.graph);
}

Graph Lowering::constructor(const Function& function) && {
  const std::vector<Place> arguments = receive(function);
  inline_body(function, frames_.back().self, arguments, {});
  builder_.give("return;");
  return std::move(builder_.graph);
}

Graph Lowering::default_argument(const Parameter& parameter) && {
  const Place result = memory_.local(*parameter.variable->type, "result");
  initialize(result, parameter.fallback);
  builder_.give("return rt_::as<" + mirrors_.spelling(*result.type) + ">(" + memory_.code(result) + ");");
  return std::move(builder_.graph);
}

// Returns what a reference that the function returns refers to, and otherwise `result`.
Place Lowering::inline_body(const Function& function, const Place& self, const std::vector<Place>& arguments,
                            const Place& result) {
  expect_understood(function);
  if (std::ranges::count(frames_, &function, &Frame::function) > 0)
    builder_.refuse(fmt::format("'{}' calls itself; write a loop", function.name));
  Alternatives references = function.returns_reference ? begin_choice(*function.result) : Alternatives();
  Frame& frame = frames_.emplace_back(Frame{&function, self, result, &references, builder_.label()});
  for (std::size_t i = 0; i < arguments.size(); ++i)
    frame.variables[function.parameters[i].variable] = arguments[i];
  builder_.never_throws += function.never_throws ? 1 : 0;
  for (std::size_t i = 0; i < function.initializers.size(); ++i) {
    const Node& initializer = function.initializers[i];
    if (initializer.form == Form::field_default) {
      default_field(self, i, false);
    } else {
      initialize(function.delegates ? self : memory_.part(self, i), initializer);
    }
  }
  run(function.body);
  if (function.result->kind != Kind::nothing) {
    const Within end(builder_, {.where = function.where});
    builder_.expect(symbols_.store.boolean(false), "'" + function.name + "' ends without a return");
  }
  builder_.never_throws -= function.never_throws ? 1 : 0;
  builder_.jump(frame.done);
  builder_.enter(frame.done);
  frames_.pop_back();
  return function.returns_reference ? chosen(references) : result;
}

// `result` is the new object of a constructor, or takes what a function returns by value.
Place Lowering::call(const Node& node, const Place& result) {
  const Function& function = *node.function;
  expect_understood(function);
  const std::size_t first = node.has_object ? 1 : 0;
  if (node.parts.size() != first + function.parameters.size())
    builder_.refuse("this call is not supported; call a function by its name");
  Place self = result;
  std::vector<Place> arguments(function.parameters.size());
  const auto evaluate = [&](std::size_t i) {
    if (i < first) {
      self = place(node.parts[0]);
    } else {
      arguments[i - first] = bind(*function.parameters[i - first].variable, node.parts[i]);
    }
  };
  // An operator's operands may come in either order. Otherwise the object comes first, and braces fix the
  // rest.
  const std::size_t ordered = node.name == "{}"                   ? node.parts.size()
                              : node.name.starts_with("operator") ? 0
                                                                  : first;
  for (std::size_t i = 0; i < ordered; ++i) evaluate(i);
  builder_.in_any_order(node.parts.size() - ordered, [&](std::size_t i) { evaluate(ordered + i); });
  return inline_body(function, self, arguments, result);
}

Place Lowering::bind(const Variable& variable, const Node& value) {
  if (variable.reference && value.is_place) return place(value);
  Place own = memory_.local(*variable.type, variable.name);
  initialize(own, value);
  return own;
}

void Lowering::declare(const Node& node) {
  const Place whole = bind(*node.variable, node.parts[0]);
  std::map<const Variable*, Place>& variables = frames_.back().variables;
  variables[node.variable] = whole;
  for (std::size_t i = 1; i < node.parts.size(); ++i) {
    variables[node.parts[i].variable] =
        whole.type->kind == Kind::array ? memory_.element(whole, {symbols_.number(Integer::from_size(i - 1))})
                                        : memory_.part(whole, i - 1);
  }
}

void Lowering::loop(const Node& node) {
  Frame& frame = frames_.back();
  const auto round = [&](const Builder::Action& body) {
    return [&frame, body](Label leave, Label next) {
      frame.breaks.push_back(leave);
      frame.continues.push_back(next);
      body();
      frame.breaks.pop_back();
      frame.continues.pop_back();
    };
  };
  if (node.form == Form::loop) {
    return builder_.loop([&] { return value(node.parts[0]); }, round([&] { run(node.parts[1]); }),
                         [&] { run(node.parts[2]); }, node.name == "do");
  }
  const Place range = place(node.parts[0]);
  const Term end = memory_.size(range);
  const Place walker = at_position(node.parts[0], range, symbols_.number(0));
  const Term at = memory_.cursor(walker).key[0];
  if (range.type->kind == Kind::array) builder_.graph.points_into.erase(at);
  builder_.loop([&] { return lt(at, end); }, round([&] {
                  frame.element = memory_.element(range, {at});
                  run(node.parts[1]);
                  run(node.parts[2]);
                }),
                [&] { builder_.assign(at, at + 1); });
}

void Lowering::choose(const Node& node) {
  const Term selector = value(node.parts[0]);
  const Label after = builder_.label();
  Label otherwise = after;
  std::vector<Label> labels(node.parts.size());
  for (std::size_t i = 1; i < node.parts.size(); ++i) {
    if (node.parts[i].form != Form::label) continue;
    labels[i] = builder_.label();
    if (node.parts[i].parts.empty()) {
      otherwise = labels[i];
    } else {
      builder_.when(eq(selector, value(node.parts[i].parts[0])), [&] { builder_.jump(labels[i]); });
    }
  }
  builder_.jump(otherwise);
  frames_.back().breaks.push_back(after);
  for (std::size_t i = 1; i < node.parts.size(); ++i) {
    if (node.parts[i].form != Form::label) {
      run(node.parts[i]);
      continue;
    }
    builder_.jump(labels[i]);
    builder_.enter(labels[i]);
  }
  frames_.back().breaks.pop_back();
  builder_.jump(after);
  builder_.enter(after);
}

void Lowering::raise(const Node& node) {
  Code exception = "throw ";
  std::size_t written = 0;
  const Arguments arguments = operands(node, 0);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Node& part = node.parts[i];
    expect_public(*part.type, true, part.where);
    if (part.form != Form::text && part.type->family == "char*")
      builder_.refuse("give the exception a literal or a std::string");
    const std::string slot = fmt::format("@{}@", i);
    const std::size_t at = node.name.find(slot, written);
    exception = exception + node.name.substr(written, at - written);
    written = at + slot.size();
    if (part.form == Form::text) {
      exception = exception + quoted_text(part.name);
      continue;
    }
    const std::string type = part.type->kind == Kind::string ? "std::string" : part.type->spelling;
    exception =
        exception + "rt_::as<" + type + ">(" + memory_.code(made(*part.type, {{arguments[i].place}})) + ")";
  }
  builder_.raise(exception + node.name.substr(written));
}

void Lowering::run(const Node& node) {
  const Within within(builder_, node);
  Frame& frame = frames_.back();
  switch (node.form) {
    case Form::nothing: return;
    case Form::comma:
    case Form::block:
      for (const Node& part : node.parts) run(part);
      return;
    case Form::declare: return declare(node);
    case Form::conditional:
    case Form::branch:
      return builder_.when(value(node.parts[0]), [&] { run(node.parts[1]); }, [&] { run(node.parts[2]); });
    case Form::loop:
    case Form::range_loop: return loop(node);
    case Form::choose: return choose(node);
    case Form::leave: return builder_.jump(frame.breaks.back());
    case Form::next: return builder_.jump(frame.continues.back());
    case Form::raise: return raise(node);
    case Form::undefined: return builder_.expect(symbols_.store.boolean(false), node.name);
    case Form::library: std::ignore = library(node); return;
    case Form::give:
      if (frame.function->returns_reference) {
        offer(*frame.references, place(node.parts[0]));
      } else if (!node.parts.empty()) {
        initialize(frame.result, node.parts[0]);
      }
      return builder_.jump(frame.done);
    default: std::ignore = place(node);
  }
}

}  // namespace proust::frontend
