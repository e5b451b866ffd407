#include <fmt/format.h>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "tests/verifier/checked.hpp"
#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"
#include "verifier/check/table_check.hpp"

namespace proust::verify {
namespace {

// The fault, or else what is left open.
std::string left_open(const std::string& text) try {
  const ModelStatus status = test::checked(test::model_from(text, {1})).status();
  return join(status.assumptions, "\n") + join(status.undecided, "\n");
} catch (const InputError& error) {
  return error.what();
}

std::string method_over(const std::string& sort, const std::string& relation) {
  return fmt::format(
      "(declare-datatype Shelf ((shelf (stock (Array Int Int)) (count Int))))"
      "(declare-datatype Bin ((bin (held Int) (open Bool))))"
      "(define-fun m ((s0 {0}) (w Int) (k Int) (s1 {0})) Bool {1})",
      sort, relation);
}

constexpr const char* grid_sort = "(Array Int (Array Int Int))";
constexpr const char* adds_one_to_a_cell =
    "(forall ((a Int) (b Int)) (= (select (select s1 a) b) (+ (select (select s0 a) b) (ite (and (= a w) (= "
    "b k)) 1 0))))";

}  // namespace

TEST_CASE("a method that defines each cell of the new state is proved total") {
  const auto [sort, relation] = GENERATE(table<std::string, std::string>({
      {grid_sort, adds_one_to_a_cell},
      {grid_sort, fmt::format("(ite (< w 0) (= s1 s0) {})", adds_one_to_a_cell)},
      {grid_sort, "(forall ((b Int) (a Int)) (= (select (select s1 a) b) (select (select s0 b) a)))"},
      {fmt::format("(Array Int {})", grid_sort),
       "(forall ((a Int) (b Int)) (= (select (select s1 a) b) (store (select (select s0 a) b) k w)))"},
      {"Shelf",
       "(and (= (count s1) w) (forall ((a Int)) (= (select (stock s1) a) (+ k (select (stock s0) a)))))"},
      {"Shelf",
       "(ite (< w 0) (= s1 s0) (and (= (count s1) w) (forall ((a Int)) (= (select (stock s1) a) (+ k a)))))"},
      {"(Array Int Bin)",
       "(forall ((a Int)) (and (= (held (select s1 a)) (+ k (held (select s0 a)))) (= (open (select s1 a)) "
       "(< a w))))"},
  }));
  CAPTURE(relation);
  CHECK(left_open(method_over(sort, relation)).empty());
}

TEST_CASE("a bound on the new state makes a method partial, however large it is") {
  CHECK_THAT(left_open(method_over(
                 grid_sort, fmt::format("(and {} (<= (select (select s1 w) k) 1000))", adds_one_to_a_cell))),
             ContainsSubstring("'m' is not total") && ContainsSubstring(": 1000}"));
  // No equation gives the outcome here, so only a test at the model's own constant finds the fault.
  CHECK_THAT(left_open(method_over("(Array Int Int)",
                                   "(and (= s1 (store s0 k (select s1 k))) (> (select s1 k) (select s0 k)) "
                                   "(distinct (select s1 k) 70001)"
                                   " (forall ((x Int)) (=> (> x (select s0 k)) (<= (select s1 k) x))))")),
             ContainsSubstring("'m' is not total") && ContainsSubstring(": 70000}"));
}

TEST_CASE("a result that stands before the new state is named") {
  CHECK_THAT(left_open("(define-fun take ((c0 Int) (n Int) (ok Bool) (left Int) (c1 Int)) Bool"
                       " (and (= ok (>= c0 n)) (= c1 (ite ok (- c0 n) c0)) (= left c1)))"),
             ContainsSubstring("'ok' and 'left' stand before the new state") &&
                 ContainsSubstring("A result comes after the new state"));
  CHECK_THAT(left_open("(define-fun take ((c0 Int) (n Int) (c1 Int)) Bool (and (>= c0 n) (= c1 (- c0 n))))"),
             ContainsSubstring("not total") && !ContainsSubstring("A result comes"));
}

TEST_CASE("an invariant that is not proved is dropped, and a table that needs it is undecided") {
  // It is false, since 30 is a sum of three cubes, but of none that a solver finds.
  const Model model = test::model_from(R"(
    (set-info :proust-methods "arm bump get")
    (define-fun invariant ((armed Bool)) Bool (not armed))
    (define-fun arm ((armed0 Bool) (x Int) (y Int) (z Int) (armed1 Bool)) Bool
      (= armed1 (or armed0 (= (+ (* x x x) (* y y y) (* z z z)) 30))))
    (define-fun bump ((armed0 Bool) (c0 Int) (armed1 Bool) (c1 Int)) Bool
      (and (= armed1 armed0) (= c1 (ite armed0 (+ c0 1) c0))))
    (define-fun get ((c0 Int) (c1 Int) (r Int)) Bool (and (= c1 c0) (= r c0)))
    (define-fun arm.wr ((i Int)) Bool true)
    (define-fun bump.rd ((i Int)) Bool true))",
                                       {1});
  smt::Pool pool({smt::Backend::Z3}, 1);
  const CheckedModel checked = check_model(model, pool, Deadline::after(Deadline::Seconds(6)));
  CHECK(checked->invariant.is_true());
  CHECK(check_table(checked, model.table, pool, Deadline::never()).verdict(Guarantee::pairwise) ==
        Verdict::undecided);
}

TEST_CASE("--strict turns an assumption into exit 3, in both programs") {
  const test::Scratch scratch;
  const std::string method = "(define-fun m ((c0 Int) (c1 Int)) Bool (= c1 (+ c0 step)))";
  scratch.write("assumes.smt2", "(declare-const step Int)(assert (> step 0))" + method);
  scratch.write("plain.smt2", "(declare-const step Int)" + method);
  for (const std::string program : {"proust-verify", "proust-synth -q -o table.hpp"}) {
    CAPTURE(program);
    const test::Run strict = scratch.run(program + " --strict assumes.smt2");
    CHECK(strict.status == 3);
    CHECK_THAT(strict.out + strict.err,
               ContainsSubstring("--strict allows no assumption") && ContainsSubstring("(> step 0)"));
    CHECK_FALSE(std::filesystem::exists(scratch.path() / "table.hpp"));
    CHECK_THAT(scratch.run(program + " --strict --json assumes.smt2").out,
               ContainsSubstring(R"("verdict": "undecided")"));
    CHECK(scratch.run(program + " assumes.smt2").status == 0);
    CHECK(scratch.run(program + " --strict plain.smt2").status == 0);
  }
}

}  // namespace proust::verify
