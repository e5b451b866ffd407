
#include "tests/support/catch.hpp"
#include "tests/synth/synthesized.hpp"
#include "verifier/workload/call_source.hpp"

namespace proust::verify {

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
