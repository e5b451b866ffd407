#include <fmt/format.h>

#include <random>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "tests/verifier/solvers.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/solver/decider.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

// In a pattern, a capital after `$` stands for a random operand: Bool, Int, Nonzero, Vector, String, Array,
// seT.
const std::vector<std::string> patterns_for_both{
    "(not $B)",
    "(and $B $B $B)",
    "(or $B $B)",
    "(xor $B $B $B)",
    "(=> $B $B $B)",
    "(= $I $I $I)",
    "(distinct $I $I $I)",
    "(ite $B $I $I)",
    "(+ $I $I $I)",
    "(- $I $I $I)",
    "(- $I)",
    "(* $I $I)",
    "(div $I $N)",
    "(mod $I $N)",
    "(abs $I)",
    "(< $I $I $I)",
    "(<= $I $I)",
    "(> $I $I)",
    "(>= $I $I)",
    "(bvnot $V)",
    "(bvneg $V)",
    "(bvand $V $V)",
    "(bvor $V $V)",
    "(bvxor $V $V)",
    "(bvnand $V $V)",
    "(bvnor $V $V)",
    "(bvxnor $V $V)",
    "(bvcomp $V $V)",
    "(bvadd $V $V)",
    "(bvsub $V $V)",
    "(bvmul $V $V)",
    "(bvudiv $V $V)",
    "(bvurem $V $V)",
    "(bvsdiv $V $V)",
    "(bvsrem $V $V)",
    "(bvsmod $V $V)",
    "(bvshl $V $V)",
    "(bvlshr $V $V)",
    "(bvashr $V $V)",
    "(bvult $V $V)",
    "(bvule $V $V)",
    "(bvugt $V $V)",
    "(bvuge $V $V)",
    "(bvslt $V $V)",
    "(bvsle $V $V)",
    "(bvsgt $V $V)",
    "(bvsge $V $V)",
    "(concat $V $V)",
    "((_ extract 5 2) $V)",
    "((_ sign_extend 70) $V)",
    "((_ zero_extend 3) $V)",
    "((_ rotate_left 3) $V)",
    "((_ rotate_right 11) $V)",
    "((_ repeat 3) $V)",
    "(bv2nat $V)",
    "((_ int2bv 5) $I)",
    "(str.++ $S $S)",
    "(str.len $S)",
    "(str.at $S $I)",
    "(str.substr $S $I $I)",
    "(str.contains $S $S)",
    "(str.prefixof $S $S)",
    "(str.suffixof $S $S)",
    "(str.indexof $S $S $I)",
    "(str.replace $S $S $S)",
    "(str.to_int $S)",
    "(str.from_int $I)",
    "(select (store $A $I $I) $I)",
    "(= (store $A 0 $I) $A)",
    "(first (pair $I $B))",
    "((_ is unit) (ite $B unit (pair $I $B)))",
    "(match (ite $B unit (pair $I $B)) ((unit 0) ((pair a b) (ite b a 1))))"};

// Z3 4.8 lacks these, or does not finish on them.
const std::vector<std::string> patterns_for_cvc5{"(str.< $S $S)",
                                                 "(str.<= $S $S)",
                                                 "(str.to_code $S)",
                                                 "(str.from_code $I)",
                                                 "(str.is_digit $S)",
                                                 "((_ divisible 3) $I)",
                                                 "(set.member $I (set.union $T $T))",
                                                 "(set.member $I (set.inter $T $T))",
                                                 "(set.member $I (set.minus $T $T))",
                                                 "(set.subset $T $T)",
                                                 "(= (set.insert $I $T) $T)"};

constexpr std::string_view pair_datatype =
    "(declare-datatypes ((P 0)) (((unit) (pair (first Int) (second Bool)))))\n";

std::string with_operands(std::string pattern, std::mt19937& random) {
  static const std::map<char, std::vector<std::string>> operands{
      {'B', {"true", "false"}},
      {'I', {"0", "1", "2", "3", "(- 1)", "(- 7)", "97", "9223372036854775807", "(- 9223372036854775808)"}},
      {'N', {"1", "(- 1)", "3", "(- 4)", "18446744073709551629"}},
      {'V', {"#x00", "#x01", "#x03", "#x08", "#x7f", "#x80", "#xa5", "#xff"}},
      {'S', {"\"\"", "\"a\"", "\"ab\"", "\"bab\"", "\"7\"", "\"012\""}},
      {'A', {"((as const (Array Int Int)) 0)", "(store ((as const (Array Int Int)) 0) 0 1)"}},
      {'T', {"(as set.empty (Set Int))", "(set.singleton 1)", "(set.insert 0 1 (set.singleton 2))"}}};
  for (std::size_t at = pattern.find('$'); at != std::string::npos; at = pattern.find('$')) {
    const std::vector<std::string>& choices = operands.at(pattern[at + 1]);
    pattern.replace(at, 2, choices[random() % choices.size()]);
  }
  return pattern;
}

