#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "tests/support/catch.hpp"
#include "tests/synth/synthesized.hpp"

// There is always a good answer, and the summary is honest about it.
namespace proust::synth {
namespace {

// A getter and a setter for each field. With `linked`, one more method reads them all.
std::string record_of(std::size_t fields, bool linked) {
  const auto each = [fields](const char* pattern, std::size_t skipped = SIZE_MAX) {
    std::string text;
    for (std::size_t f = 0; f < fields; ++f)
      text += f == skipped ? "" : fmt::format(fmt::runtime(pattern), f);
    return text;
  };
  const std::string before = each("(f{}_0 Int)");
  const std::string after = each("(f{}_1 Int)");
  const char* const kept = "(= f{0}_1 f{0}_0)";
  std::string text;
  for (std::size_t f = 0; f < fields; ++f) {
    text += fmt::format("(define-fun get{0} ({1} {2} (r Int)) Bool (and (= r f{0}_0) {3}))\n", f, before,
                        after, each(kept));
    text += fmt::format("(define-fun set{0} ({1} (v Int) {2}) Bool (and (= f{0}_1 v) {3}))\n", f, before,
                        after, each(kept, f));
  }
  if (linked)
    text += fmt::format("(define-fun sum ({} {} (r Int)) Bool (and (= r (+{})) {}))\n", before, after,
                        each(" f{}_0"), each(kept));
  return text;
}

double rate_of(const Synthesis& synthesis) {
  return synthesis.conflicts.value().overall.false_conflicts.at(0);
}

// Only a product picks the cell, and 128 bits might not hold one.
const std::string squares = R"(
  (define-sort A () (Array Int Int))
  (define-fun put ((a0 A) (k Int) (v Int) (a1 A)) Bool (= a1 (store a0 (* k k) v)))
  (define-fun get ((a0 A) (k Int) (a1 A) (r Int)) Bool (and (= a1 a0) (= r (select a0 (* k k)))))
)";

}  // namespace

TEST_CASE("an object with more methods than can be searched gets a location for each field") {
  const bool linked = GENERATE(false, true);
  const Synthesis synthesis = synthesized(test::model_from(record_of(33, linked), {40}));
  CHECK(synthesis.standing == Standing::best_found);
  CHECK_THAT(synthesis.table.origin,
             ContainsSubstring(linked ? "the cap of 64 methods" : "the cap of 24 searched parts"));
  CHECK(synthesis.regions.size() == 33);
  CHECK(rate_of(synthesis) < 0.0001);
}

TEST_CASE("fields share the locations evenly where there are too few") {
  const Synthesis synthesis = synthesized(test::model_from(record_of(6, false), {3}));
  // A third of the pairs share a location, half of those for different fields, and a quarter of these only
  // read.
  CHECK(rate_of(synthesis) == Approx(1.0 / 3 / 2 * 3 / 4).epsilon(0.02));
  CHECK(synthesis.advice.at(0).remedy == "An M of 48");
  CHECK(synthesis.advice.at(0).rate_after == 0);
}

TEST_CASE("the model's own table is returned if it is cheaper, and only if it is proved") {
  const test::Scratch scratch;
  // The low three bits of k pick a flag, which nothing in the model marks as a key.
  const auto run_with = [&](int highest_bit) {
    scratch.write("m.smt2", fmt::format(R"(
      (define-sort Byte () (_ BitVec 8))
      (define-fun flag ((k Byte)) Byte (bvshl #x01 (bvand k #x07)))
      (define-fun flip ((w0 Byte) (k Byte) (w1 Byte) (r Byte)) Bool (and (= r (bvand w0 (flag k))) (= w1 (bvxor w0 (flag k)))))
      (define-fun flip.wr ((i Int) (k Byte)) Bool (= i (bv2nat ((_ extract {} 0) k)))))",
                                        highest_bit));
    return nlohmann::json::parse(scratch.run("proust-synth m.smt2 --M 16 --timeout 600 --json").out);
  };
  const nlohmann::json sound = run_with(2);
  CHECK(sound["standing"] == "hand-written");
  CHECK_THAT(sound["origin"].get<std::string>(), ContainsSubstring("proved and cheaper than the best found"));
  CHECK(sound["conflicts"]["false_conflicts"]["synthesized"] == 0);
  const nlohmann::json unsound = run_with(3);
  CHECK(unsound["standing"] != "hand-written");
  CHECK(unsound["warnings"][0] == "the model's own table is cheaper, but unsound");
}

TEST_CASE("every form of the summary names the pair that keeps conflicting, and why") {
  const test::Scratch scratch;
  scratch.write("m.smt2", squares);
  const test::Run run = scratch.run("proust-synth m.smt2 --timeout 600 --report page.html");
  const std::string cause = "indexes a at (* k k), which a wrapper cannot compute";
  CHECK_THAT(run.err, ContainsSubstring("for put and get: put " + cause +
                                        ". An observer for that index would leave "));
  CHECK_THAT(test::read_file(scratch.path() / "page.html"), ContainsSubstring(cause));
  const nlohmann::json result =
      nlohmann::json::parse(scratch.run("proust-synth m.smt2 --timeout 600 --json").out);
  CHECK(result["advice"][0]["cause"] == "put " + cause);

  scratch.write("m.smt2", "(define-fun square ((k Int)) Int (* k k))" + squares +
                              "(set-info :proust-observers \"square\")");
  CHECK_THAT(scratch.run("proust-synth m.smt2 --timeout 600").err,
             ContainsSubstring(": stripes of a, by (square k).") && !ContainsSubstring("would leave"));
}

TEST_CASE("a larger M is advised where keys collide, and not where the calls have the same key") {
  const std::string purses = R"(
    (define-sort A () (Array Int Int))
    (define-fun initial ((a A)) Bool (= a ((as const A) 1000000)))
    (define-fun spend ((a0 A) (k Int) (a1 A) (ok Bool)) Bool
      (and (= ok (> (select a0 k) 0)) (= a1 (ite ok (store a0 k (- (select a0 k) 1)) a0)))))";
  const Advice colliding = synthesized(test::model_from(purses, {4})).advice.at(0);
  CHECK(colliding.remedy == "An M of 64");
  CHECK(colliding.rate_after == Approx(1.0 / 64).epsilon(0.2));
  const Advice same_key = synthesized(test::model_from(purses, {64}), R"({"keys": 3})").advice.at(0);
  CHECK(same_key.remedy.empty());
  CHECK_THAT(same_key.cause, ContainsSubstring("on the same key"));
}

