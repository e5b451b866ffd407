#include "synth/conditions/conditions.hpp"

#include "synth/conditions/flatten.hpp"
#include "synth/conditions/learner.hpp"
#include "tests/servois/specifications.hpp"
#include "tests/support/catch.hpp"
#include "tests/verifier/solvers.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

constexpr Deadline::Seconds ample{300};

Condition condition_of(const verify::Model& model, const std::string& pair,
                       smt::Backend backend = smt::Backend::Z3) {
  smt::Pool pool({backend}, 1);
  return find_conditions(model, {parse_pair(model, pair)}, pool, ample).pairs.at(0);
}

// Reads the printed condition back beside the expected one, as a user would, and compares them by solver.
void expect_exactly(const Condition& condition, const std::string& declarations,
                    const std::string& expected) {
  const std::string found = to_string(condition.formula);
  CAPTURE(found, condition.reason);
  CHECK(condition.kind == Condition::Kind::exact);
  smt::TermStore store;
  const smt::Script script =
      smt::read_script({"comparison", declarations + "(define-const expected Bool " + expected +
                                          ")(assert (distinct expected " + found + "))(check-sat)"},
                       store);
  CHECK(smt::Decider({smt::Backend::Z3}).status(script.queries.at(0).formula, Deadline::never()) ==
        smt::Status::Unsat);
  CHECK(count_atoms(condition.formula) <= count_atoms(script.find("expected")->definition.body));
}

std::string constants(const std::string& sort, const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text.append("(declare-const ").append(name).append(" " + sort + ")");
  return text;
}

}  // namespace

TEST_CASE("conditions are exact, failing calls included, and no longer than ours, on each solver") {
  const auto [pair, expected] = GENERATE(table<std::string, std::string>({
      {"seen,seen", "true"},
      {"leave,seen", "(not (and (= m1_leave_b m2_seen_b) (set.member m1_leave_b inside)))"},
      {"enter,seen", "(or (= free 0) (set.member m1_enter_b inside) (not (= m1_enter_b m2_seen_b)))"},
      {"enter,enter",
       "(or (= free 0) (set.member m1_enter_b inside) (set.member m2_enter_b inside)"
       "    (and (> free 1) (not (= m1_enter_b m2_enter_b))))"},
  }));
  const smt::Backend backend = GENERATE(from_range(test::installed_solvers()));
  CAPTURE(pair, to_string(backend));
  expect_exactly(
      condition_of(test::model_named(test::spec_path("turnstile")), pair, backend),
      "(declare-sort Badge 0)(declare-const inside (Set Badge))(declare-const free Int)(assert (>= free 0))" +
          constants("Badge", {"m1_leave_b", "m1_enter_b", "m2_enter_b", "m2_seen_b"}),
      expected);
}

TEST_CASE("a loose model gets conditions for its well-defined methods") {
  const verify::Model model = test::model_named(test::spec_path("ledger"));
  smt::Pool pool({smt::Backend::Z3}, 2);
  const Conditions found = find_conditions(model, all_pairs(model), pool, ample);
  REQUIRE(found.pairs.size() == 6);
  expect_exactly(found.pairs[1], constants("Int", {"fee", "m1_assign_who", "m2_charge_who"}),
                 "(or (= fee 0) (not (= m1_assign_who m2_charge_who)))");
  CHECK(found.pairs[2].kind == Condition::Kind::undefined);
  CHECK(found.pairs[2].formula.is_false());
  REQUIRE(found.faults.size() == 1);
  CHECK_THAT(found.faults[0], ContainsSubstring("'audit'") && ContainsSubstring("fee_new"));
}

TEST_CASE("a method that is only a relation gets conditions from the model's own predicates") {
  expect_exactly(condition_of(test::model_named("pqueue"), "insert,removeMin"),
                 "(declare-const empty Bool)" + constants("Int", {"least", "m1_insert_v"}),
                 "(and (not empty) (>= m1_insert_v least))");
}

TEST_CASE("states_equal and the postcondition decide what counts as commuting") {
  const std::string spec = R"(
state: [{name: n, type: Int}, {name: scratch, type: Int}]
states_equal: (= n_1 n_2)
methods:
  - {name: add, args: [{name: n0, type: Int}], requires: true, ensures: (= n_new (+ n n0))}
)";
  CHECK(condition_of(test::model_from_yaml(spec), "add,add").formula.is_true());
  expect_exactly(condition_of(test::model_from_yaml(spec + "postcondition: (> n 9)"), "add,add"),
                 constants("Int", {"n", "m1_add_n0", "m2_add_n0"}), "(> (+ n m1_add_n0 m2_add_n0) 9)");
}

