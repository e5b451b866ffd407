#include "synth/cli/emitters.hpp"

#include "synth/cli/class_output.hpp"
#include "synth/emit/bench/bench_program.hpp"
#include "synth/emit/cpp/cpp.hpp"
#include "synth/emit/object/object.hpp"
#include "synth/emit/smt2/smt2.hpp"
#include "synth/pipeline/summary.hpp"
#include "verifier/workload/guarded_ranges.hpp"

namespace proust::cli {
namespace {

Emitter object_emitter(const verify::CheckedModel& model, const CommonOptions& common,
                       const TableOptions& options, Deadline deadline) {
  smt::Decider decider(common.backends);
  const auto program = std::make_shared<synth::Program>(model, decider, deadline);
  const std::string name = synth::object_name(*program, options.emit == "object" ? options.name : "");
  if (options.emit == "object")
    return [=](const synth::Synthesis& synthesis) { return object_header(*program, synthesis.table, name); };
  const verify::Workload workload = read_workload(model, options.workload);
  const smt::Interpretation constants = find_start(model, workload, decider, deadline).constants;
  const synth::BenchSetting setting{
      within_guards(model, workload, constants), constants, {}, options.wrapper};
  return [=, &options](const synth::Synthesis& synthesis) {
    synth::BenchSetting own = setting;
    if (synthesis.conflicts && synthesis.conflicts->left_out.empty())
      own.predicted_false_conflicts = synthesis.conflicts->overall.false_conflicts.at(0);
    return bench_program(*program, synthesis.table, own, options.name.empty() ? name : options.name);
  };
}

}  // namespace

Emitter emitter_for(const verify::CheckedModel& model, const CommonOptions& common,
                    const TableOptions& options, Deadline deadline,
                    const std::shared_ptr<const classes::Translation>& translation) {
  if (options.emit == "object" && translation) {
    smt::Decider decider(common.backends);
    const auto program = std::make_shared<synth::Program>(model, decider, deadline);
    const std::string steps = steps_name(*program, *translation);
    return [=, &options](const synth::Synthesis& synthesis) {
      return class_header(*program, synthesis.table, steps, *translation, options.output);
    };
  }
  if (options.emit == "object" || options.emit == "bench")
    return object_emitter(model, common, options, deadline);
  const std::string name = synth::table_type_name(model, options.name);
  return [model, &options, name](const synth::Synthesis& synthesis) {
    return options.emit == "json"   ? summary_json(model.as_written(), synthesis)
           : options.emit == "smt2" ? to_smt2(model, synthesis.table)
                                    : to_cpp(model, synthesis.table, name);
  };
}

}  // namespace proust::cli
