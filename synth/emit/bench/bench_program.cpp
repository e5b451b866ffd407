#include "synth/emit/bench/bench_program.hpp"

#include <fmt/format.h>

#include "synth/emit/test/calls.hpp"
#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view bench_template =
    R"(// Validates and times the model "{model}" under one table. Written by proust-synth; do not edit.
// clang-format off
{wrapper_include}{includes}
#include <proust/conformance/bench.hpp>
#include <proust/generated/engine.hpp>

// NOLINTBEGIN
namespace {space} {{

{definitions}
{object}{calls}
int run_(int argc_, char** argv_) {{
  proust::conformance::Bench<Calls_, {sequential}, {model_struct}<proust::generated::Plain>> bench_(
      {title}, workload_, {locations}, {rows}, {predicted}{constants});
  bench_.add<Object_>("generated"{constants});
{wrapper}  return bench_.run(argc_, argv_);
}}

}}  // namespace {space}

int main(int argc, char** argv) {{ return {space}::run_(argc, argv); }}
// NOLINTEND
)";

}  // namespace

std::string bench_program(Program& program, const ExportedTable& table, const BenchSetting& setting,
                          const std::string& name) {
  const verify::Model& model = program.model();
  const bool wrapped = !setting.wrapper.empty();
  const ModelCode code(program, &table, wrapped ? ModelCode::Types::of_wrapper : ModelCode::Types::own);
  const CppTypes& types = code.interface().types();
  std::string constants;
  std::string title = fmt::format("{}, M = {}. {}", model.name, table.locations, table.origin);
  for (const Term constant : program.constants()) {
    const smt::Value value = evaluate(constant, setting.constants);
    if (!types.holds(value)) {
      throw InputError(fmt::format("{}: error: the workload's value of '{}' does not fit its C++ type",
                                   model.source->name(), printable(constant->function->name)));
    }
    constants += fmt::format(", {}({})", types.name(constant->sort), types.literal(value));
    title += fmt::format(" {} = {}.", constant->function->name, to_string(value));
  }
  const std::string space =
      (wrapped ? code.interface().space() + "::" : "") + Identifiers().claim(name + " bench");
  const std::optional<double>& predicted = setting.predicted_false_conflicts;
  return fmt::format(
      bench_template, fmt::arg("model", cpp_comment(model.name)),
      fmt::arg("wrapper_include", wrapped ? cpp_include(setting.wrapper) + "\n" : ""),
      fmt::arg("includes", code.includes()), fmt::arg("space", space),
      fmt::arg("definitions", code.definitions()), fmt::arg("object", code.object_class("Object_", {})),
      fmt::arg("calls", call_definitions(code, setting.workload)), fmt::arg("sequential", code.sequential()),
      fmt::arg("model_struct", code.model_struct()), fmt::arg("title", cpp_string(printable(title))),
      fmt::arg("locations", table.locations), fmt::arg("rows", table.rows.size()),
      fmt::arg("predicted", predicted ? fmt::format("{:e}", *predicted) : "std::nullopt"),
      fmt::arg("constants", constants),
      fmt::arg("wrapper",
               wrapped ? fmt::format("  bench_.add<Wrapper<>>(\"wrapper\"{});\n", constants) : ""));
}

}  // namespace proust::synth
