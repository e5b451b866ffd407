#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "verifier/base/text.hpp"

namespace proust::verify {
namespace {

constexpr std::string_view spelling_declarations = R"(
  (declare-datatypes () ((Shape (dot) (box (width Int) (height Int)))))
  (declare-const p Bool)(declare-const q Bool)(declare-const n Int)(declare-const s String)
  (declare-const a (_ BitVec 5))(declare-const b (_ BitVec 5))(declare-const shape Shape)
)";

std::string verdict_on(const std::string& text) {
  const test::Scratch scratch;
  scratch.write("query.smt2", text);
  const test::Run run = scratch.run("proust-verify --json query.smt2");
  return nlohmann::json::parse(run.out)["verdict"].get<std::string>() + run.err;
}

constexpr std::string_view door_model = R"((set-info :proust-locations "1")
  (define-fun close ((shut0 Bool) (shut1 Bool) (was Bool)) Bool (and shut1 (= was shut0)))
  (define-fun look ((shut0 Bool) (shut1 Bool) (is Bool)) Bool (and (= shut1 shut0) (= is shut0)))
)";

std::string warnings_about(const std::string& more) {
  return join(test::model_from(std::string(door_model) + more).warnings, "\n");
}

}  // namespace

TEST_CASE("Z3's spellings mean what they mean in Z3") {
  const std::vector<std::string> facts{
      "(= (implies p q) (or (not p) q))",
      "(= (iff p q) (equiv p q) (equals p q) (if p q (not q)))",
      "(and (= (rem 7 2) 1) (= (rem (- 7) 2) 1) (= (rem 7 (- 2)) (- 1)) (= (rem n (- 3)) (- (mod n 3))))",
      "(and (= (^ 2 10) 1024) (= (^ n 1) n))",
      "(= ((_ update-field width) (box 1 2) n) (box n 2))",
      "(= ((_ update-field height) dot n) dot)",
      "(=> (is-box shape) (= (height ((_ update width) shape 3)) (height shape)))",
      "(= ((_ is (dot () Shape)) shape) (= shape dot))",
      "(and (= ((_ at-most 1) p q) (not (and p q))) (= ((_ at-least 1) p q) (or p q)))",
      "(and (= ((_ pbeq 2 2 3) p q) (and p (not q))) (= ((_ pbge 3 2 3) p q) q (not ((_ pble 2 2 3) p q))))",
      "(and (= (= (bvredor a) #b1) (distinct a #b00000)) (= (= (bvredand a) #b1) (= a #b11111)))",
      "(= (ext_rotate_left a #b00111) ((_ rotate_left 2) a) (ext_rotate_right a #b00011))",
      "(= (ext_rotate_left a #b00101) a)",
      "(= (bvsub a b b) (bvsub a (bvadd b b)))",
      "(and (= (bvuaddo a b) (bvult (bvadd a b) a)) (= (bvusubo a b) (bvult a b)))",
      "(= (bvnego a) (= a #b10000))",
      "(= (bvsdivo a b) (and (= a #b10000) (= b #b11111)))",
      "(and (bvsaddo #x7 #x1) (not (bvsaddo #xf #x1)) (bvssubo #x8 #x1))",
      "(and (bvsmulo #x4 #x2) (not (bvsmulo #xc #x2)))",
      "(and (bvumulo #x8 #x2) (bvumul_noovfl #x7 #x2) (= (sbv_to_int #xe) (- 2)) (= (sbv_to_int #x7) 7))",
      R"((and (= (seq.len (seq.++ s "a")) (+ (str.len s) 1)) (= (str.indexof "abb" "b") 1)))",
  };
  std::string queries(spelling_declarations);
  for (const std::string& fact : facts) queries += fmt::format("(check-sat-assuming ((not {})))\n", fact);
  CHECK(verdict_on(queries) == "unsat");
  CHECK(verdict_on(std::string(spelling_declarations) +
                   "(assert (distinct (rem n (- 3)) (mod n 3)))(check-sat-using smt)") == "sat");
}

TEST_CASE("Z3's List needs no declaration, and takes no name from the model") {
  const std::string fact =
      "(declare-const l (List Int))(assert (not (and (= (head (insert 1 l)) 1) (= (tail (insert 1 l)) l) "
      "(= (is-nil l) (= l nil) (= l (as nil (List Int))) (not ((_ is insert) l))))))(check-sat)";
  CHECK(verdict_on(fact) == "unsat");
  CHECK(verdict_on("(define-fun insert ((x Int)) Int x)(declare-const head Bool)(declare-datatype Pair "
                   "((pair (tail Int))))" +
                   fact) == "unsat");
  CHECK(verdict_on("(declare-const l (List Int))(assert (member l (insert l (singleton l))))(check-sat)") ==
        "sat");
  CHECK(verdict_on("(declare-datatype List ((nil) (cons (head Int) (tail List))))(assert (= nil (cons 1 "
                   "nil)))(check-sat)") == "unsat");
  CHECK_THAT(verdict_on("(declare-const l (List Int))(declare-const m (List Bool))(assert (= l nil))"),
             ContainsSubstring("'nil' is ambiguous"));
}

