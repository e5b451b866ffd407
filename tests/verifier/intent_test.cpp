#include <nlohmann/json.hpp>

#include "tests/support/catch.hpp"
#include "tests/verifier/solvers.hpp"

// What the programs take a file for, and which solvers they ask.
namespace proust::verify {
namespace {

constexpr const char* incr_and_get =
    "(define-fun incr ((c0 Int) (c1 Int)) Bool (= c1 (+ c0 1)))\n"
    "(define-fun get ((c0 Int) (c1 Int) (r Int)) Bool (and (= c1 c0) (= r c0)))\n";

// No sum of three cubes is 4, as their remainders by 9 show. Z3 does not see that.
constexpr const char* never_four = R"(
    (define-fun try ((c0 Int) (x Int) (y Int) (z Int) (c1 Int)) Bool
      (= c1 (ite (= (+ (* x x x) (* y y y) (* z z z)) 4) 1 c0)))
    (define-fun get ((c0 Int) (c1 Int) (r Int)) Bool (and (= c1 c0) (= r c0)))
    (define-fun try.wr ((i Int)) Bool true))";

test::Run run_on(const std::string& text, const std::string& command = "proust-verify") {
  const test::Scratch scratch;
  scratch.write("m.smt2", text);
  return scratch.run(command + " m.smt2");
}

}  // namespace

TEST_CASE("a check-sat does not turn a model into a query") {
  const std::string checked = std::string(incr_and_get) + "(push)(assert (not (incr 1 2)))(check-sat)(pop)\n";
  REQUIRE(run_on(checked).status == 0);
  const auto [addition, message] = GENERATE(table<std::string, std::string>({
      {"(set-info :proust-state \"c\")", "since it sets :proust-state"},
      {"(set-info :proust-locations \"1\")", "since it sets :proust-locations"},
      {"(define-fun get.rd ((i Int)) Bool true)", "since it has a table"},
      {"(define-fun get.read ((i Int)) Bool true)", "since 'get.read' looks like a location function"},
      {"(define-fun get.rdd ((i Int)) Bool true)", "since 'get.rdd' looks like a location function"},
      {"(define-fun rd.get ((i Int)) Bool true)", "since 'rd.get' looks like a location function"},
      {"(set-info :proust-locations \"2\")(declare-const M Int)(assert (> M 1))",
       "since it sets :proust-locations"},
      {"(define-fun incr_WR ((i Int)) Bool true)", "a location function ends in .rd, .wr or .up"},
  }));
  const test::Run run = run_on(checked + addition);
  CHECK(run.status == 1);
  CHECK_THAT(run.err, ContainsSubstring("m.smt2:3:32: warning: the file is taken as a model") &&
                          ContainsSubstring(message));
}

TEST_CASE("a query stays one if it uses such a name, or if its formula is plainly true") {
  CHECK(run_on(std::string(incr_and_get) +
               "(define-fun get.read ((i Int)) Bool (< i i))(push)(assert (get.read 0))(check-sat)(pop)")
            .status == 0);
  CHECK_THAT(run_on("(declare-const p Bool)(check-sat-assuming ((or p true)))").out, EndsWith(": sat\n"));
  CHECK_THAT(run_on("(push)(assert true)(check-sat)(pop)").out, EndsWith(": sat\n"));
  CHECK(run_on("(assert false)(check-sat)", "proust-verify --audit").status == 2);
}

TEST_CASE("a query may take its M from :proust-locations") {
  const std::string eight = "(set-info :proust-locations \"8\")(declare-const M Int)";
  const std::string query =
      GENERATE(as<std::string>(), "(define-fun spare () Int 0)(assert (> M 8))(check-sat)",
               std::string(incr_and_get) +
                   "(declare-const c Int)(assert (and (incr M c) (not (get c c 9))))(check-sat)");
  const test::Run run = run_on(eight + query);
  CHECK(run.status == 0);
  CHECK_THAT(run.out, ContainsSubstring("hand-written query"));
  CHECK(run_on(eight + query, "proust-verify --M 9").status == 1);
  CHECK_THAT(run_on(eight + "(set-info :proust-state \"c\")" + query).out, !ContainsSubstring("query"));
}

TEST_CASE("a second name for a hidden comparison is not taken for a method") {
  const test::Run run = run_on(R"(
    (define-fun < ((p Int) (q Int)) Bool (not (>= (+ p 1) q)))
    (define-fun > ((p Int) (q Int)) Bool (< q p))
    (define-fun <= ((p Int) (q Int)) Bool (not (> p q)))
    (define-fun incr ((c0 Int) (c1 Int)) Bool (= c1 (+ c0 1)))
    (define-fun big ((c0 Int) (c1 Int) (r Bool)) Bool (and (= c1 c0) (= r (> c0 5)))))",
                               "proust-synth -q --M 8 --timeout 600 --emit smt2");
  INFO(run.err);
  CHECK(run.status == 0);
  CHECK_THAT(run.out, ContainsSubstring("(builtin-"));
}