Term term_from(const Document& document) { return document.script.entries.back().definition.body; }

// The value, as SMT-LIB.
std::string evaluated(const std::string& expression) {
  smt::TermStore store;
  const smt::Source source("test.smt2", std::string(pair_datatype) + expression);
  const std::vector<smt::SExpr> parsed = read_sexprs(source);
  smt::TermReader reader(source, store);
  reader.sorts().declare(parsed[0]);
  return to_string(to_term(smt::evaluate(reader.read(parsed[1], nullptr), {})));
}

}  // namespace

// The solvers get the original text, so the reader's rewriting is checked along with the evaluator.
TEST_CASE("every operator evaluates as the stock solvers say") {
  const std::string solver = GENERATE("z3", "cvc5 --incremental");
  if (solver != "z3" && !test::has_cvc5()) return;
  std::vector<std::string> patterns = patterns_for_both;
  if (solver != "z3") patterns.insert(patterns.end(), patterns_for_cvc5.begin(), patterns_for_cvc5.end());
  std::mt19937 random(7);
  std::string script = "(set-logic ALL)\n" + std::string(pair_datatype);
  for (const std::string& pattern : patterns) {
    script += "(push 1)(assert (or";
    for (int trial = 0; trial < 40; ++trial) {
      const std::string expression = with_operands(pattern, random);
      script += fmt::format(" (distinct {} {})", expression, evaluated(expression));
    }
    script += "))(check-sat)(pop 1)\n";
  }
  const test::Scratch scratch;
  scratch.write("all.smt2", script);
  const std::vector<std::string> answers = words(scratch.run(solver + " all.smt2").out);
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    CAPTURE(solver, patterns[i]);
    CHECK(answers.at(i) == "unsat");
  }
}

TEST_CASE("quantifiers over Int are decided by trying cases, or refused") {
  const auto truth = [](const std::string& formula) {
    const Document document = read_document({"test.smt2",
                                             "(define-const a (Array Int Int) (store (store ((as const "
                                             "(Array Int Int)) 0) 5 1) 900 2))(define-const f Bool " +
                                                 formula + ")"});
    return smt::evaluate(term_from(document), {}).truth();
  };
  CHECK(truth("(forall ((x Int)) (<= (select a x) 2))"));
  CHECK_FALSE(truth("(forall ((x Int)) (< (select a (+ x 3)) 2))"));
  CHECK(truth("(exists ((x Int)) (= (* 7 x) 7000))"));
  CHECK_FALSE(truth("(exists ((x Int)) (= (* 7 x) 7001))"));
  CHECK(truth("(exists ((x Int)) (and (= (div (- 3 x) 10) 50) (> x (- 498))))"));
  CHECK_FALSE(truth("(exists ((x Int)) (and (= (div (- 3 x) 10) 50) (> x (- 497))))"));
  CHECK_FALSE(truth("(forall ((x Int) (y Int)) (=> (< x y) (<= (select a x) (select a y))))"));
  CHECK(truth("(exists ((x Int)) (and (< 0 x) (<= x 1000) (= (* x x) 1000000)))"));
  CHECK(truth("(forall ((x Int)) (=> (< (- 1000) x 1000) (distinct (* x x) 1000000)))"));
  CHECK_FALSE(truth("(forall ((x Int)) (or (< x (- 1000)) (>= x 0) (distinct (* x x) 1000000)))"));
  CHECK(truth("(exists ((x Int)) (= x (+ 40 (select a x))))"));
  CHECK(truth("(forall ((x Int)) (distinct x (+ 900 (select a x))))"));
  CHECK_THROWS_AS(truth("(forall ((x Int)) (distinct (* x x) 1000000))"), smt::NotEvaluable);
}

TEST_CASE("the integers near some marks come in order, each once") {
  smt::TermStore store;
  const auto integers = [&store](std::initializer_list<std::int64_t> numbers) {
    smt::Values values;
    for (const std::int64_t number : numbers) values.emplace_back(store.int_sort(), number);
    return values;
  };
  CHECK(integers_near(store.int_sort(), integers({9, -1, 0, 9}), 1, 2) ==
        integers({-2, -1, 0, 1, 2, 8, 9, 10, 11}));
  CHECK(integers_near(store.int_sort(), integers({4, 3}), 0, 0) == integers({3, 4}));
  CHECK(integers_near(store.int_sort(), {}, 1, 1).empty());
}

}  // namespace proust::verify