TEST_CASE("an unsupported construct is named for what it is") {
  const std::vector<std::pair<std::string, std::string>> constructs{
      {"(assert (select (lambda ((x Int)) (> x 0)) n))", "functions as values"},
      {"(assert (= ((_ map f) x) x))", "functions as values"},
      {"(assert (= (sqrt n) 1))", "roots"},
      {"(assert (str.in_re s (re.* re.allchar)))", "regular expressions"},
      {"(assert (fp.isNaN (_ NaN 8 24)))", "floating-point"},
      {"(declare-const f (_ FloatingPoint 8 24))", "floating-point"},
      {"(assert (= (seq.rev x) x))", "sequences"},
      {"(declare-const t (Tuple Int Int))", "tuples"},
      {"(declare-const t (Array Int Int Int))", "several indices"},
      {"(assert (= (as set.universe (Set Int)) x))", "universe of a set"},
      {"(minimize n)", "optimization"},
      {"(reset)", "resets"},
  };
  for (const auto& [text, what] : constructs) {
    CHECK_THROWS_WITH(
        test::model_from(std::string(spelling_declarations) + text),
        ContainsSubstring("test.smt2:5:") && ContainsSubstring(what) && ContainsSubstring("not supported"));
  }
  CHECK(verdict_on("(define-fun default ((x Int)) Int x)(declare-datatype T ((tuple (exp Int))))"
                   "(assert (distinct (default 1) (exp (tuple 1))))(check-sat)") == "unsat");
}

TEST_CASE("a function that plays no part gets one warning") {
  const std::string listed = "(set-info :proust-methods \"close look\")";
  const std::string inverse = " ((shut0 Bool) (was Bool) (shut1 Bool)) Bool (= shut1 was))";
  CHECK(
      warnings_about("(define-fun close.undo" + inverse + "(define-fun hint.1 ((x Int)) Bool true)").empty());
  CHECK_THAT(warnings_about(listed + "(define-fun close.inverse" + inverse),
             ContainsSubstring("'close.inverse' is never used") && ContainsSubstring(".undo"));
  CHECK_THAT(warnings_about("(define-fun close.inverse" + inverse),
             ContainsSubstring("'close.inverse' is taken as a method") && ContainsSubstring(".undo"));
  CHECK_THAT(warnings_about(listed + "(define-fun reopen" + inverse),
             ContainsSubstring(":proust-methods omits it"));
  CHECK_THAT(warnings_about("(define-fun look_rd ((i Int)) Bool true)"), ContainsSubstring("ends in .rd"));
  CHECK_THAT(warnings_about("(define-fun invarient ((shut Bool)) Bool shut)"),
             ContainsSubstring("did you mean 'invariant'?"));
  CHECK_THAT(warnings_about("(define-fun inner () Int 1)(define-fun outer () Int inner)"),
             ContainsSubstring("'outer' is never used") && !ContainsSubstring("'inner'"));
}

TEST_CASE("a model with no table is sent to proust-synth, and a mirrored failure is told once") {
  const test::Scratch scratch;
  scratch.write("door.smt2", std::string(door_model));
  const test::Run bare = scratch.run("proust-verify door.smt2");
  CHECK(bare.status == 1);
  CHECK_THAT(bare.out, ContainsSubstring("passes its checks") &&
                           ContainsSubstring("proust-synth door.smt2") &&
                           EndsWith("transactional: unsound\n"));
  CHECK(std::ranges::count(bare.out, '\n') < 8);

  scratch.write("door.smt2", std::string(door_model) + "(define-fun close.wr ((i Int)) Bool true)");
  const std::string report = scratch.run("proust-verify door.smt2 --report page.html").out;
  CHECK_THAT(
      report,
      ContainsSubstring("close against look breaks the same-state clause, and so does look against close") &&
          !ContainsSubstring("look against close breaks") && !ContainsSubstring("Other failed"));
  CHECK_THAT(test::read_file(scratch.path() / "page.html"),
             ContainsSubstring("The same calls as in close against look"));
}

TEST_CASE("a workload's whole numbers may be spelled in any way that JSON has") {
  const test::Scratch scratch;
  const auto report = [&](const std::string& workload) {
    return scratch.run("proust-verify counter --json --workload " + test::shell_word(workload)).out;
  };
  const std::string plain = report(R"({"keys": 1000, "calls": 20, "seed": 0, "warmup": {"calls": 3}})");
  CHECK_THAT(plain, ContainsSubstring("false_conflicts"));
  CHECK(
      report(R"( {"format": 1.0, "keys": 1000.0, "calls": 2e1, "seed": -0.0, "warmup": {"calls": 3.00}})") ==
      plain);
  CHECK(report(R"({"keys": [0.0, 9.99E2], "calls": 20, "seed": 0, "warmup": {"calls": 3}})") == plain);
  CHECK_THAT(report(R"({"keys": 1000.5})"), ContainsSubstring("whole numbers"));
  CHECK(report("incr = 9., decr= 1") == report("incr=9,decr=1"));
  CHECK_THAT(scratch.run("proust-verify counter --M 0 --json").out,
             ContainsSubstring("\"verdict\": \"error\""));
}

}  // namespace proust::verify
