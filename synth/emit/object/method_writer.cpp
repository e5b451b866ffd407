#include "synth/emit/object/method_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

// The conjuncts with which every guard begins. Their order matters, as one may keep the next from throwing.
Term common_guard(smt::TermStore& store, const std::vector<Assignment>& assignments) {
  if (assignments.empty()) return store.boolean(true);
  if (std::ranges::count(assignments, assignments.front().guard, &Assignment::guard) ==
      std::ssize(assignments))
    return assignments.front().guard;
  Terms common = smt::conjuncts(assignments.front().guard);
  for (const Assignment& assignment : assignments) {
    const Terms own = smt::conjuncts(assignment.guard);
    common.erase(std::ranges::mismatch(common, own).in1, common.end());
  }
  return conjunction(store, common);
}

std::vector<Assignment> given(Term known, std::vector<Assignment> assignments) {
  const Terms facts = smt::conjuncts(known);
  for (Assignment& assignment : assignments) {
    Terms rest = smt::conjuncts(assignment.guard);
    std::erase_if(rest, [&facts](Term part) { return std::ranges::count(facts, part) > 0; });
    assignment.guard = conjunction(known.store(), rest);
  }
  return assignments;
}

Terms terms_of(const Row& row) {
  return row.first == row.last ? Terms{row.first} : Terms{row.first, row.last};
}

void add_rows(const std::vector<Row>& rows, BodyWriter& cpp) {
  Terms always;
  Terms perhaps;
  for (const Row& row : rows) {
    always.push_back(row.guard);
    Terms& list = row.guard.is_true() ? always : perhaps;
    list = smt::concat(list, terms_of(row));
  }
  cpp.add_block("if constexpr (View_::takes_rows)", smt::concat(always, perhaps), [&](BodyWriter& block) {
    block.share(always, perhaps);
    for (const Row& row : rows) {
      block.add(fmt::format(
          "{}view_.{}({});", row.guard.is_true() ? "" : "if (" + block.write(row.guard) + ") ",
          to_string(row.mode), join(terms_of(row), ", ", [&](Term end) { return block.write(end); })));
    }
  });
}

}  // namespace

std::string method_definition(const ModelCode& code, std::size_t method) {
  const verify::Method& own = code.program().model().methods[method];
  const Routine& routine = code.program().routine(method);
  const std::vector<Row> rows = code.rows_of(method);
  const Term changes = common_guard(*code.program().model().store, routine.assignments);
  const std::vector<Assignment> writes = given(changes, routine.assignments);
  const Term overflows = !conjunction(*code.program().model().store, routine.fits);
  Terms all = smt::concat(routine.results, {changes, overflows});
  for (const Assignment& write : writes) all = smt::concat(all, terms_of(write));
  const Terms used = smt::subterms(all);
  for (const Row& row : rows) all = smt::concat(smt::concat(all, {row.guard}), terms_of(row));

  BodyWriter cpp = code.body(all);
  std::string parameters = "[[maybe_unused]] View_& view_";
  for (const Term arg : own.args) {
    parameters += fmt::format(
        ", {}{} {}", std::ranges::count(used, arg) > 0 ? "" : "[[maybe_unused]] ",
        code.is_only_key(method, arg) ? "const auto&" : code.interface().types().parameter(arg->sort),
        cpp.bind(arg, arg->text));
  }
  for (const std::string& check : cpp.width_checks(own.args)) cpp.add(check);
  for (std::size_t r = 0; r < own.results.size(); ++r) cpp.suggest(routine.results[r], own.results[r]->text);
  cpp.share(smt::concat(routine.results, {changes}));
  const std::string values = join(routine.results, ", ", [&cpp](Term result) { return cpp.hold(result); });
  const std::string finish = own.results.empty()       ? "return;"
                             : own.results.size() == 1 ? fmt::format("return {};", values)
                                                       : fmt::format("return {{{}}};", values);
  if (!overflows.is_false()) {
    cpp.share({overflows});
    cpp.add(fmt::format("if ({}) {}::does_not_fit();", cpp.write(overflows), code.op()));
  }
  if (!rows.empty()) add_rows(rows, cpp);
  if (!changes.is_true()) cpp.add(fmt::format("if ({}) {}", cpp.write(!changes), finish));
  cpp.add_assignments(writes);
  if (!own.results.empty()) cpp.add(finish);
  const WrapperInterface::Method& names = code.interface().method(method);
  return fmt::format("\n  template <class View_>\n  {} {}({}){} {{\n{}  }}\n", names.result, names.name,
                     parameters, code.constness(method), cpp.text("    "));
}

}  // namespace proust::synth
