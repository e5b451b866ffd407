#include "frontend/graph/graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

namespace proust::frontend {

Label Builder::label(Block::Cut cut) {
  constexpr std::size_t most_blocks = 100'000;
  if (graph.blocks.size() > most_blocks) refuse("the method is too large with its helpers; split it");
  graph.blocks.push_back({.cut = cut, .where = where});
  return graph.blocks.size() - 1;
}

void Builder::end(Block::End how, std::vector<Label> next, const Code& code) {
  Block& block = graph.blocks[here_];
  block.end = how;
  block.next = std::move(next);
  block.code = code;
  here_ = label();
}

void Builder::branch(Term condition, Label yes, Label no) {
  if (condition.is(Op::Literal)) return jump(condition.is_true() ? yes : no);
  graph.blocks[here_].condition = condition;
  end(Block::End::branch, {yes, no});
}

void Builder::raise(const Code& exception) {
  if (never_throws > 0) expect(symbols.store.boolean(false), "an exception leaves a noexcept function");
  std::vector<std::string> operands;
  for (const Term operand : exception.operands()) operands.push_back(operand->text + operand->scope);
  note(Use::raise, exception.filled(operands));
  end(Block::End::raise, {}, exception + ";");
}

void Builder::append(Instruction instruction) {
  instruction.where = where;
  graph.blocks[here_].instructions.push_back(std::move(instruction));
}

Term Builder::hold(Term value, const Type& type, const std::string& name) {
  if (value.is(Op::Literal) || symbols.constant(value)) return value;
  const Term held = symbols.variable(name, type);
  if (type.kind == Kind::integer && range_of(type).holds(symbols.range(value)))
    symbols.bound(held, symbols.range(value));
  assign(held, value);
  return held;
}

// It gets a block of its own, where a new step can begin if the operands turn out to depend on the state.
Term Builder::look_up(const std::string& name, const Code& code, const Type& type) {
  if (!code.operands().empty()) {
    const Label own = label();
    jump(own);
    enter(own);
  }
  return hold(symbols.lookup(name, code, type), type, name);
}

void Builder::effect(const Code& statement) {
  const Label after = label(Block::Cut::always);
  end(Block::End::effect, {after}, statement + ";");
  enter(after);
}

void Builder::when(Term condition, const Action& then, const Action& otherwise) {
  const Label yes = label();
  const Label no = label();
  const Label after = label();
  branch(condition, yes, no);
  enter(yes);
  then();
  jump(after);
  enter(no);
  otherwise();
  jump(after);
  enter(after);
}

void Builder::loop(const std::function<Term()>& test, const std::function<void(Label, Label)>& body,
                   const Action& advance, bool body_first) {
  const Label round = label(Block::Cut::always);
  const Label foot = label();
  const Label after = label(Block::Cut::if_useful);
  branch(body_first ? symbols.store.boolean(true) : test(), round, after);
  const Label outer = std::exchange(loop_, round);
  enter(round);
  body(after, foot);
  jump(foot);
  enter(foot);
  advance();
  branch(test(), round, after);
  loop_ = outer;
  enter(after);
}

void Builder::repeat(Term first, Term last, const std::function<void(Term)>& body) {
  constexpr int longest_unrolled = 4;
  if (first.is(Op::Literal) && last.is(Op::Literal) && last->number - first->number <= longest_unrolled) {
    for (Term at = first; at->number < last->number; at = at + 1) body(at);
    return;
  }
  const Term at = symbols.variable("position", symbols.size);
  assign(at, first);
  loop([&] { return lt(at, last); }, [&](Label /*leave*/, Label /*next*/) { body(at); },
       [&] { assign(at, at + 1); });
}

void Builder::expect(Term condition, const std::string& otherwise) {
  if (condition.is_true()) return;
  const std::string message =
      fmt::format("{}:{}: {}", std::filesystem::path(where.file).filename().string(), where.line, otherwise);
  when(!condition, [&] { end(Block::End::raise, {}, "rt_::undefined(" + quoted_text(message) + ");"); });
}

void Builder::unnoted(const Action& action) {
  const std::size_t before = uses_.size();
  action();
  const auto added = uses_.begin() + static_cast<std::ptrdiff_t>(before);
  uses_.erase(std::remove_if(added, uses_.end(), [](const Noted& each) { return each.use != Use::raise; }),
              uses_.end());
}

bool Builder::may_raise(const Action& action) {
  const auto before = std::ranges::count(uses_, Use::raise, &Noted::use);
  action();
  return std::ranges::count(uses_, Use::raise, &Noted::use) > before;
}

void Builder::in_any_order(std::size_t count, const std::function<void(std::size_t)>& operand) {
  const auto clash = [](const Noted& a, const Noted& b) {
    // A method that throws changes nothing, so it only matters which exception comes first.
    if (a.use == Use::raise || b.use == Use::raise) return a.use == b.use && a.what != b.what;
    return (a.use != b.use || a.use == Use::write) &&
           (a.what.starts_with(b.what) || b.what.starts_with(a.what));
  };
  const std::size_t first = uses_.size();
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t own = uses_.size();
    operand(i);
    for (std::size_t a = first; a < own; ++a) {
      for (std::size_t b = own; b < uses_.size(); ++b) {
        if (!clash(uses_[a], uses_[b])) continue;
        refuse(
            fmt::format("C++ does not fix the order of these operands, and {}; compute each in a statement "
                        "of its own",
                        uses_[a].use == Use::raise ? "they may throw different exceptions"
                                                   : "one changes what another uses"));
      }
    }
  }
}

}  // namespace proust::frontend
