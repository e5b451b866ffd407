#include <fmt/format.h>

#include <random>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "tests/verifier/solvers.hpp"
#include "verifier/smt/solver/decider.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::smt {
namespace {

// In a form, a capital letter stands for a smaller term: Formula, Int, Real, Seq or Word.
class RandomFormulas {
 public:
  explicit RandomFormulas(unsigned seed) : random_(seed) {}

  std::string expand(std::string_view form, int depth) {
    std::string text;
    for (const char letter : form) {
      const auto found = forms_.find(letter);
      if (found == forms_.end()) {
        text += letter;
      } else {
        const std::size_t choices = depth > 0 ? found->second.size() : 3;
        text += expand(found->second[random_() % choices], depth - 1);
      }
    }
    return text;
  }

 private:
  // The first three of each end the recursion.
  std::map<char, std::vector<std::string_view>> forms_{
      {'F',
       {"(= S S)", "(<= R R)", "(bvult W W)", "(seq.contains S S)", "(seq.prefixof S S)",
        "(seq.suffixof S S)", "(= I I)", "(= W W)", "(bvsle W W)", "(is_int R)"}},
      {'I',
       {"i", "0", "1", "(seq.len S)", "(- I 1)", "(to_int R)", "(seq.indexof S S I)",
        "(seq.nth (seq.++ S (seq.unit I)) 0)"}},
      {'R', {"x", "0.5", "(to_real i)", "(+ R R)", "(- R)", "(* x R)", "(/ R 3)", "(abs R)"}},
      {'S',
       {"s", "t", "(seq.unit i)", "none", "(seq.++ S S)", "(seq.extract S I I)", "(seq.at S I)",
        "(seq.update S I S)", "(seq.replace s t S)"}},
      {'W',
       {"w", "#x00000001", "#x80000000", "(bvadd W W)", "(bvsub W W)", "(bvneg W)", "(bvnot W)",
        "(bvand W W)", "(bvudiv W #x00000003)"}}};
  std::mt19937 random_;
};

Terms assertions_in(const verify::Document& document) {
  Terms formulas;
  for (const Script::Assertion& assertion : document.script.assertions) formulas.push_back(assertion.formula);
  return formulas;
}

// Whether some small values of the constants i, x, w, s and t satisfy `formula`.
bool has_small_model(Term formula, const Terms& constants) {
  TermStore& store = formula.store();
  const Value zero(store.int_sort(), 0);
  const Value one(store.int_sort(), 1);
  Values sequences;
  for (const Values& elements : std::vector<Values>{{}, {zero}, {one}, {one, zero}})
    sequences.push_back(Value::sequence(constants[3]->sort, elements));
  const std::vector<Values> domains{
      {zero, one, {store.int_sort(), -1}},
      {Value::real(store.real_sort(), {-1, 2}), Value::real(store.real_sort(), {3})},
      {{constants[2]->sort, 0}, {constants[2]->sort, -1}},
      sequences,
      sequences};
  Evaluator evaluator;
  for (std::size_t choice = 0;; ++choice) {
    Interpretation values;
    std::size_t rest = choice;
    for (std::size_t c = 0; c < domains.size(); rest /= domains[c++].size())
      values.set_result(constants[c], {}, domains[c][rest % domains[c].size()]);
    if (rest > 0) return false;
    if (evaluator(formula, values).truth()) return true;
  }
}

}  // namespace

TEST_CASE("on random formulas over Seq, Real and wide bit-vectors, the answers match enumeration") {
  const Backend backend = GENERATE(from_range(test::installed_solvers()));
  RandomFormulas random(backend == Backend::Z3 ? 1 : 2);
  std::vector<std::string> texts(backend == Backend::Z3 ? 30 : 6);
  std::string script =
      "(declare-const i Int)(declare-const x Real)(declare-const w (_ BitVec 32))"
      "(declare-const s (Seq Int))(declare-const t (Seq Int))(define-const none (Seq Int) (as seq.empty (Seq "
      "Int)))";
  for (std::string& text : texts) {
    text = random.expand("F", 2);
    script += fmt::format("(assert {})", text);
  }
  const verify::Document document = verify::read_document({"test.smt2", script});
  Terms constants;
  for (const Script::Entry& entry : document.script.entries) constants.push_back(entry.definition.body);
  Decider decider({backend});
  std::map<Status, std::size_t> answers;
  const Terms formulas = assertions_in(document);
  for (std::size_t f = 0; f < formulas.size(); ++f) {
    for (const Term formula : {formulas[f], !formulas[f]}) {
      // The solver's own reasoning about quantifiers, the last resort, has no bound on its time.
      const Answer answer =
          decider.decide({formula, Query::Want::Witness}, Deadline::after(Deadline::Seconds(3)));
      CAPTURE(texts[f], formula == formulas[f]);
      ++answers[answer.status];
      if (answer.status == Status::Unsat) CHECK_FALSE(has_small_model(formula, constants));
      if (answer.replayed) CHECK(evaluate(formula, answer.witness.value()).truth());
    }
  }
  CHECK(answers[Status::Unsat] > 0);
  CHECK(answers[Status::Sat] > texts.size());
}

