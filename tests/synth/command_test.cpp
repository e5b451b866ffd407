#include <nlohmann/json.hpp>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "tests/verifier/solvers.hpp"

namespace proust::synth {

TEST_CASE("on a time-out there is still a sound table, marked as such") {
  const test::Scratch scratch;
  const test::Run run =
      scratch.run("proust-synth pqueue --timeout 0.001 --emit smt2 -o t.smt2 && proust-verify t.smt2");
  CHECK(run.status == 0);
  CHECK_THAT(run.err, ContainsSubstring("the search timed out"));
  CHECK_THAT(test::read_file(scratch.path() / "t.smt2"), ContainsSubstring("before the search timed out"));
}

TEST_CASE("-o replaces a file whole or not at all") {
  const test::Scratch scratch;
  scratch.write("t.hpp", "old");
  scratch.write("bad.smt2", "(define-fun");
  CHECK(scratch.run("proust-synth bad.smt2 -o t.hpp").status == 2);
  // The limit on file size makes the write fail part of the way through.
  const test::Run full = scratch.run("trap '' XFSZ; ulimit -f 1; proust-synth counter -o t.hpp");
  CHECK(full.status == 2);
  CHECK_THAT(full.err, ContainsSubstring("t.hpp: error: cannot write"));
  CHECK(test::read_file(scratch.path() / "t.hpp") == "old");
  CHECK(scratch.run("ls -A").out == "bad.smt2\nt.hpp\n");
  CHECK(scratch
            .run("ln -s t.hpp link && proust-synth counter -q -o link && test -L link && grep -q counter_1 "
                 "t.hpp")
            .status == 0);
  CHECK_THAT(scratch.run("proust-synth counter -o nowhere/t.hpp").err,
             ContainsSubstring("nowhere/t.hpp: error: cannot write"));
}

TEST_CASE("the table in the input has no part in the result") {
  const test::Scratch scratch;
  const std::string counter = test::read_file(test::project_file("models/counter.smt2"));
  scratch.write("counter.smt2", counter + "(define-fun nothing.wr ((i Int)) Bool true)");
  const test::Run run = scratch.run("proust-synth counter.smt2");
  CHECK(run.out == scratch.run("proust-synth counter").out);
  CHECK_THAT(run.err, ContainsSubstring("left out of the comparison"));
}

TEST_CASE("--emit smt2 keeps the model, drops the old table, and is its own fixed point") {
  const test::Scratch scratch;
  const test::Run run = scratch.run("proust-synth map --M 9 --emit smt2 | tee map.smt2");
  CHECK_THAT(run.out, ContainsSubstring("; Iteration sees every entry.") &&
                          ContainsSubstring("(set-info :proust-locations \"9\")") &&
                          ContainsSubstring("put.undo") && !ContainsSubstring("define-fun stripe") &&
                          !ContainsSubstring("Location 0 stands"));
  CHECK(scratch.run("proust-synth map.smt2 --emit smt2").out == run.out);
  const test::Run stock = scratch.run(test::has_cvc5() ? "z3 map.smt2 && cvc5 -q map.smt2" : "z3 map.smt2");
  CHECK(stock.status == 0);
  CHECK(stock.out.empty());
}

TEST_CASE("--modes rw makes do without the update mode") {
  const nlohmann::json result = nlohmann::json::parse(
      test::Scratch().run("proust-synth counter --modes rw --workload incr=9,value=1 --json").out);
  CHECK(result["verdict"] == "sound");
  for (const nlohmann::json& row : result["rows"]) CHECK(row["mode"] != "up");
  // Increments then only read, and so cannot count as read-only calls.
  CHECK(result["conflicts"]["pairs"][0]["false_conflicts"]["synthesized"] == 0);
  CHECK(result["methods"][0]["read_only_unless_modifying"] == false);
}

TEST_CASE("-v tells each counterexample and the rows that answer it") {
  CHECK_THAT(test::Scratch().run("proust-synth counter -v").err,
             ContainsSubstring("round 1: 0 rows") && ContainsSubstring("incr() and value() do not commute") &&
                 ContainsSubstring("row value: rd 0") &&
                 ContainsSubstring("verified from scratch at M = 1: sound"));
}

TEST_CASE("--keep-table exports only a table that is proved") {
  const test::Scratch scratch;
  const test::Run refused = scratch.run("proust-synth counter-threshold --keep-table");
  CHECK(refused.status == 1);
  CHECK(refused.out.empty());
  CHECK_THAT(scratch.run("proust-synth counter-threshold --keep-table --guarantee pairwise").out,
             ContainsSubstring("guarantee = \"pairwise\"") && ContainsSubstring("wide(s.c()) < 2"));
}

TEST_CASE("a faulty model or command line gets no table") {
  const test::Scratch scratch;
  scratch.write("loose.smt2", "(define-fun grow ((c0 Int) (c1 Int)) Bool (> c1 c0))");
  const auto [command, message] = GENERATE(table<std::string, std::string>({
      {"loose.smt2", "not deterministic"},
      {"counter --name 'a b'", "try --name a_b"},
      {"counter --M 0", "--M"},
      {"", "MODEL is required"},
  }));
  const test::Run run = scratch.run("proust-synth " + command);
  CHECK(run.status == 2);
  CHECK(run.out.empty());
  CHECK_THAT(run.err, ContainsSubstring(message));
}

TEST_CASE("proust-verify reports the false conflicts of a hand-written table") {
  const test::Run run = test::Scratch().run("proust-verify counter --workload incr=1 --json");
  const nlohmann::json rates = nlohmann::json::parse(run.out)["conflicts"]["false_conflicts"];
  CHECK(rates["input"] == 0);
  CHECK(rates["single lock"] == 1);
}

}  // namespace proust::synth