TEST_CASE("a name of the model's own does not change what a synthesized table says") {
  const std::string own = GENERATE(
      "(define-fun mod ((x Int) (y Int)) Int (- x (* y (div x y)) 1))(define-fun f ((v Int)) Int (mod v 10))",
      "(declare-datatype Operator ((mod) (div)))(define-fun f ((v Int)) Int v)");
  const test::Run run = run_on(own + R"(
    (define-sort A () (Array Int Int))
    (define-fun put ((a0 A) (k Int) (v Int) (a1 A)) Bool (= a1 (store a0 k (f v))))
    (define-fun get ((a0 A) (k Int) (a1 A) (v Int)) Bool (and (= a1 a0) (= v (select a0 k)))))",
                               "through() { proust-synth -q --M 8 --timeout 600 --emit smt2 $1 | tee t && "
                               "proust-verify t; }; through");
  INFO(run.err);
  CHECK(run.status == 0);
  CHECK_THAT(run.out, ContainsSubstring("(builtin-mod k 8)") && EndsWith("transactional: sound\n"));
}

TEST_CASE("what Z3 leaves undecided goes to cvc5, and the report says so") {
  const test::Scratch scratch;
  scratch.write("m.smt2", never_four);
  const auto run = [&scratch](const std::string& arguments) {
    return test::with_fake_solver(scratch, "touch asked; " + test::always_answering("unsat"),
                                  "proust-verify -j1 " + arguments);
  };
  CHECK_THAT(run("counter").out, ContainsSubstring("checked with z3\n"));
  CHECK(run("--solver z3 --timeout 1 m.smt2").status == 3);
  CHECK_FALSE(std::filesystem::exists(scratch.path() / "asked"));
  const test::Run helped = run("--timeout 600 --json --report page.html m.smt2");
  CHECK(helped.status == 0);
  const auto report = nlohmann::json::parse(helped.out);
  CHECK(report["solvers"].dump() == R"(["z3","cvc5"])");
  CHECK(report["pairs"][1]["clauses"]["same-state"]["decided_by"] == "cvc5");
  CHECK_THAT(test::read_file(scratch.path() / "page.html"), ContainsSubstring("Decided by cvc5"));
  CHECK(scratch.run("program=$(command -v proust-verify) && PATH=/nowhere $program counter").status == 0);
}

TEST_CASE("a sat of cvc5 that evaluation refutes does not make a table unsound") {
  const test::Scratch scratch;
  scratch.write("m.smt2", never_four);
  const test::Run run = test::with_fake_solver(
      scratch, "sed -u -e '/^(assert .*after-m/s/.*/(assert true)/' -e '/:mbqi/d' | z3 -in",
      "proust-verify -j1 --timeout 5 m.smt2");
  CHECK(run.status == 3);
}

TEST_CASE("a slow cvc5 does not hold up a totality that can be tested") {
  const test::Scratch scratch;
  // Z3 soon gives up, as only a long sequence needs the quantifier.
  scratch.write("m.smt2", R"(
    (define-fun m ((q0 (Seq Int)) (q1 (Seq Int)) (r Int)) Bool
      (and (= q1 q0) (ite (< (seq.len q0) 1000) (= r 0) (and (> r 7) (forall ((x Int)) (=> (> x 7) (<= r x))))))))");
  const test::Run run = test::with_fake_solver(scratch, "sleep 5; " + test::always_answering("unsat"),
                                               "proust-verify --timeout 600 m.smt2");
  CHECK(run.status == 0);
  CHECK_THAT(run.out, ContainsSubstring("'m' is total (not proved") && !ContainsSubstring("cvc5"));
}

TEST_CASE("the two solvers together find a fault that needs a long text") {
  if (!test::has_cvc5()) return;
  const test::Run run = run_on(R"(
    (define-fun put ((s0 String) (x String) (s1 String)) Bool (= s1 x))
    (define-fun put.wr ((i Int) (x String)) Bool (<= (str.len x) 255)))",
                               "proust-verify --timeout 600");
  CHECK(run.status == 1);
}

TEST_CASE("on one core, --conditions starts one solver") {
  const test::Scratch scratch;
  scratch.write("m.smt2", incr_and_get);
  // Each solver notes how many threads the program has: its first, and one for each solver.
  const test::Run run =
      test::with_fake_solver(scratch, "ls /proc/$PPID/task | wc -l >>threads; sed -u '/:mbqi/d' | z3 -in",
                             "core=$(taskset -cp $$ | sed 's/.*[ ,-]//') && taskset -c $core proust-synth "
                             "--conditions --solver cvc5 m.smt2 >/dev/null"
                             " && sort -n threads | tail -1");
  CHECK(run.out == "2\n");
}

}  // namespace proust::verify
