#include <nlohmann/json.hpp>

#include "tests/servois/specifications.hpp"
#include "tests/support/catch.hpp"
#include "tests/verifier/solvers.hpp"

namespace proust::test {

TEST_CASE("a specification gives a model file with a table that the verifier accepts") {
  const Scratch scratch;
  const Run synthesis =
      scratch.run("proust-synth - --M 2 --emit smt2 -o out.smt2 < " + shell_word(spec_path("turnstile")));
  INFO(synthesis.err);
  REQUIRE(synthesis.status == 0);
  CHECK(scratch.run("proust-verify out.smt2 --solver " + test::every_solver()).status == 0);
  if (test::has_cvc5()) CHECK(scratch.run("cvc5 --force-logic=ALL out.smt2").status == 0);
}

TEST_CASE("a loose specification gets a diagnosis in place of a table") {
  const std::string program = GENERATE("proust-verify ", "proust-synth ");
  const Run run = Scratch().run(program + shell_word(spec_path("ledger")));
  CHECK(run.status == 2);
  CHECK_THAT(run.err,
             ContainsSubstring("ledger.yml:21:11: error: method 'audit'") && ContainsSubstring("fee_new"));
}

TEST_CASE("--conditions prints a line, or a JSON entry, for each pair") {
  const Scratch scratch;
  const std::string command = "proust-synth --conditions " + shell_word(spec_path("ledger"));
  const Run one = scratch.run(command + " --pair charge,charge");
  CHECK(one.status == 0);
  CHECK(one.out == "charge, charge: true\n");

  const Run all = scratch.run(command + " --json");
  CHECK(all.status == 0);
  CHECK_THAT(all.err, ContainsSubstring("warning: method 'audit' is not deterministic"));
  const nlohmann::json entries = nlohmann::json::parse(all.out).at("conditions");
  REQUIRE(entries.size() == 6);
  CHECK(entries[1].at("first") == "assign");
  CHECK(entries[1].at("second") == "charge");
  CHECK(entries[1].at("complete") == true);
  CHECK(entries[2].at("complete") == false);
  CHECK(entries[2].at("condition") == "false");
}

TEST_CASE("--conditions without time claims nothing, and does not exit with success") {
  const Run run = Scratch().run("proust-synth map --conditions --pair get,put --timeout 0.000001");
  CHECK(run.status == 3);
  CHECK(run.out == "get, put: false  ; incomplete: timed out\n");
}

TEST_CASE("--conditions refuses bad usage") {
  const auto [arguments, message] = GENERATE(table<std::string, std::string>({
      {"--conditions --pair assign", "two methods with a comma"},
      {"--conditions --pair assign,chrge", "did you mean 'charge'?"},
      {"--conditions --pair assign,audit", "error: method 'audit' is not deterministic"},
      {"--conditions --emit smt2", "excludes"},
      {"--pair assign,charge", "requires --conditions"},
  }));
  const Run run = Scratch().run("proust-synth " + shell_word(spec_path("ledger")) + " " + arguments);
  CHECK(run.status == 2);
  CHECK_THAT(run.err, ContainsSubstring(message));
}

}  // namespace proust::test
