#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "tests/support/catch.hpp"
#include "tests/verifier/solvers.hpp"
#include "verifier/model/bundled.hpp"
#include "verifier/report/text.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::verify {
namespace {

Verification verified(const Model& model, bool with_audit) {
  return verify_model(model, {.solvers = {smt::Backend::Z3}, .with_audit = with_audit},
                      Deadline::after(Deadline::Seconds(100)));
}

std::size_t confirmed_pairs(const Verification& result) {
  return static_cast<std::size_t>(
      std::ranges::count(result.audited.value().pairs, audit::Finding::confirmed, audit::finding_of));
}

// `add` and `get` do not conflict once the count is large.
constexpr const char* forgetful_counter = R"(
  (set-info :proust-locations "2")
  (define-fun add ((c0 Int) (c1 Int)) Bool (= c1 (+ c0 1)))
  (define-fun get ((c0 Int) (c1 Int) (r Int)) Bool (and (= c1 c0) (= r c0)))
  (define-fun add.up ((i Int)) Bool (= i 1))
  (define-fun get.rd ((i Int) (c Int)) Bool (and (= i 1) (or (distinct (mod c 977) 400) (distinct (mod c 13) 7)))))";

}  // namespace

TEST_CASE("the audit confirms the bundled models") {
  for (const BundledModel& bundled : bundled_models()) {
    const Model model = test::model_named(std::string(bundled.name));
    const Verification result = verified(model, true);
    INFO(text_report(model, result));
    CHECK(result.verdict() == (bundled.name == "counter-threshold" ? Verdict::unsound : Verdict::sound));
    // A stock solver does not finish where two of sorted's quantified updates meet.
    CHECK(confirmed_pairs(result) + (bundled.name == "sorted" ? 4 : 0) >= result.table.pairs.size());
  }
}

TEST_CASE("the audit follows same-state, components that are left out, and each way for a table to fail") {
  for (const char* name : {"styles/garbage-map", "styles/left-out-components", "cases/map-forgets-size",
                           "cases/counter-below-2"}) {
    const Model model = test::model_named(test::project_file(fmt::format("tests/verifier/{}.smt2", name)));
    const Verification result = verified(model, true);
    INFO(text_report(model, result));
    CHECK_FALSE(result.audited.value().contradicts());
    CHECK(confirmed_pairs(result) == result.table.pairs.size());
  }
}

// Each fault is planted in the encoded model, from which the verifier's proof and its attack both start.
TEST_CASE("the audit catches a fault of the encoder") {
  Model model = test::model_from(forgetful_counter);
  REQUIRE(verified(model, true).verdict() == Verdict::unsound);
  Verdict misled = Verdict::sound;
  SECTION("a guard is lost") { model.table.methods[1][Mode::rd] = model.table.methods[0][Mode::up]; }
  SECTION("an update is lost") { model.methods[0].relation = model.same_state; }
  SECTION("states are lost") {
    model.invariant =
        eq(make(smt::Op::Mod, {model.state[0], model.store->integer(977)}), model.store->integer(0));
    model.methods[0].relation = eq(model.next[0], model.state[0] + 977);
  }
  SECTION("a row is lost, which is a false alarm") {
    model = test::model_named("counter");
    model.table.methods[0] = empty_table(model, 1).methods[0];
    misled = Verdict::unsound;
  }
  SECTION("an open result is taken as fixed, which only a check of the model shows") {
    model = test::model_from(
        "(define-fun get ((c0 Int) (c1 Int) (r Int)) Bool (= c1 c0))(define-fun get.wr ((i Int)) Bool true)");
    model.methods[0].relation = model.same_state && eq(model.methods[0].results[0], model.state[0]);
  }
  CHECK(verified(model, false).verdict() == misled);
  const Verification result = verified(model, true);
  CHECK(result.verdict(Guarantee::pairwise) == Verdict::undecided);
  CHECK_THAT(text_report(model, result),
             ContainsSubstring("Contradicted by the audit") && ContainsSubstring("THE AUDIT CONTRADICTS"));
}

TEST_CASE("the audit asks about a totality that was only assumed") {
  const auto successor = [](const char* condition) {
    return test::model_from(
        fmt::format("(define-fun next ((c0 Int) (c1 Int)) Bool (and (> c1 c0) (forall ((x Int)) (=> (> x c0) "
                    "(<= c1 x))) {}))"
                    "(define-fun next.up ((i Int)) Bool true)",
                    condition));
  };
  // It has no outcome from 10000, which no test reaches.
  const Model partial = successor("(distinct (* 7 c1) 70007)");
  const Verification result = verified(partial, true);
  CHECK(result.verdict() == Verdict::undecided);
  CHECK_THAT(text_report(partial, result), ContainsSubstring("'next' is total: z3 finds that it fails"));
  CHECK(verified(successor(""), true).verdict() == Verdict::sound);
}

TEST_CASE("a contradiction is exit 3, and the JSON names the pair") {
  const test::Scratch scratch;
  scratch.write("m.smt2", forgetful_counter);
  const std::string command = "proust-verify --solver cvc5 --timeout 600 --json m.smt2";
  REQUIRE(test::with_fake_solver(scratch, test::proves_every_clause, command).status == 0);
  const test::Run run = test::with_fake_solver(scratch, test::proves_every_clause, command + " --audit");
  CHECK(run.status == 3);
  const auto report = nlohmann::json::parse(run.out);
  CHECK(report["verdict"] == "undecided");
  CHECK(report["audit"]["finding"] == "contradicted");
  CHECK(report["pairs"][0]["audit"] == "confirmed");
  CHECK(report["pairs"][1]["audit"] == "contradicted");
}

TEST_CASE("an answer after an error confirms nothing") {
  const test::Scratch scratch;
  scratch.write("m.smt2", "(define-fun m ((c0 Int) (c1 Int)) Bool (= c1 c0))");
  const test::Run run = test::with_fake_solver(scratch, test::always_answering("(error \"no\")\nunsat"),
                                               "proust-verify --solver cvc5 --audit m.smt2");
  CHECK_THAT(run.out,
             ContainsSubstring("confirms 0 of 1 pair") && ContainsSubstring("cvc5 does not read this text"));
}

TEST_CASE("the audit's files hold the model's own text, and the z3 program gives them the same answers") {
  const test::Scratch scratch;
  const std::string text = forgetful_counter;
  scratch.write(
      "m.smt2",
      text + "(push 1)(define-fun add.wr ((i Int)) Bool true)(assert false)(check-sat)(pop 1)(exit)");
  CHECK(scratch.run("proust-verify --audit --dump-smt d m.smt2").status == 1);
  CHECK_THAT(test::read_file(scratch.path() / "d/audit/add.get.stable.smt2"), ContainsSubstring(text));
  CHECK(
      scratch
          .run("cd d/audit; for f in *.smt2; do [ \"$(z3 $f)\" = unsat ] || echo $f; done; z3 satisfiable/*")
          .out ==
      "add.get.same-state.smt2\nadd.get.sequential.smt2\nadd.get.stable.smt2\nget.add.same-state.smt2\nget."
      "add.sequential.smt2\nsat\n");
  CHECK(scratch.run("proust-verify --dump-smt d m.smt2 >/dev/null; find d/audit -type f").out.empty());
}

}  // namespace proust::verify
