#include <tuple>

#include "frontend/lower/lowering.hpp"

namespace proust::frontend {

Term Lowering::arithmetic(const Node& node) {
  for (const Node& part : node.parts) {
    if (!part.type->is_number())
      builder_.refuse("this operator is supported on numbers only; use std::string");
  }
  const Type& type = *node.parts[0].type;
  if (node.form == Form::unary) {
    const Term a = value(node.parts[0]);
    if (node.name == "!") return !a;
    return node.name == "-" ? numbers_.negate(a, type) : node.name == "~" ? numbers_.complement(a, type) : a;
  }
  Terms terms(2);
  const auto evaluate = [&](std::size_t i) { terms[i] = value(node.parts[i]); };
  if (node.name == "<<" || node.name == ">>") {
    evaluate(0);
    evaluate(1);
  } else {
    builder_.in_any_order(2, evaluate);
  }
  return numbers_.apply(node.name, terms[0], terms[1], type);
}

// An assignment or an increment. The right side comes first.
Place Lowering::update(const Node& node, Term* before) {
  const bool steps = node.form != Form::assign;
  const Term given = steps ? symbols_.number(1) : value(node.parts[1]);
  Place target = place(node.parts[0]);
  if (node.name.empty()) {
    memory_.store(target, given);
    return target;
  }
  const Type& within = *node.within;
  if (within.kind != Kind::integer)
    builder_.refuse("this operator is supported on numbers only; use std::string");
  const Term old = memory_.load(target);
  if (before != nullptr) *before = old;
  const Term right = given.is(smt::SortKind::Bool) ? numbers_.convert(given, symbols_.truth, within) : given;
  const Term result = numbers_.apply(node.name, numbers_.convert(old, *target.type, within), right, within);
  memory_.store(target, numbers_.convert(result, within, *target.type));
  return target;
}

// The term is over registers that nothing else assigns.
Term Lowering::value(const Node& node) {
  const Within within(builder_, node);
  switch (node.form) {
    case Form::number: return symbols_.literal(*node.type, node.number);
    case Form::text: {
      std::u32string bytes;
      for (const char c : node.name) bytes += static_cast<unsigned char>(c);
      return symbols_.store.string(bytes);
    }
    case Form::load: return memory_.load(place(node.parts[0]));
    case Form::convert: return numbers_.convert(value(node.parts[0]), *node.parts[0].type, *node.type);
    case Form::unary:
    case Form::binary: return arithmetic(node);
    case Form::logical: {
      const Term result = symbols_.variable("condition", symbols_.truth);
      builder_.assign(result, value(node.parts[0]));
      builder_.when(node.name == "&&" ? result : !result,
                    [&] { builder_.assign(result, value(node.parts[1])); });
      return result;
    }
    case Form::postfix: {
      Term before;
      update(node, &before);
      return before;
    }
    case Form::library: return memory_.load(library(node));
    default: return memory_.load(place(node));
  }
}

Lowering::Alternatives Lowering::begin_choice(const Type& type) {
  const Label start = builder_.here();
  const Label next = builder_.label();
  builder_.jump(next);
  builder_.enter(next);
  return {start,
          {.form = Place::Form::choice, .type = &type, .term = symbols_.variable("which", symbols_.size)}};
}

void Lowering::offer(Alternatives& alternatives, const Place& option) {
  Place& choice = alternatives.choice;
  builder_.assign(choice.term, symbols_.number(Integer::from_size(choice.parts.size())));
  choice.parts.push_back(option);
}

// A register that only one path assigns would seem to be live all the way up the others.
Place Lowering::chosen(const Alternatives& alternatives) {
  const Place& choice = alternatives.choice;
  if (choice.parts.empty()) return memory_.local(*choice.type, "unreached");
  if (choice.parts.size() == 1) return choice.parts[0];
  std::vector<Block>& blocks = builder_.graph.blocks;
  for (const Term each : Memory::address(choice)) {
    if (Symbols::is_newer(each, choice.term))
      blocks[alternatives.start].instructions.push_back({each, symbols_.zero(each->sort)});
  }
  return choice;
}

Place Lowering::pick(Term condition, const Place& yes, const Place& no) {
  const Term which = symbols_.variable("which", symbols_.size);
  builder_.assign(which, ite(condition, symbols_.number(0), symbols_.number(1)));
  return {.form = Place::Form::choice, .type = yes.type, .term = which, .parts = {yes, no}};
}

Place Lowering::conditional(const Node& node) {
  const Term condition = value(node.parts[0]);
  Alternatives alternatives = begin_choice(*node.type);
  const auto side = [&](const Node& part) {
    part.form == Form::raise ? run(part) : offer(alternatives, place(part));
  };
  builder_.when(condition, [&] { side(node.parts[1]); }, [&] { side(node.parts[2]); });
  return chosen(alternatives);
}

Place Lowering::place(const Node& node) {
  const Within within(builder_, node);
  if (node.form == Form::library && (node.is_place || node.type->family == "tie")) return library(node);
  if (!node.is_place) {
    if (node.type->family == "tie")
      builder_.refuse("a tuple of references is supported only as std::tie makes it");
    Place temporary = memory_.local(*node.type, "value");
    initialize(temporary, node);
    return temporary;
  }
  Frame& frame = frames_.back();
  switch (node.form) {
    case Form::variable: {
      const auto found = frame.variables.find(node.variable);
      if (found == frame.variables.end())
        builder_.refuse("'" + node.variable->name + "' is used before it has a value; give it one first");
      memory_.expect_alive(found->second);
      return found->second;
    }
    case Form::self: return frame.self;
    case Form::element: return frame.element;
    case Form::field:
      return memory_.part(place(node.parts[0]), static_cast<std::size_t>(*node.number.to_int64()));
    case Form::assign:
    case Form::prefix: return update(node, nullptr);
    case Form::conditional: return conditional(node);
    case Form::comma: run(node.parts[0]); return place(node.parts[1]);
    case Form::call: return call(node, {});
    default: builder_.refuse("this expression is not supported; keep its value in a variable first");
  }
}

// `target` is zero or empty throughout, and nothing in `node` can see it.
void Lowering::initialize(const Place& target, const Node& node) {
  const Within within(builder_, node);
  if (node.is_place) return take(target, operand(node));
  switch (node.form) {
    case Form::nothing:
    case Form::block:
    case Form::raise:
    case Form::undefined: return run(node);
    case Form::conditional:
      return builder_.when(
          value(node.parts[0]), [&] { initialize(target, node.parts[1]); },
          [&] { initialize(target, node.parts[2]); });
    case Form::comma: run(node.parts[0]); return initialize(target, node.parts[1]);
    case Form::call:
    case Form::construct: std::ignore = call(node, target); return;
    case Form::copy: return initialize(target, node.parts[0]);
    case Form::fresh:
    case Form::uninitialized: return make_default(target, node.form == Form::fresh);
    case Form::library_object: return library_object(target, node);
    case Form::library: {
      const Place result = library(node);
      return target.type->kind == Kind::nothing ? void() : copy(target, result);
    }
    case Form::aggregate: break;
    case Form::load:
    case Form::number:
    case Form::text:
    case Form::convert:
    case Form::unary:
    case Form::binary:
    case Form::logical:
    case Form::postfix: return memory_.store(target, value(node));
    default: builder_.refuse("this expression is not supported here; keep its value in a variable first");
  }
  const bool array = target.type->kind == Kind::array;
  for (std::size_t i = 0; i < node.parts.size(); ++i) {
    const Node& part = node.parts[i];
    const Term at = symbols_.number(Integer::from_size(i));
    if (part.form == Form::field_default) {
      default_field(target, i, true);
    } else if (!array) {
      initialize(memory_.part(target, i), part);
    } else if (part.form != Form::fresh || !part.type->is_scalar()) {
      builder_.repeat(at, i + 1 == node.parts.size() ? memory_.size(target) : at + 1,
                      [&](Term each) { initialize(memory_.element(target, {each}), part); });
    }
  }
}

Lowering::Argument Lowering::operand(const Node& node) {
  // A view that only the library sees is its string.
  if (node.form == Form::library && node.name == "operator basic_string_view") return {place(node.parts[0])};
  // A number keeps its bounds, and a constant stays one.
  if (!node.is_place && node.type->is_number()) return {memory_.scalar(value(node), *node.type), false, true};
  return {place(node), node.is_place && node.movable, !node.is_place};
}

// A negative index would become too large, and is out of range either way.
Term Lowering::position(const Node& index) {
  const bool widened = index.form == Form::convert && index.parts[0].type->kind == Kind::integer;
  return value(widened && index.type->bits == 64 ? index.parts[0] : index);
}

}  // namespace proust::frontend
