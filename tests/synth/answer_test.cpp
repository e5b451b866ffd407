#include <fmt/core.h>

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
  (define-fun square ((k Int)) Int (* k k))
  (define-fun put ((a0 A) (k Int) (v Int) (a1 A)) Bool (= a1 (store a0 (square k) v)))
  (define-fun get ((a0 A) (k Int) (a1 A) (r Int)) Bool (and (= a1 a0) (= r (select a0 (square k)))))
)";

}  // namespace

TEST_CASE("an object with more methods than can be searched gets a location for each field") {
  const bool linked = GENERATE(false, true);
  const Synthesis synthesis = synthesized(test::model_from(record_of(33, linked), {40}));
  CHECK(synthesis.standing == Standing::best_found);
  CHECK(synthesis.regions.size() == 33);
  CHECK(rate_of(synthesis) < 0.0001);
}

TEST_CASE("fields share the locations evenly where there are too few") {
  const Synthesis synthesis = synthesized(test::model_from(record_of(6, false), {3}));
  // A third of the pairs share a location, half of those for different fields, and a quarter of these only
  // read.
  CHECK(rate_of(synthesis) == Approx(1.0 / 3 / 2 * 3 / 4).epsilon(0.02));
  CHECK(synthesis.advice.at(0).remedy == "A larger M");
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
  CHECK_THAT(run.err,
             ContainsSubstring("for put and get: put " + cause + ". An observer for that index may help."));
  CHECK_THAT(test::read_file(scratch.path() / "page.html"), ContainsSubstring(cause));
  const nlohmann::json result =
      nlohmann::json::parse(scratch.run("proust-synth m.smt2 --timeout 600 --json").out);
  CHECK(result["advice"][0]["cause"] == "put " + cause);

  scratch.write("m.smt2", squares + "(set-info :proust-observers \"square\")");
  CHECK_THAT(scratch.run("proust-synth m.smt2 --timeout 600").err,
             ContainsSubstring(": stripes of a, by (square k).") && !ContainsSubstring("may help"));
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
