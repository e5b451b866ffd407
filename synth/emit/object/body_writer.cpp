#include "synth/emit/object/body_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

Term read_in(Term head) { return form_of(head) == Form::stored ? head[0] : head[3]; }

// The keys and then the value. None is computed unless the guard holds.
Terms operands_of(const Assignment& assignment) {
  Terms operands = smt::concat(assignment.cell->args, {assignment.value});
  for (Term& operand : operands) {
    if (!operand->args.empty() || operand.is(smt::Op::Apply))
      operand = ite(assignment.guard, operand, zero_of(operand->sort));
  }
  return operands;
}

std::string unless_true(Term guard, const std::string& text) {
  return guard.is_true() ? "" : "if (" + text + ") ";
}

}  // namespace

std::uint64_t mask_of(Term head) {
  constexpr std::size_t most_parts = 64;
  const Terms keys = keys_of_head(head);
  const Terms& scalars = read_in(head)->args;
  if (scalars.size() > most_parts)
    throw NotComputable("it goes through keys of over 64 parts; use fewer fields");
  std::uint64_t mask = 0;
  for (std::size_t i = 0; i < scalars.size(); ++i) {
    if (std::ranges::count(keys, scalars[i]) == 0) mask |= std::uint64_t{1} << i;
  }
  return mask;
}

BodyWriter::BodyWriter(const Program& program, const CppTypes& types, const Identifiers& scope,
                       const MemberNames& names, const Terms& all)
    : CppFunction(types, scope, names.op, all), program_(&program), cpp_types_(&types), names_(&names) {
  for (std::size_t c = 0; c < names.constants.size(); ++c) spell(program.constants()[c], names.constants[c]);
}

BodyWriter BodyWriter::inner(const Terms& all) const {
  BodyWriter copy = *this;
  copy.enter(all);
  copy.lines_.clear();
  return copy;
}

void BodyWriter::add(const std::string& statement) {
  for (std::string& declaration : take_statements()) lines_.push_back(std::move(declaration));
  if (!statement.empty()) lines_.push_back(statement);
}

void BodyWriter::add_block(const std::string& opening, const Terms& all,
                           const std::function<void(BodyWriter&)>& body) {
  add(opening.empty() ? "{" : opening + " {");
  BodyWriter block = inner(all);
  body(block);
  block.add();
  for (const std::string& line : block.lines_) lines_.push_back("  " + line);
  add("}");
}

std::string BodyWriter::text(std::string_view indent) {
  add();
  return join(lines_, "", [indent](const std::string& line) { return fmt::format("{}{}\n", indent, line); });
}

std::optional<std::size_t> BodyWriter::part_of(Term read) const {
  const std::vector<StatePart>& parts = program_->parts();
  const auto found = std::ranges::find(parts, read->function, &StatePart::read);
  return found == parts.end() ? std::nullopt : std::optional(static_cast<std::size_t>(found - parts.begin()));
}

bool BodyWriter::is_total(Term read) const {
  return std::ranges::count(program_->totals(), read, &Total::cell) > 0;
}

std::string BodyWriter::key_of(const std::vector<std::string>& scalars) {
  return scalars.size() == 1 ? scalars.front() : "{" + join(scalars, ", ") + "}";
}

// The array, the mask, and a key that is zero where the loop goes.
std::string BodyWriter::slice_of(Term head, Term read) {
  const std::uint64_t mask = mask_of(head);
  std::vector<std::string> scalars;
  for (const Term scalar : read->args)
    scalars.push_back((mask >> scalars.size() & 1U) != 0 ? write_fitted(scalar)
                                                         : cpp_types_->name(scalar->sort) + "{}");
  return fmt::format("{}, 0b{:b}, {}", cells_of(read), mask, mask == 0 ? "{}" : key_of(scalars));
}

// Of this scope's statements.
std::string BodyWriter::lambda(const std::string& parameter, const std::string& result,
                               const std::string& value) {
  add("return " + value + ";");
  return fmt::format("[&]({}) -> {} {{ {} }}", parameter, result, join(lines_, " "));
}

std::string BodyWriter::loop(Term head, const Terms& all, const Round& round) {
  const std::string& op = names_->op;
  BodyWriter body = inner(all);
  if (form_of(head) == Form::stored) {
    const std::string key = body.claim("key");
    const Terms& scalars = head[0]->args;
    for (const Term variable : keys_of_head(head)) {
      const auto position = std::ranges::find(scalars, variable) - scalars.begin();
      body.spell(variable, scalars.size() == 1 ? key : fmt::format("std::get<{}>({})", position, key));
    }
    const std::string stops = round(body);
    return fmt::format("{}::any_stored(view_, {}, {})", op, slice_of(head, head[0]),
                       body.lambda("[[maybe_unused]] const auto& " + key, "bool", stops));
  }
  const std::string& number = cpp_types_->name(head[0]->sort);
  const std::string parameter =
      fmt::format("[[maybe_unused]] {} {}", number, body.bind(head[0], head[0]->text));
  const std::string stops = round(body);
  const std::string rest =
      fmt::format("{}, {}, {}", write(head[1]), write(head[2]), body.lambda(parameter, "bool", stops));
  if (head->args.size() == 3) return fmt::format("{}::any_between<{}>(view_, {})", op, number, rest);
  const Terms& scalars = head[3]->args;
  return fmt::format("{}::any_stored_between<{}, {}>(view_, {}, {})", op, number,
                     std::ranges::find(scalars, head[0]) - scalars.begin(), slice_of(head, head[3]), rest);
}