TEST_CASE("a quantified wide bit-vector that is stored and read back refutes nothing") {
  const verify::Document document = verify::read_document({"test.smt2", R"(
    (declare-const a (Array Int (_ BitVec 32)))
    (declare-const k Int)
    (assert (and (= k (- 1)) (forall ((v (_ BitVec 32))) (bvule (select (store a k v) (- 1)) v)))))"});
  Decider decider({Backend::Z3});
  CHECK(decider.status(assertions_in(document).at(0), Deadline::after(Deadline::Seconds(60))) == Status::Sat);
}

TEST_CASE("sequences of Int and of wide bit-vectors may differ outside their elements") {
  const verify::Document document = verify::read_document({"test.smt2", R"(
    (assert (and (< (seq.nth (as seq.empty (Seq Int)) 0) 0)
                 (= (seq.nth (as seq.empty (Seq (_ BitVec 32))) 0) #x00000001)))
    (assert (and (= (seq.nth (seq.unit #x0000000000000000) 1) #x0000000000000002)
                 (= (seq.nth (seq.unit #x00000000) 1) #x00000001))))"});
  Decider decider({Backend::Z3});
  for (const Term formula : assertions_in(document))
    CHECK(decider.status(formula, Deadline::after(Deadline::Seconds(60))) == Status::Sat);
}

TEST_CASE("a signed division of one bit overflows only for -1 by -1") {
  const verify::Document document = verify::read_document({"test.smt2", R"(
    (declare-const a (_ BitVec 1))
    (declare-const b (_ BitVec 1))
    (assert (distinct (bvsdivo a b) (= a b #b1))))"});
  Decider decider({Backend::Z3});
  CHECK(decider.status(assertions_in(document).at(0), Deadline::after(Deadline::Seconds(60))) ==
        Status::Unsat);
}

TEST_CASE("the functions on Real and Seq have their standard values") {
  const verify::Document document = verify::read_document({"test.smt2", R"(
    (define-fun of ((a Int) (b Int)) (Seq Int) (seq.++ (seq.unit a) (seq.unit b)))
    (define-fun s () (Seq Int) (seq.++ (of 1 2) (of 1 3)))
    (assert (= (+ 0.1 0.2) 0.3 (/ 3 10) (- 1 0.7)))
    (assert (and (= (to_int (- 1.5)) (- 2)) (is_int 2.0) (not (is_int 0.5)) (> 1 0.5)))
    (assert (= (seq.extract s 2 9) (of 1 3)))
    (assert (= (seq.extract s (- 1) 2) (seq.at s 4) (as seq.empty (Seq Int))))
    (assert (and (= (seq.indexof s (seq.unit 1) 1) 2) (= (seq.indexof s (of 3 1)) (- 1))))
    (assert (and (seq.contains s (of 2 1)) (seq.suffixof (of 1 3) s) (not (seq.prefixof s (of 1 2)))))
    (assert (= (seq.update s 3 (of 7 8)) (seq.replace s (seq.unit 3) (seq.unit 7)))))"});
  for (const Term fact : assertions_in(document)) CHECK(evaluate(fact, {}).truth());
}

TEST_CASE("a model's own Real, Seq, / and to_int keep their meaning") {
  const verify::Document document = verify::read_document({"test.smt2", R"(
    (define-sort Real () Int)
    (declare-datatype Seq ((wrap (to_int Real))))
    (define-fun / ((a Real) (b Real)) Real (div a b))
    (assert (= (/ 7 2) (to_int (wrap 3)))))"});
  CHECK(assertions_in(document).at(0).is_true());
}

}  // namespace proust::smt
