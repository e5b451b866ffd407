#include <fmt/format.h>

#include "synth/emit/test/calls.hpp"
#include "synth/pipeline/synthesize.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/compiling.hpp"
#include "tests/verifier/checked.hpp"

namespace proust::test {
namespace {

// The object, under the model's own table once that is proved.
std::string object_and_calls(const std::string& path) {
  const verify::CheckedModel model = checked(model_named(project_file(path)));
  const synth::Request request{.workload = verify::default_workload(model)};
  smt::Decider decider(request.backends);
  synth::Program program(model, decider, request.deadline);
  const synth::ExportedTable table = synth::adopt_table(model, request).table;
  const synth::ModelCode code(program, &table, synth::ModelCode::Types::own);
  return code.definitions() + code.object_class("Object", {}) + call_definitions(code, request.workload);
}

}  // namespace

// PROUST_SEEDS multiplies the number of schedules.
TEST_CASE("no schedule breaks a generated object, and some breaks it for each rule that is left out") {
  const Scratch scratch;
  std::string text = read_file(project_file("tests/objects/programs/scheduled.hpp"));
  std::string runs;
  for (const std::string name :
       {"tests/objects/models/gauge", "tests/objects/models/hopper", "tests/objects/models/shelves",
        "models/bank", "models/counter", "models/multiset"}) {
    const std::string space = std::filesystem::path(name).stem();
    text += fmt::format("namespace {} {{\n{}}}\n", space, object_and_calls(name + ".smt2"));
    runs += fmt::format(
        "passes<{0}::Calls_, {0}::Sequential, {0}::Object>(\"{0}\", {0}::workload_, count) && ", space);
  }
  scratch.write("models.hpp", text);
  scratch.write("main.cpp",
                "#include \"models.hpp\"\nint main(int, char** argv) { const std::size_t count = "
                "std::stoul(argv[1]); return " +
                    runs + "true ? 0 : 1; }\n");
  compile(scratch, "main.cpp", "-I " + shell_word(project_file("runtime")));
  succeed(scratch, "./program $((150 * ${PROUST_SEEDS:-1}))");
  for (const std::string rule :
       {"confirm_reads", "validate_after_latches", "doubt_old_traces", "replay_at_commit", "cover_latches",
        "close_shares", "stamp_slices", "show_every_change", "keep_old_cells", "list_removed_cells",
        "replay_after_a_pin", "doubt_old_pins"}) {
    INFO(rule);
    CHECK_THAT(scratch.run("BROKEN=" + rule + " ./program 150").out,
               ContainsSubstring("no serial order explains"));
  }
}

}  // namespace proust::test