// Whether there is one. Its value goes to the variable `found`, if it has a value.
std::string BodyWriter::counterexample(Term quantifier, const std::string& found) {
  Term round = quantifier;
  while (round.is(smt::Op::Forall)) round = round[1];
  const Term fails = !round[1];
  return loop(round[0], found.empty() ? Terms{fails} : Terms{fails, round[2]}, [&](BodyWriter& body) {
    body.share({fails});
    if (found.empty()) return body.write(fails);
    body.add(fmt::format("if ({}) return false;", body.write(round[1])));
    body.share({round[2]});
    body.add(fmt::format("{} = {};", found, body.write_fitted(round[2])));
    return std::string("true");
  });
}

std::string BodyWriter::tabulation(Term term) {
  const Term at = term[1][0];
  const Term element = term[1][1][1];
  BodyWriter body = inner({element});
  const std::string& number = cpp_types_->name(at->sort);
  const std::string parameter = fmt::format("[[maybe_unused]] {} {}", number, body.bind(at, at->text));
  body.share({element});
  const std::string value = body.write_fitted(element);
  return fmt::format("{}::tabulate<{}, {}>(view_, {}, {})", names_->op, cpp_types_->name(term->sort), number,
                     write(term[0]), body.lambda(parameter, cpp_types_->name(element->sort), value));
}

std::string BodyWriter::application(Term term) {
  if (term.is(smt::Op::Forall)) return "!" + counterexample(term);
  const std::string& op = names_->op;
  const std::string& type = cpp_types_->name(term->sort);
  const std::optional<Form> form = form_of(term);
  std::string nothing = fmt::format("{}::no_outcome<{}>()", op, type);
  if (form == Form::no_outcome) return nothing;
  if (form == Form::added) {
    const Total& total = program_->totals().at(std::stoul(term[0]->number.to_string()));
    return fmt::format("{}.add(view_, {})", cells_of(total.cell), write(term[1]));
  }
  if (is_total(term)) return cells_of(term) + ".get(view_)";
  if (form == Form::tabulate) return tabulation(term);
  if (form == Form::witness) {
    BodyWriter body = inner({});
    const std::string found = body.claim("found");
    body.add(fmt::format("{} {}{{}};", type, found));
    return body.lambda({}, type,
                       fmt::format("{} ? {} : {}", body.counterexample(term[0], found), found, nothing)) +
           "()";
  }
  std::vector<std::string> operands;
  for (const Term operand : term->args) operands.push_back(write_fitted(operand));
  if (form == Form::checked) return fmt::format("{}::checked<{}>({})", op, type, join(operands, ", "));
  if (!part_of(term)) return fmt::format("{}::hash({})", op, join(operands, ", "));
  return fmt::format("view_.get({}, {})", cells_of(term), key_of(operands));
}

// The loops of `assignment` from `level` on, which put its writes in `batch`.
std::string BodyWriter::collect(const Assignment& assignment, std::size_t level, const std::string& batch) {
  const Loop& own = assignment.loops[level];
  const Terms operands = smt::concat(assignment.cell->args, {assignment.value});
  return loop(own.head, smt::concat({own.guard}, operands), [&](BodyWriter& body) {
    body.share({own.guard});
    if (!own.guard.is_true()) body.add(fmt::format("if ({}) return false;", body.write(!own.guard)));
    if (level + 1 < assignment.loops.size()) return body.collect(assignment, level + 1, batch);
    body.share(operands);
    std::vector<std::string> keys;
    for (const Term key : assignment.cell->args) keys.push_back(body.write_fitted(key));
    body.add(fmt::format("{}.add({}, {});", batch, key_of(keys), body.write_fitted(assignment.value)));
    return std::string("false");
  });
}

void BodyWriter::add_assignments(const std::vector<Assignment>& assignments) {
  const auto set = [this](const Assignment& assignment, std::vector<std::string> operands) {
    const std::string value = std::move(operands.back());
    operands.pop_back();
    if (is_total(assignment.cell)) return fmt::format("{}.set(view_, {});", cells_of(assignment.cell), value);
    return fmt::format("view_.set({}, {}, {});", cells_of(assignment.cell), key_of(operands), value);
  };
  if (assignments.size() == 1 && assignments.front().guard.is_true() && assignments.front().loops.empty()) {
    const Terms terms = operands_of(assignments.front());
    share(terms);
    std::vector<std::string> operands;
    for (const Term operand : terms) operands.push_back(write_fitted(operand));
    return add(set(assignments.front(), operands));
  }
  Terms all;
  for (const Assignment& assignment : assignments) {
    all.push_back(assignment.guard);
    if (!assignment.loops.empty()) continue;
    all = smt::concat(all, operands_of(assignment));
    if (!assignment.value.is(smt::Op::Apply)) suggest(all.back(), "new " + assignment.cell->function->name);
  }
  share(all);
  std::vector<std::string> writes;
  for (const Assignment& assignment : assignments) {
    const std::string guard = unless_true(assignment.guard, hold(assignment.guard));
    if (assignment.loops.empty()) {
      std::vector<std::string> operands;
      for (const Term operand : operands_of(assignment)) operands.push_back(hold(operand));
      writes.push_back(guard + set(assignment, operands));
      continue;
    }
    const std::string batch = claim("writes to " + assignment.cell->function->name);
    Terms in_rounds = terms_of(assignment);
    in_rounds.erase(in_rounds.begin());
    share_across_rounds(in_rounds);
    add(fmt::format("{}::Writes {}({});", names_->op, batch, cells_of(assignment.cell)));
    add(guard + collect(assignment, 0, batch) + ";");
    writes.push_back(batch + ".make(view_);");
  }
  for (const std::string& statement : writes) add(statement);
}

}  // namespace proust::synth
