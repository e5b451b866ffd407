
#include "tests/support/catch.hpp"
#include "tests/synth/synthesized.hpp"
#include "verifier/workload/call_source.hpp"
#include "verifier/workload/guarded_ranges.hpp"

namespace proust::verify {
namespace {

ConflictReport report_on(const Model& model, const std::string& workload) {
  smt::Pool pool({smt::Backend::Z3}, 1);
  Sample sample(model, read_workload(model, workload), std::vector<bool>(model.methods.size()), pool,
                Deadline::never());
  return measure_conflicts(model, {{"input", model.table}}, sample, Deadline::never());
}

}  // namespace

TEST_CASE("a workload can be a mix, JSON or a file") {
  const Model model = test::model_named("bank");
  CHECK(read_workload(model, "deposit=3, balance=1").mix == std::vector{0.75, 0.0, 0.0, 0.25});
  const test::Scratch scratch;
  scratch.write("w.json",
                "\xef\xbb\xbf{\"format\": 1, \"keys\": [-5, 5], \"skew\": 0.5,\r\n"
                "\"arguments\": {\"amount\": 10, \"transfer.amount\": [7, 7]}, \"warmup\": {\"mix\": "
                "{\"deposit\": 1}}}");
  const Workload workload = read_workload(model, scratch.path() / "w.json");
  CHECK(workload.keys.low == -5);
  CHECK(workload.skew == 0.5);
  CHECK(workload.arguments[0][1].value().high == 9);
  CHECK(workload.arguments[2][2].value().low == 7);
  CHECK(workload.warmup_calls == 11);
  CHECK(workload.warmup_mix == std::vector{1.0, 0.0, 0.0, 0.0});
}

TEST_CASE("a faulty workload is named with its cause and place") {
  const auto [workload, message] = GENERATE(table<std::string, std::string>({
      {"incr=1,dcr=2", "did you mean 'decr'?"},
      {"incr=0", "some method needs a weight above 0"},
      {"incr=-1", "a weight is a number, 0 or more"},
      {"incr=1,incr=2", "\"incr\" is given twice"},
      {"{\n \"kees\": 3}", "--workload:2:2: error: 'kees' is not one of"},
      {"{\"keys\": [3, 1]}", "[lowest, highest]"},
      {"{\"keys\": 3,}", "--workload:1:12: error: not valid JSON"},
      {"{\"format\": 2}", "only workloads of format 1"},
      {"{\"state\": \"(> d 0)\"}", "unknown name 'd'"},
      {"missing.json", "missing.json: error: cannot open"},
  }));
  CHECK_THROWS_WITH(read_workload(test::model_named("counter"), workload), ContainsSubstring(message));
}

TEST_CASE("an argument is drawn from the range that its guards let through") {
  const auto [guard, workload, low, high] = GENERATE(table<std::string, std::string, int, int>({
      {"(and (<= 0 k) (< k 8))", "", 0, 7},
      {"(not (or (< k (- 50)) (> (- k 1) 49)))", "", -50, 50},
      {"(<= 5000 k 70000)", "", 5000, 6023},
      {"(< k 30)", "", 0, 29},
      {"(or (= k 3) (= k 9))", "", 3, 9},
      {"(> k 0)", "", 0, 1023},
      {"(<= 0 k 2147483647)", "", 0, 1023},
      {"(or (< k 8) (> (select a0 0) 0))", "", 0, 1023},
      {"(< k 8)", R"({"keys": 100})", 0, 99},
      {"(< k 8)", R"({"arguments": {"k": [4, 20]}})", 4, 20},
  }));
  CAPTURE(guard, workload);
  const Model model = test::model_from(R"(
    (define-sort A () (Array Int Int))
    (define-fun get ((a0 A) (k Int) (a1 A) (r Int)) Bool (and (= a1 a0) (= r (select a0 k))))
    (define-fun set ((a0 A) (k Int) (a1 A)) Bool (= a1 (ite )" +
                                       guard + " (store a0 k 1) a0)))");
  const Workload fitted = within_guards(model, read_workload(model, workload), {});
  for (const auto& ranges : fitted.arguments) {
    CHECK(ranges[0].value_or(fitted.keys).low == low);
    CHECK(ranges[0].value_or(fitted.keys).high == high);
  }
}

TEST_CASE("an argument that a guard keeps near another is drawn near it") {
  const Model model = test::model_named(test::project_file("tests/synth/models/pages.smt2"), {1});
  const Workload workload = within_guards(model, default_workload(model), {});
  CallSource source(model, workload, 0);
  std::set<Integer> lengths;
  for (int i = 0; i < 200; ++i) {
    const Call call = source.call_of(0);
    lengths.insert(call.args[1].number() - call.args[0].number());
  }
  CHECK(lengths == std::set<Integer>{1, 2, 3, 4, 5, 6, 7, 8});
}

TEST_CASE("a case that no sample reaches is named, and a state with the model's own sorts can reach it") {
  const Model model = test::model_from(R"(
    (declare-datatype Door ((locked) (open (guests Int))))
    (define-sort Doors () (Array Int Door))
    (define-fun initial ((d Doors)) Bool (= d ((as const Doors) locked)))
    (define-fun enter ((d0 Doors) (k Int) (d1 Doors)) Bool
      (= d1 (ite ((_ is open) (select d0 k)) (store d0 k (open (+ (guests (select d0 k)) 1))) d0))))");
  CHECK_THAT(report_on(model, R"({"calls": 10})").basis.unreached.at(0),
             ContainsSubstring("enter") && ContainsSubstring("((_ is open) (select d k))"));
  CHECK(report_on(model, R"j({"calls": 10, "state": "(= d ((as const Doors) (open 0)))"})j")
            .basis.unreached.empty());
}

TEST_CASE("rates from other seeds lie within the margins, which are narrow") {
  const Model model = test::model_named("bank");
  const ConflictReport first = report_on(model, R"({"keys": 200, "calls": 200})");
  const ConflictReport second = report_on(model, R"({"keys": 200, "calls": 200, "seed": 2})");
  CHECK(first.overall.margin < first.overall.false_conflicts[0] / 4);
  CHECK(first.overall.false_conflicts != second.overall.false_conflicts);
  for (std::size_t p = 0; p < first.pairs.size(); ++p) {
    const Rates& a = first.pairs[p].rates;
    const Rates& b = second.pairs[p].rates;
    CHECK(std::abs(a.false_conflicts[0] - b.false_conflicts[0]) <= a.margin + b.margin);
  }
}

TEST_CASE("skewed keys follow Zipf's law") {
  const Model model = test::model_named("bank");
  const Workload workload = read_workload(model, R"({"keys": [10, 13], "skew": 1})");
  CallSource source(model, workload, 0);
  std::map<std::int64_t, double> shares;
  for (int i = 0; i < 20'000; ++i)
    shares[source.call_of(3).args[0].number().to_int64().value()] += 1 / 20'000.0;
  REQUIRE(shares.size() == 4);
  for (const auto& [key, share] : shares)
    CHECK(share == Approx(12.0 / 25 / static_cast<double>(key - 9)).epsilon(0.05));
}

TEST_CASE("rates in one known state are exact") {
  const Model model = test::model_named("counter");
  smt::Pool pool({smt::Backend::Z3}, 1);
  const auto rates_at = [&](const std::string& state) {
    const std::string workload = R"({"mix": {"incr": 1, "decr": 1, "value": 1}, "calls": 0, "state": ")";
    Sample sample(model, read_workload(model, workload + state + "\"}"),
                  {false, false, true, false, false, true}, pool, Deadline::never());
    return measure_conflicts(model, {{"input", model.table}}, sample, Deadline::never()).overall;
  };
  // Of nine ordered pairs, value meets an update in four; decr falsely conflicts with incr in two, and with
  // itself.
  CHECK(rates_at("(= c 50)").non_commuting == Approx(4.0 / 9));
  CHECK(rates_at("(= c 50)").false_conflicts[0] == Approx(3.0 / 9));
  CHECK(rates_at("(= c 0)").false_conflicts[0] == 0);
  CHECK_THROWS_WITH(rates_at("(< c 0)"), ContainsSubstring("no state satisfies"));
}

}  // namespace proust::verify
