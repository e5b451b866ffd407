#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "tests/verifier/solvers.hpp"
#include "verifier/base/text.hpp"

namespace proust::verify {
namespace {

using test::always_answering;
using test::with_fake_solver;

std::string appendix_query(const std::string& assumption) {
  return "(define-fun incr ((c0 Int) (c1 Int)) Bool (= (+ c0 1) c1))\n"
         "(define-fun decr ((c0 Int) (c1 Int) (err Bool)) Bool (and (= (- c0 1) c1) (= err (< c1 0))))\n"
         "(declare-const c0 Int)(declare-const c1 Int)(declare-const c2 Int)(declare-const c3 Int)\n"
         "(declare-const c4 Int)(declare-const err1 Bool)(declare-const err2 Bool)\n"
         "(assert (and (incr c0 c1) (decr c1 c2 err1) (decr c0 c3 err2) (incr c3 c4)))\n"
         "(assert (or (not (= c2 c4)) (not (= err1 err2))))\n(assert " +
         assumption + ")\n(check-sat)\n";
}

}  // namespace

TEST_CASE("bundled models work from any folder, a file wins, and the guarantee sets the exit status") {
  const test::Scratch scratch;
  const test::Run sound = scratch.run("proust-verify counter.smt2");
  CHECK(sound.status == 0);
  CHECK_THAT(sound.out, EndsWith("pairwise: sound\ntransactional: sound\n") &&
                            ContainsSubstring("inverses of incr, decr"));
  CHECK(sound.err.empty());
  CHECK(scratch.run("proust-verify counter-threshold").status == 1);
  CHECK(scratch.run("proust-verify --guarantee pairwise counter-threshold").status == 0);
  scratch.write("counter.smt2",
                test::read_file(test::project_file("tests/verifier/cases/counter-below-1.smt2")));
  const test::Run own = scratch.run("proust-verify -j1 counter.smt2");
  CHECK(own.status == 1);
  CHECK_THAT(scratch.run("proust-verify -j3 - <counter.smt2").out,
             EndsWith(own.out.substr(own.out.find(':'))));
}

TEST_CASE("bad usage and bad models are exit 2, with the reason on standard error") {
  const test::Scratch scratch;
  scratch.write("open.smt2", "(define-fun get ((c0 Int) (c1 Int) (r Int)) Bool (= r c0))");
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"", "MODEL is required"},
      {"conter", "did you mean 'counter'?"},
      {"map --M 0", "--M"},
      {"map --timeout 0", "above 0"},
      {"map --jobs 0", "--jobs"},
      {"open.smt2", "'c1' is unconstrained"},
      {"map --dump-smt open.smt2/d", "cannot write"},
      {"map >/dev/full", "cannot write"}};
  for (const auto& [arguments, reason] : mistakes) {
    const test::Run run = scratch.run("proust-verify " + arguments);
    CHECK_THAT(fmt::format("{} [{}] {}", run.status, run.out, run.err),
               StartsWith("2 []") && ContainsSubstring(reason));
  }
  CHECK_THAT(scratch.run("proust-verify --json open.smt2").out,
             ContainsSubstring("\"verdict\": \"error\"") && ContainsSubstring("unconstrained"));
  CHECK_THAT(scratch.run("proust-verify --help").out,
             ContainsSubstring("Examples:") && ContainsSubstring("pqueue"));
}

TEST_CASE("--help-on prints one topic and needs no model, and lists the topics for any other name") {
  const test::Scratch scratch;
  const test::Run known = scratch.run("proust-verify --help-on audit");
  CHECK(known.status == 0);
  CHECK_THAT(known.out, StartsWith("--audit and --dump-smt"));
  const test::Run unknown = scratch.run("proust-verify --help-on weather");
  CHECK(unknown.status == 2);
  CHECK_THAT(unknown.err, ContainsSubstring("weather") && ContainsSubstring("workload"));
}

TEST_CASE("the JSON report has the verdicts, the counterexamples and the schedules") {
  const auto report =
      nlohmann::json::parse(test::Scratch().run("proust-verify --json counter-threshold").out);
  const auto at = [&report](const char* path) {
    return report.at(nlohmann::json::json_pointer(path)).dump();
  };
  CHECK(at("/verdict") == R"("unsound")");
  CHECK(at("/guarantees") == R"({"pairwise":"sound","transactional":"unsound"})");
  CHECK(at("/pairs/3/clauses/stable/counterexample/state") == R"({"c":2})");
  CHECK(at("/pairs/3/clauses/stable/counterexample/n_footprint_after_m") ==
        R"([{"first":0,"last":0,"mode":"wr"}])");
  // The lazy schedule of the design: from 2, three decrements succeed.
  CHECK(at("/schedules/found/0/start") == R"({"c":2})");
  CHECK(at("/schedules/found/0/events/2/results") == R"({"err":false})");
  CHECK(at("/schedules/found/0/serial_orders/0/results/2") == R"({"err":true})");
}

TEST_CASE("a hand-written query is run as written") {
  const test::Scratch scratch;
  scratch.write("holds.smt2", appendix_query("(>= c0 2)"));
  scratch.write("fails.smt2", appendix_query("(>= c0 0)"));
  const test::Run holds = scratch.run("proust-verify holds.smt2");
  CHECK(holds.status == 0);
  CHECK_THAT(holds.out, ContainsSubstring("hand-written query") &&
                            ContainsSubstring("holds.smt2:8:1: unsat") && !ContainsSubstring("sound"));
  const test::Run fails = scratch.run("proust-verify fails.smt2 --solver " + test::every_solver());
  CHECK(fails.status == 1);
  CHECK_THAT(fails.out, ContainsSubstring("c3   = -1") && ContainsSubstring("err2 = true"));
  CHECK_THAT(scratch.run("proust-verify --json fails.smt2").out,
             ContainsSubstring("\"verdict\": \"sat\"") && ContainsSubstring("\"c3\": -1"));
}