TEST_CASE("where no predicate tells the cases apart, the condition is sufficient and says so") {
  // Where `on` holds they commute for even n, which no atom of the model says.
  const verify::Model model = test::model_from(R"(
    (define-fun halve ((on0 Bool) (n0 Int) (on1 Bool) (n1 Int)) Bool
      (and (= on1 on0) (ite on0 (<= (* 2 n1) n0 (+ (* 2 n1) 1)) (= n1 n0))))
    (define-fun twice ((on0 Bool) (n0 Int) (on1 Bool) (n1 Int)) Bool (and (= on1 on0) (= n1 (* 2 n0)))))");
  const Condition condition = condition_of(model, "halve,twice");
  CHECK(condition.kind == Condition::Kind::sufficient);
  CHECK_THAT(to_string(condition.formula), ContainsSubstring("(not on)"));
  smt::Interpretation odd;
  odd.set(model.state, {{model.store->bool_sort(), 1}, {model.store->int_sort(), 7}});
  CHECK_FALSE(evaluate(condition.formula, odd).truth());
}

TEST_CASE("a condition on whole sets is written with the operators of sets") {
  const verify::Model model = test::model_from(R"(
    (define-fun add ((s0 (Set Int)) (x Int) (s1 (Set Int))) Bool (= s1 (set.insert x s0)))
    (define-fun cut ((s0 (Set Int)) (t (Set Int)) (s1 (Set Int))) Bool (= s1 (set.minus s0 t)))
    (define-fun only ((s0 (Set Int)) (x Int) (s1 (Set Int)) (yes Bool)) Bool
      (and (= s1 s0) (= yes (= (set.minus s0 (set.singleton x)) (set.singleton 0))))))");
  CHECK(to_string(condition_of(model, "add,cut").formula) == "(not (set.member m1_add_x m2_cut_t))");
  CHECK_THAT(
      to_string(model.methods[2].relation),
      ContainsSubstring("(= (set.minus s (set.singleton x)) (set.insert 0 (as set.empty (Set Int))))"));
}

TEST_CASE("flattening keeps the meaning of a formula") {
  const std::string formula =
      GENERATE("(< (- (* 4 x) y) (- (* (- 2) y) (- 3 y)))", "(<= (* (- 3) x) (+ (* 6 y) 2))",
               "(= (* 2 x) (+ (* 4 y) 1))", "(= (- 4 (* 2 x)) (* 2 y))",
               "(> (ite (> x y) (- x) y) (ite (> x y) 1 (* x y)))",
               "(= (store (store a x 1) y (select a x)) (store a y (ite (= x 0) y 1)))",
               "(= (setminus (insert x s) (insert y t)) (insert x (setminus s t)))",
               "(member x (union (insert y s) (intersection s t)))");
  const verify::Model model = test::model_from(
      "(define-fun m ((c0 Int) (x Int) (y Int) (a (Array Int Int)) (s (Set Int)) (t (Set Int)) (c1 Int)) "
      "Bool " +
      formula + ")");
  const smt::Term original = model.methods[0].relation;
  const smt::Term flat = Flattener({})(original);
  CAPTURE(formula, to_string(flat));
  CHECK_FALSE(contains(flat, [](smt::Term t) {
    return t.is(smt::Op::Store) || (t.is(smt::Op::Ite) && t.is(smt::SortKind::Int));
  }));
  CHECK(smt::Decider({smt::Backend::Z3}).status(!eq(original, flat), Deadline::never()) ==
        smt::Status::Unsat);
}

TEST_CASE("the learner fits every function of three predicates") {
  smt::TermStore store;
  smt::Terms predicates;
  for (const char* name : {"p", "q", "r"}) predicates.push_back(store.variable(name, store.bool_sort()));
  std::size_t wrong = 0;
  for (unsigned function = 0; function < 256; ++function) {
    Examples examples;
    for (unsigned row = 0; row < 8; ++row)
      examples[{(row & 1U) != 0, (row & 2U) != 0, (row & 4U) != 0}] = (function >> row & 1U) != 0;
    const smt::Term formula =
        to_formula(learn_rules(examples, Deadline::never()).value_or(DecisionList()), predicates, store);
    for (const auto& [valuation, outcome] : examples) {
      smt::Interpretation values;
      for (std::size_t i = 0; i < predicates.size(); ++i)
        values.set(predicates[i], {store.bool_sort(), valuation[i] ? 1 : 0});
      wrong += evaluate(formula, values).truth() == outcome ? 0U : 1U;
    }
  }
  CHECK(wrong == 0);
}

}  // namespace proust::synth