TEST_CASE("an observer is advised for a condition only if a table can gain by it") {
  const auto remedy_for = [](const std::string& condition) {
    const verify::Model model = test::model_from(fmt::format(R"(
      (set-info :proust-observers "")
      (define-fun initial ((top Int)) Bool (= top 0))
      (define-fun bid ((top0 Int) (v Int) (top1 Int) (won Bool)) Bool
        (and (= won {}) (= top1 (ite won v top0)))))",
                                                             condition),
                                                 {4});
    return synthesized(model).advice.at(0).remedy;
  };
  CHECK(remedy_for("(> v top0)") == "An observer for that condition");
  CHECK(remedy_for("(and (> v top0) (< top0 (- v 5000)))").empty());
}

TEST_CASE("a cap that may have decided the result is named, and the result is not called optimal") {
  const auto with_flags = [](int count) {
    std::string parameters;
    std::string flags;
    for (int i = 0; i < count; ++i) {
      parameters += fmt::format("(f{}x Bool)", i);
      flags += fmt::format(" (ite f{}x c0 0)", i);
    }
    return test::model_from(fmt::format(R"(
      (define-fun initial ((c Int)) Bool (= c 0))
      (define-fun put ((c0 Int) (v Int) (c1 Int)) Bool (= c1 (+ c0 v)))
      (define-fun weigh ((c0 Int) {} (c1 Int) (r Int)) Bool (and (= c1 c0) (= r (div (+ {}) 100000)))))",
                                        parameters, flags),
                            {1});
  };
  const verify::Model few = with_flags(2);
  CHECK(synthesized(few).standing == Standing::optimal);
  const Synthesis capped = synthesized(with_flags(7));
  CHECK(capped.standing == Standing::best_found);
  CHECK_THAT(capped.table.origin,
             ContainsSubstring("the cap of 6 predicates for weigh") && !ContainsSubstring("Optimal"));
  const Synthesis hurried = synthesize(test::checked(few), {.workload = default_workload(few), .effort = 1});
  CHECK(hurried.standing == Standing::best_found);
  CHECK(hurried.limits == std::set<std::string>{"the effort that a search may take"});
}

TEST_CASE("declared constants and functions are priced at telling values, and the report says which") {
  const auto basis_of = [](const std::string& name, const std::string& workload) {
    const verify::Model model =
        test::model_named(test::project_file("tests/synth/models/" + name + ".smt2"), {1});
    smt::Pool pool({smt::Backend::Z3}, 1);
    verify::Sample sample(model, read_workload(model, workload), std::vector<bool>(2), pool,
                          Deadline::never());
    return measure_conflicts(model, {}, sample, Deadline::never()).basis;
  };
  CHECK(basis_of("window", "").constants.at(0).value == "100");
  CHECK(basis_of("window", R"j({"state": "(= width 3)"})j").constants.at(0).value == "3");
  CHECK(basis_of("sketch", "").functions.at(0).value == "random, with 500 values");
  const verify::Basis slow = basis_of("colours", R"({"keys": 32, "calls": 1000000})");
  CHECK(slow.approximate_start);
  CHECK(slow.cut_short_at.value() < 1'000'000);
}

}  // namespace proust::synth