TEST_CASE("the stock solvers give the dumped obligations the same answers") {
  const test::Scratch scratch;
  CHECK(scratch.run("proust-verify counter --dump-smt d && echo mine >d/own.txt").status == 0);
  CHECK(scratch.run("proust-verify counter-threshold --dump-smt d").status == 1);
  CHECK(scratch.run("test -f d/own.txt && ! ls d | grep value").status == 0);
  for (const smt::Backend backend : test::installed_solvers()) {
    const std::string_view solver = to_string(backend);
    const std::string not_unsat =
        fmt::format("cd d; for f in *.smt2; do [ \"$({} $f)\" = unsat ] || echo $f; done", solver);
    CHECK(scratch.run(not_unsat).out ==
          "decr.decr.stable.smt2\ndecr.incr.stable.smt2\nincr.decr.stable.smt2\nincr.incr.stable.smt2\n");
    CHECK(scratch.run(fmt::format("{} d/satisfiable/invariant.smt2", solver)).out == "sat\n");
  }
}

TEST_CASE("a solver that misbehaves gives exit 3 and names the pair") {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"kill -SEGV $$", "cvc5 crashed"},
      {"kill -KILL $$", "for want of memory"},
      {"echo '(error \"out of memory\")'; exit 1", "out of memory"},
      {always_answering("unknown"), "cvc5 answered unknown"},
      {always_answering("maybe"), "unexpected answer maybe"},
      {always_answering("(error \"no\")\nunsat"), "stopped with (error"},
      {"trap '' TERM INT; while read -r line; do :; done", "timed out"}};
  for (const auto& [script, reason] : faults) {
    const char* limit = reason == "timed out" ? "2" : "600";
    const test::Run run =
        with_fake_solver({}, script, fmt::format("proust-verify --solver cvc5 --timeout {} counter", limit));
    CHECK_THAT(fmt::format("{} {}{}", run.status, run.out, run.err),
               StartsWith("3") && ContainsSubstring(reason) && ContainsSubstring("undecided") &&
                   !ContainsSubstring(": sound"));
    if (reason != "timed out") CHECK_THAT(run.out, ContainsSubstring("decr against incr"));
  }
}

TEST_CASE("small instances overrule a solver that proves a false clause") {
  for (const char* name :
       {"counter-below-2", "map-forgets-size", "pqueue-misses-empty", "both-lamps", "quorum-of-all"}) {
    const std::string file =
        test::shell_word(test::project_file(fmt::format("tests/verifier/cases/{}.smt2", name)));
    const test::Run run =
        with_fake_solver({}, test::proves_every_clause, "proust-verify --json --solver cvc5 " + file);
    CAPTURE(name, run.err);
    CHECK(run.status == 1);
    CHECK_THAT(run.out, ContainsSubstring("\"overruled\": true") && ContainsSubstring("\"replayed\": true"));
  }
}

TEST_CASE("a model that evaluation refutes decides nothing") {
  const test::Scratch scratch;
  scratch.write("q.smt2", "(declare-const x Int)(assert (< 5 x 3))(check-sat)");
  const test::Run run = with_fake_solver(
      scratch,
      "while read -r line; do case $line in '(check-sat'*) echo sat;; '(get-value'*) echo '((x 4))';; "
      "'(echo'*) echo @end-of-answer;; esac; done",
      "proust-verify --solver cvc5 q.smt2");
  CHECK(run.status == 3);
  CHECK_THAT(run.out, ContainsSubstring("evaluation refutes its model") && !ContainsSubstring("= 4"));
}

TEST_CASE("the JSON names each solver's version") {
  const test::Scratch scratch;
  const std::string report = scratch.run("proust-verify --json counter --solver " + test::every_solver()).out;
  for (const smt::Backend backend : test::installed_solvers()) {
    const std::string solver(to_string(backend));
    const std::string version =
        scratch.run(solver + " --version | grep -Eom1 '[0-9]+[.][0-9]+[.][0-9]+' | tr -d '\\n'").out;
    CHECK_THAT(report, ContainsSubstring(fmt::format("\"{}\": \"{}", solver, version)));
  }
}

TEST_CASE("solvers that disagree are a loud error") {
  const test::Run run =
      with_fake_solver({}, always_answering("unsat"), "proust-verify --solver both counter-threshold");
  CHECK(run.status == 3);
  CHECK_THAT(run.err, ContainsSubstring("THE SOLVERS DISAGREE") &&
                          ContainsSubstring("z3 answered sat but cvc5 answered unsat"));
}

TEST_CASE("the time limit holds for the program's own work") {
  const test::Run run =
      test::Scratch().run("mkfifo endless && proust-verify --json --timeout 0.1 - <>endless");
  CHECK(run.status == 3);
  CHECK_THAT(run.out,
             ContainsSubstring("\"verdict\": \"undecided\"") && ContainsSubstring("while reading the model"));
}

// The solver holds a pipe open, so reading it to the end returns only once the solver is gone.
TEST_CASE("no solver outlives the verifier, however that ends") {
  const std::string signal = GENERATE("INT", "KILL");
  const test::Run run = with_fake_solver(
      {}, "trap '' INT TERM HUP; exec 3>alive; kill -" + signal + " $PPID; exec tail -f /dev/null",
      "mkfifo alive && { timeout 60 cat alive & proust-verify -j1 --solver cvc5 counter; echo $?; wait $!; "
      "}");
  CHECK(run.out == (signal == "INT" ? "130\n" : "137\n"));
  CHECK(run.status == 0);
}

}  // namespace proust::verify
