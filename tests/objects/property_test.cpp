#include <fmt/format.h>

#include <cstdlib>
#include <random>

#include "synth/emit/object/object.hpp"
#include "synth/pipeline/synthesize.hpp"
#include "tests/objects/random_model.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/compiling.hpp"
#include "tests/verifier/checked.hpp"
#include "verifier/model/executor.hpp"

namespace proust::test {
namespace {

struct Transcript {
  std::string calls;
  std::string results;
};

Transcript evaluate_transactions(const verify::Model& model, smt::Decider& decider, std::uint32_t seed) {
  std::mt19937 random(seed);
  const smt::Answer start =
      decider.decide({model.initial, smt::Query::Want::Witness, model.state}, Deadline::never());
  verify::Values committed = evaluate(model.state, start.witness.value());
  verify::Executor executor(model);
  const auto number = [&] {
    return smt::Value(model.store->int_sort(), static_cast<std::int64_t>(random() % 12) - 3);
  };
  Transcript transcript;
  for (int transaction = 0; transaction < 100; ++transaction) {
    const bool commits = random() % 4 != 0;
    transcript.calls += commits ? "1" : "0";
    verify::Values state = committed;
    for (std::size_t calls = 1 + random() % (transaction % 10 == 0 ? 30 : 3); calls > 0; --calls) {
      const verify::Call call{random() % random_methods, {number(), number()}};
      const verify::Outcome outcome = executor.run(state, call).value();
      transcript.calls +=
          fmt::format(" {} {} {}", call.method, to_string(call.args[0]), to_string(call.args[1]));
      transcript.results +=
          fmt::format("{} {}\n", to_string(outcome.results[0]), to_string(outcome.results[1]));
      state = outcome.state;
    }
    transcript.calls += "\n";
    if (commits) committed = state;
  }
  return transcript;
}

}  // namespace

// PROUST_SEEDS multiplies the number of models.
TEST_CASE("objects of random models do what the verifier's evaluator does") {
  constexpr std::uint32_t batch = 8;
  const char* seeds = std::getenv("PROUST_SEEDS");
  const auto first =
      batch * GENERATE_COPY(range(0U, seeds == nullptr ? 1U : static_cast<unsigned>(std::stoul(seeds))));
  const Scratch scratch;
  std::string includes;
  std::string cases;
  std::vector<std::string> expected;
  for (std::uint32_t seed = first; seed < first + batch; ++seed) {
    INFO("seed " << seed);
    const verify::Model model = model_from(random_model(seed));
    smt::Decider decider({smt::Backend::Z3});
    synth::Program program(checked(model), decider, Deadline::never());
    const std::string name = fmt::format("Random{}", seed);
    scratch.write(
        name + ".hpp",
        object_header(program, synth::exclusive_lock(model, verify::Guarantee::transactional).table, name));
    const Transcript transcript = evaluate_transactions(model, decider, seed);
    scratch.write(name, transcript.calls);
    expected.push_back(transcript.results);
    includes += fmt::format("#include \"{}.hpp\"\n", name);
    cases += fmt::format("  if (argv[1] == std::string(\"{0}\")) interpret<proust::objects::{0}>(argv[1]);\n",
                         name);
  }
  scratch.write("interpreter.hpp", read_file(project_file("tests/objects/programs/interpreter.hpp")));
  scratch.write("main.cpp",
                includes + "#include \"interpreter.hpp\"\nint main(int, char** argv) {\n" + cases + "}\n");
  compile(scratch, "main.cpp");
  for (std::uint32_t seed = first; seed < first + batch; ++seed) {
    INFO(random_model(seed));
    CHECK(succeed(scratch, fmt::format("./program Random{}", seed)) == expected[seed - first]);
  }
}

}  // namespace proust::test
