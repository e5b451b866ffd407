#include "synth/emit/program/program.hpp"

#include <fmt/core.h>

#include "synth/emit/program/assignments.hpp"
#include "synth/emit/program/outputs.hpp"
#include "synth/emit/wrapper/interface.hpp"
#include "synth/translate/plain_values.hpp"
#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

bool applies_a_function(Term term) { return term.is(smt::Op::Apply) && !term->args.empty(); }

void expect_no_declared_function(const Terms& terms) {
  for (const Term part : smt::subterms(terms)) {
    if (applies_a_function(part))
      throw NotComputable(fmt::format("'{}' is declared but not defined", part->function->name));
  }
}

template <class Work>
auto or_refuse(const verify::Model& model, std::size_t at, const std::string& what, Work work) {
  try {
    return work();
  } catch (const NotComputable& error) {
    refuse_program(model, at, what, error.what());
  }
}

// The assertions that a constructor can check. The others must hold whatever hash stands for each function.
Term checkable_axioms(const verify::Model& model, const Prover& prover) {
  smt::TermStore& store = *model.store;
  Terms checked;
  Terms others;
  for (const Term axiom : smt::conjuncts(model.axioms))
    (axiom->quantified || smt::contains(axiom, applies_a_function) ? others : checked).push_back(axiom);
  Term known = conjunction(store, checked);
  for (const Term declared : declarations_of(model)) {
    if (declared->args.empty() || !declared.is(smt::SortKind::Int)) continue;
    Terms keys;
    for (const Term key : declared->args) keys.push_back(store.bound("key", key->sort));
    known = known && smt::forall(keys, le(store.integer(0), smt::call(declared->function, keys)));
  }
  for (const Term axiom : others)
    prover.expect(implies(known, axiom), "a constructor cannot check " + excerpt(axiom));
  return conjunction(store, checked);
}

Routine routine_of(const verify::Model& model, const verify::Method& method, Cells& cells,
                   const Prover& prover) {
  for (const Term term : smt::concat(method.args, method.results)) expect_value(term);
  const Outputs outputs = solve_method(model, method, prover);
  expect_no_declared_function(smt::concat(outputs.results, outputs.next));
  Routine routine;
  for (const Term result : outputs.results) routine.results.push_back(cells.lower(result));
  routine.assignments = assignments_of(model, outputs.next, cells, prover);
  return routine;
}

}  // namespace

void refuse_program(const verify::Model& model, std::size_t at, const std::string& what,
                    std::string_view why) {
  const std::string reason = printable(fmt::format("cannot generate code for {}: {}", what, why));
  throw NoProgram(
      model.source->diagnostic(at, "error", reason + "; to wrap a class of your own, use --emit wrapper"),
      reason);
}

Program::Program(const verify::CheckedModel& checked, smt::Decider& decider, Deadline deadline)
    : checked_(checked), model_(checked_), constants_(declarations_of(model_)) {
  const verify::Model& model = model_;
  if (model.initial.is_null()) {
    throw InputError(fmt::format("{}: error: a generated object needs a state to start in; define `initial`",
                                 model.source->name()));
  }
  std::erase_if(constants_, applies_a_function);
  for (const Term constant : constants_) {
    const std::string& name = constant->function->name;
    or_refuse(model, place_of(model, name), "the constant '" + name + "'", [&] { expect_value(constant); });
  }
  const Prover prover{decider, deadline};
  cells_ = or_refuse(model, place_of(model, "initial"), "`initial`", [&] {
    const std::vector<FirstValue> first = solve_initial(model, prover);
    for (const FirstValue& component : first) expect_no_declared_function({component.value});
    return std::make_unique<Cells>(model, first);
  });
  requirement_ =
      or_refuse(model, 0, "the assertions", [&] { return cells_->lower(checkable_axioms(model, prover)); });
  for (const verify::Method& method : model.methods) {
    routines_.push_back(or_refuse(model, method.at, "the method '" + method.name + "'",
                                  [&] { return routine_of(model, method, *cells_, prover); }));
  }
}

Program::~Program() = default;

const std::vector<StatePart>& Program::parts() const { return cells_->parts(); }

std::vector<Row> Program::lower(const std::vector<Row>& rows) {
  std::vector<Row> lowered;
  for (const Row& row : rows) {
    const verify::Method& method = model_.methods[row.method];
    lowered.push_back(or_refuse(model_, method.at, "the locations of '" + method.name + "'", [&] {
      return Row{row.method, row.mode, cells_->lower(row.guard), cells_->lower(row.first),
                 cells_->lower(row.last)};
    }));
  }
  return lowered;
}

}  // namespace proust::synth
