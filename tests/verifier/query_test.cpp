
#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "tests/verifier/solvers.hpp"
#include "verifier/report/text.hpp"
#include "verifier/run/queries.hpp"

namespace proust::verify {
namespace {

std::string answer_to(const std::string& text, smt::Backend backend) {
  smt::Decider decider({backend});
  const Document document = read_document({"test.smt2", text + "(check-sat)"});
  return text_report(*document.source,
                     run_queries(hand_written_queries(document, {}), decider, Deadline::never()));
}

}  // namespace

TEST_CASE("a query gets the right answer, and only values that satisfy it") {
  const std::string a = "(declare-const a (Array Int Int))";
  const std::string cover =
      "(define-sort A () (Array I Int))(declare-const i I)(declare-const j I)(declare-const v Int)"
      "(assert (distinct v 0))(assert (= (store (store ((as const A) 0) i v) j v) ((as const A) v)))";
  const std::string groups =
      "(declare-datatype G ((solo) (team (members (Set G)))))(declare-const g G)(declare-const h G)";
  const std::vector<std::pair<std::string, std::string>> cases{
      {a + "(assert (forall ((k Int)) (= (select a k) (ite (<= 10 k 500) 7 0))))", "a = {10..500: 7}"},
      {a + "(assert (forall ((k Int)) (= (select a k) (ite (<= 1 k 1000000000) 2 0))))",
       "a = {1..1000000000: 2}"},
      {a + "(assert (forall ((k Int)) (= (select a k) (ite (< k 3) 1 2))))", "a = {..2: 1, 3..: 2}"},
      {"(declare-sort I 0)" + cover, "size of I = 1"},
      {"(declare-sort I 0)" + cover + "(assert (distinct i j))", "size of I = 2"},
      {"(declare-sort I 0)" + cover + "(declare-const k I)(assert (distinct i j k))", ": unsat"},
      {"(declare-sort K 0)(declare-datatype O ((none) (some (held (Array K Int)))))(declare-const o O)"
       "(assert (= o (some ((as const (Array K Int)) 4))))",
       "o = some({else: 4})"},
      {"(define-sort I () Bool)" + cover, ": sat"},
      {"(define-sort I () (_ BitVec 2))" + cover, ": unsat"},
      {"(define-sort I () (_ BitVec 12))" + cover, ": unsat"},
      {"(define-sort I () (Array Bool Bool))" + cover, ": unsat"},
      {"(define-sort I () Int)" + cover, ": unsat"},
      {"(declare-const x (Array Bool Int))(declare-const p Bool)(declare-const q Bool)"
       "(assert (= (store (store x false 0) p 3) (store (store x q 1) true 0)))",
       ": sat"},
      // Outside a sequence, each sort of sequence has elements of its own.
      {"(declare-const k String)(assert (distinct (set.member k (seq.nth (as seq.empty (Seq (Set String))) "
       "0))"
       " (select (seq.nth (as seq.empty (Seq (Array String Bool))) 0) k)))",
       ": sat"},
      {"(define-sort W () (_ BitVec 32))(declare-const k W)(assert (distinct (set.member k (seq.nth (as "
       "seq.empty (Seq (Set W))) 0))"
       " (select (seq.nth (as seq.empty (Seq (Array W Bool))) 0) k)))",
       ": sat"},
      {R"((declare-const s String)(assert (= s "\u{5c}u0041")))", R"(s = "\u{5c}u0041")"},
      {R"((declare-datatype P ((p (text String))))(declare-const x P)(assert (= x (p "\u{e9}\u{5c}u{e9}"))))",
       R"(x = p("\u{e9}\u{5c}u{e9}"))"},
      {"(declare-datatype U ((user (id Int))))(declare-datatype O ((order (paid Bool) (id Int))))"
       "(declare-const u U)(declare-const o O)(assert (and (paid o) (= 3 (id u) (- (id o) 1))))",
       "o = order(true, 4)"},
      {groups + "(assert (distinct g h))", ": sat"},
      {groups + "(assert (and (= g solo) (distinct g h)))", "g = solo"},
      {groups + "(assert (= solo (ite (= g h) (team (set.singleton g)) (team (members h)))))", ": unsat"},
      {groups + "(assert (and (= h (team (set.singleton g))) (not (set.member g (members h)))))", ": unsat"}};
  const smt::Backend backend = GENERATE(from_range(test::installed_solvers()));
  for (const auto& [query, wanted] : cases) {
    CAPTURE(query, to_string(backend));
    CHECK_THAT(answer_to(query, backend), ContainsSubstring(wanted) && !ContainsSubstring("solver's word"));
  }
}

TEST_CASE("a value that would have to contain itself is no witness") {
  const std::string loop =
      "(declare-datatypes ((Folder 0) (Slot 0)) (((folder (size Int) (first Slot)))"
      " ((vacant) (holds (mode Int) (inner Folder)))))(declare-const f Folder)"
      "(assert (and (distinct (first f) vacant) (= (inner (first f)) f)))";
  for (const smt::Backend backend : test::installed_solvers()) {
    CHECK_THAT(answer_to(loop, backend), ContainsSubstring(": unsat") || ContainsSubstring(": undecided"));
    smt::Decider decider({backend});
    const Document document = read_document({"test.smt2", loop});
    CHECK(decider.status(document.script.assertions.front().formula, Deadline::never()) != smt::Status::Sat);
  }
}

}  // namespace proust::verify
