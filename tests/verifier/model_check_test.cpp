#include <fmt/format.h>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "tests/verifier/solvers.hpp"
#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"
#include "verifier/check/checked_model.hpp"
#include "verifier/check/table_hygiene.hpp"

namespace proust::verify {
namespace {

std::string method_text(const std::string& relation) {
  return fmt::format("(define-fun m ((c0 Int) (k Int) (c1 Int) (r Int)) Bool {})\n", relation);
}
std::string same_state_text(const std::string& relation) {
  return fmt::format("(define-fun same-state ((c0 Int) (c1 Int)) Bool {})\n", relation);
}

// The fault, or else all that was left in doubt or warned of.
std::string findings(const std::string& text, smt::Backend backend) {
  try {
    const Model model = test::model_from(text, {2});
    smt::Pool pool({backend}, 1);
    ModelStatus status = check_model(model, pool, Deadline::never()).status_as_written();
    status.append(check_footprints(model, model.table, pool, Deadline::never()));
    return join(status.assumptions, "\n") + join(status.undecided, "\n") +
           join(status.unfit_observers, "\n") + join(model.warnings, "\n") +
           join(table_warnings(model, pool, Deadline::never()), "\n");
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace

TEST_CASE("each fault of a model is found, with a small witness") {
  const std::string natural = "(define-fun invariant ((c Int)) Bool (>= c 0))\n";
  const std::string add = method_text("(and (= c1 (+ c0 k)) (= r 0))");
  const std::string get = method_text("(and (= c1 c0) (= r c0))");
  const std::string parity = same_state_text("(= (mod c0 2) (mod c1 2))");
  const std::string least = "(forall ((x Int)) (=> (> x c0) (<= c1 x)))";
  const std::vector<std::vector<std::string>> cases{
      {"(define-fun invariant ((c Int)) Bool (< c c))" + add, "no state satisfies the invariant"},
      {"(declare-const M Int)(assert (> M 2))" + add, "the assertions cannot all hold (M is 2)"},
      {"(define-fun initial ((c Int)) Bool false)" + add, "no state satisfies 'initial'"},
      {natural + "(define-fun initial ((c Int)) Bool (< c 1))" + get, "does not hold initially", "c = -1"},
      {natural + add, "'m' breaks the invariant", "m(k = -1)", "c = -1"},
      {method_text("(= c1 c0)"), "not deterministic: 'r' is unconstrained"},
      {method_text("(and (= r 0) (=> (distinct k 7) (= c1 c0)))"), "'c1' is unconstrained", "m(k = 7)"},
      {natural + method_text("(and (> c0 0) (= c1 (- c0 1)) (= r 0))"), "'m' is not total", "c = 0"},
      {method_text("(and (= (* 2 c1) c0) (= r 0))"), "'m' is not total", "c = 1"},
      {method_text("(and (= r 0) (> c1 c0) (distinct k 123456) " + least + ")"), "'m' is not total",
       "k = 123456"},
      {method_text("(and (= r 0) (> c1 c0) (< c1 4) " + least + ")"), "'m' is not total"},
      {same_state_text("(< c0 c1)") + add, "not reflexive"},
      {same_state_text("(<= c0 c1)") + add, "not symmetric"},
      {same_state_text("(<= (abs (- c0 c1)) 1)") + add, "not transitive"},
      {parity + get, "'m' tells apart two states"},
      {parity + add + "(set-info :proust-observers \"c\")", "observer 'c' tells apart two states"},
      {parity + add + "(define-fun m.wr ((i Int) (c Int)) Bool (> c 5))", "the footprint of 'm' differs"},
      {add + "(define-fun m.undo ((c0 Int) (k Int) (c1 Int)) Bool (= c1 (- c0 1)))",
       "'m.undo' does not restore", "m(k = 0)"},
      {add + "(define-fun m.undo ((c0 Int) (k Int) (c1 Int)) Bool (and (distinct k 3) (= c1 (- c0 k))))",
       "'m.undo' is not total", "m(k = 3)"},
      {add + "(define-fun m.wr ((i Int)) Bool (= i 2))", "warning: 'm.wr' can never fire", "0..1"},
      {natural + get + "(define-fun m.rd ((i Int) (c Int)) Bool (< c 0))", "warning: 'm.rd' can never fire"},
      {"(declare-const M Int)" + add + "(define-fun m.wr ((i Int) (k Int)) Bool (= i (mod k (- M 2))))",
       "divides by zero"},
      {add + "(define-fun m.write ((i Int)) Bool true)", "warning: 'm.write' is never used"},
      {add + "(define-fun invarient ((c Int)) Bool true)", "did you mean 'invariant'?"},
      {"(declare-const n Int)(assert (> n 2))" + add, "the assertion at test.smt2:1:22 holds: (> n 2)"},
  };
  const smt::Backend backend = GENERATE(from_range(test::installed_solvers()));
  for (const std::vector<std::string>& example : cases) {
    const std::string found = findings(example.front(), backend);
    for (const std::string& wanted : std::span(example).subspan(1))
      CHECK_THAT(found, ContainsSubstring(wanted));
  }
  CHECK(findings(add + "(define-fun m.undo ((c0 Int) (k Int) (c1 Int)) Bool (= c0 (+ c1 k)))", backend)
            .empty());
  CHECK(findings(parity + add, backend) == "c");
}

TEST_CASE("what cannot be proved is tested and listed, and only that") {
  smt::Pool pool({smt::Backend::Z3}, 1);
  const ModelStatus status = check_model(test::model_named("pqueue"), pool, Deadline::never()).status();
  CHECK(status.undecided.empty());
  CHECK_THAT(join(status.assumptions, "\n"),
             Matches(R"('removeMin' is total \(not proved; tested on \d\d+ small instances\))"));
}

TEST_CASE("methods can be checked one by one") {
  const Model model =
      test::model_from(method_text("(= c1 c0)") + "(define-fun good ((c0 Int) (c1 Int)) Bool (= c1 0))");
  smt::Decider decider({smt::Backend::Z3});
  CHECK(check_method(model, 0, decider, Deadline::never()).fault.has_value());
  const MethodStatus good = check_method(model, 1, decider, Deadline::never());
  CHECK((!good.fault && good.undecided.empty()));
  CHECK_FALSE(check_method(model, 1, decider, Deadline::after({})).undecided.empty());
}

}  // namespace proust::verify
