#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <string_view>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "tests/verifier/solvers.hpp"
#include "verifier/model/bundled.hpp"

namespace proust::synth {
namespace {

std::filesystem::directory_iterator runtime_tables() {
  return std::filesystem::directory_iterator(test::project_file("runtime/include/proust/tables"));
}

// If so, runtime_tables_test.cpp proves it.
bool has_table_in_runtime(std::string_view model) {
  return std::ranges::any_of(runtime_tables(), [&](const std::filesystem::directory_entry& header) {
    return header.path().stem().string().starts_with(fmt::format("{}_", model));
  });
}

}  // namespace

TEST_CASE("the three core models get tables that the other solver accepts, at any M") {
  const std::string model = GENERATE("counter", "map", "pqueue");
  const int locations = GENERATE(1, 2, 64, 1000);
  CAPTURE(model, locations);
  const test::Run run =
      test::Scratch().run(fmt::format("proust-synth {} --M {} --timeout 600 --emit smt2 -o t.smt2 && "
                                      "proust-verify --solver {} --json t.smt2 >v.json",
                                      model, locations, test::has_cvc5() ? "cvc5" : "z3"));
  CAPTURE(run.out, run.err);
  CHECK(run.status == 0);
  CHECK_THAT(run.out, ContainsSubstring("Optimal within the search space"));
}

TEST_CASE("every other bundled model gets a table that is no worse than its own") {
  const test::Scratch scratch;
  const std::string listed = scratch.run("proust-synth --list").out;
  for (const verify::BundledModel& model : verify::bundled_models()) {
    CAPTURE(model.name);
    CHECK_THAT(listed, ContainsSubstring(std::string(model.name) + " "));
    // The paper's counter has no transactional table to compare with.
    if (has_table_in_runtime(model.name) || model.name == "counter-threshold") continue;
    const test::Run run = scratch.run(
        fmt::format("proust-verify {0} >verdict && proust-synth {0} --json --timeout 600", model.name));
    REQUIRE(run.status == 0);
    const nlohmann::json result = nlohmann::json::parse(run.out);
    CHECK(result["optimal"] == true);
    CHECK(result["conflicts"]["false_conflicts"]["synthesized"] <
          result["conflicts"]["false_conflicts"]["input"]);
  }
}

TEST_CASE("the sorted map's table is refuted once a put leaves the location of its gap alone") {
  std::string model = test::read_file(test::project_file("models/sorted.smt2"));
  const std::string gap = "(= i (stripe (at ge k))) (= i (stripe (made ge k)))";
  model.replace(model.find(gap), gap.size(),
                "(and (has ge k) (= i (stripe (at ge k)))) (= i (stripe (made ge k)))");
  const test::Scratch scratch;
  scratch.write("gapless.smt2", model);
  CHECK(scratch.run("proust-verify gapless.smt2").status == 1);
}

}  // namespace proust::synth
