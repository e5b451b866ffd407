
#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "verifier/base/error.hpp"
#include "verifier/check/table_check.hpp"
#include "verifier/smt/term/print.hpp"

namespace proust::verify {
namespace {

std::string fault_in(const std::string& text) {
  try {
    smt::Pool pool({smt::Backend::Z3}, 1);
    return check_model(test::model_from(text, {1}), pool, Deadline::never())
                   .status_as_written()
                   .undecided.empty()
               ? ""
               : "undecided";
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace

TEST_CASE("a listed method may leave out both parameters of a component") {
  const std::string state = R"((set-info :proust-state "a b"))";
  const std::string first = "(define-fun f ((a0 Int) (a1 Int)) Bool (= a1 0))";
  const std::string head = state + R"((set-info :proust-methods "f g"))" + first;
  const auto relation = [&](const std::string& g) {
    return to_string(test::model_from(head + g).methods[1].relation);
  };
  CHECK(relation("(define-fun g ((b0 Int) (b1 Int)) Bool (= b1 1))") ==
        relation("(define-fun g ((a0 Int) (b0 Int) (a1 Int) (b1 Int)) Bool (and (= a1 a0) (= b1 1)))"));
  const std::vector<std::pair<std::string, std::string>> cases{
      {"(define-fun g ((a0 Int) (b0 Int) (a1 Int)) Bool true)",
       "expected the parameter 'b1', since 'g' has 'b0'"},
      {"(define-fun g ((b0 Int) (b1 Int) (a1 Int)) Bool true)",
       "expected the parameter 'a0', since 'g' has 'a1'"},
      {"(define-fun g ((a0 Int) (a1 Int)) Bool true)", "'b', and no other method has"},
      {"(define-fun g ((k Int) (b0 Int) (b1 Int)) Bool true)", "expected the parameter 'b0'"},
      {"(define-fun g ((b0 Int) (b1 Int)) Bool (= b1 1))(define-fun g.undo () Bool true)",
       "must keep at least one"},
      {"(define-fun g ((b0 Int) (b1 Int)) Bool (= b1 1))(define-fun g.undo ((a0 Int) (a1 Int)) Bool (= a1 "
       "a0))",
       "'g.undo' does not restore"}};
  for (const auto& [text, wanted] : cases) CHECK_THAT(fault_in(head + text), ContainsSubstring(wanted));
  CHECK_THAT(fault_in(state + first + "(define-fun g ((b0 Int) (b1 Int)) Bool true)"),
             ContainsSubstring("expected the parameter 'b0'"));
}

TEST_CASE("a method with a choice of results is shown a rewrite that passes") {
  const std::string fault = fault_in(
      "(define-fun take ((s0 (Array Int Bool)) (least Int) (s1 (Array Int Bool)) (seat Int) (row Int)) Bool"
      " (and (> seat least) (not (select s0 seat)) (= row (div seat 4)) (= s1 (store s0 seat true))))");
  REQUIRE_THAT(fault,
               ContainsSubstring("make 'seat' an argument") && ContainsSubstring("(ok Bool) (row Int)"));
  CHECK(fault_in(fault.substr(fault.rfind("(define-fun take"))).empty());
}

TEST_CASE("a model that is not checked has no invariant, and no table is sound for it") {
  const Model model = test::model_from(
      "(define-fun invariant ((c Int)) Bool (>= c 0)) (define-fun f ((c0 Int) (c1 Int)) Bool (= c1 c0))");
  smt::Pool pool({smt::Backend::Z3}, 1);
  const CheckedModel skipped = skip_checks(model);
  CHECK(skipped->invariant.is_true());
  CHECK(check_table(skipped, model.table, pool, Deadline::never()).verdict(Guarantee::pairwise) ==
        Verdict::undecided);
  const CheckedModel checked = check_model(model, pool, Deadline::never());
  CHECK(checked->invariant == model.invariant);
  CHECK(check_table(checked, model.table, pool, Deadline::never()).verdict(Guarantee::pairwise) ==
        Verdict::sound);
}

}  // namespace proust::verify
