#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "tests/support/tools.hpp"
#include "verifier/model/bundled.hpp"

namespace proust::synth {

TEST_CASE("the three core models get tables that the other solver accepts, at any M") {
  const std::string model = GENERATE("counter", "map", "pqueue");
  const int locations = GENERATE(1, 2, 64, 1000);
  CAPTURE(model, locations);
  const test::Run run =
      test::Scratch().run(fmt::format("proust-synth {} --M {} --timeout 600 --emit smt2 -o t.smt2 && "
                                      "proust-verify --solver cvc5 --json t.smt2 >v.json",
                                      model, locations));
  CAPTURE(run.out, run.err);
  CHECK(run.status == 0);
  CHECK_THAT(run.out, Catch::Contains("Optimal within the search space"));
}

TEST_CASE("every other bundled model gets a table that is no worse than its own") {
  const test::Scratch scratch;
  const std::string listed = scratch.run("proust-synth --list").out;
  for (const verify::BundledModel& model : verify::bundled_models()) {
    CAPTURE(model.name);
    CHECK_THAT(listed, Catch::Contains(std::string(model.name) + " "));
    // The paper's counter has no transactional table to compare with.
    if (model.name == "counter" || model.name == "map" || model.name == "pqueue" ||
        model.name == "counter-threshold")
      continue;
    const test::Run run = scratch.run(
        fmt::format("proust-verify {0} >verdict && proust-synth {0} --json --timeout 600", model.name));
    REQUIRE(run.status == 0);
    const nlohmann::json result = nlohmann::json::parse(run.out);
    CHECK(result["optimal"] == true);
    CHECK(result["conflicts"]["false_conflicts"]["synthesized"] <
          result["conflicts"]["false_conflicts"]["input"]);
  }
}

// This also shows that synthesis gives the same bytes on every run and every machine.
TEST_CASE("the runtime's tables are what proust-synth makes today; if not, run ./dev tables") {
  std::size_t tables = 0;
  for (const auto& header :
       std::filesystem::directory_iterator(test::project_file("runtime/include/proust/tables"))) {
    const std::string name = header.path().stem();
    CAPTURE(name);
    const std::size_t split = name.rfind('_');
    const test::Run run = test::Scratch().run(
        fmt::format("proust-synth --timeout 600 --M {} {}", name.substr(split + 1), name.substr(0, split)));
    CHECK(run.out == test::read_file(header.path()));
    ++tables;
  }
  CHECK(tables >= 4);
}

}  // namespace proust::synth
