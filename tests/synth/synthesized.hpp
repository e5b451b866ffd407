#pragma once

#include "synth/pipeline/synthesize.hpp"
#include "tests/support/tools.hpp"
#include "tests/verifier/checked.hpp"
#include "verifier/check/footprint.hpp"

namespace proust::synth {

inline Synthesis synthesized(const verify::Model& model, const std::string& workload = {},
                             verify::Guarantee guarantee = verify::Guarantee::transactional) {
  return synthesize(test::checked(model), {guarantee, true, read_workload(model, workload)});
}

inline verify::Table table_of(const verify::Model& model, const Synthesis& synthesis) {
  return table_of(model, synthesis.table.locations, synthesis.table.rows);
}

inline verify::Model known_case(const std::string& name, std::int64_t locations) {
  return test::model_named(test::project_file("tests/verifier/cases/" + name + ".smt2"), {locations});
}

inline verify::Accesses footprint_of(const verify::Model& model, const verify::Table& table,
                                     const smt::Values& state, const verify::Call& call) {
  const Terms& args = model.methods[call.method].args;
  smt::Interpretation values;
  values.set(model.state, state);
  values.set(args, call.args);
  for (const Term part : smt::subterms(
           {table.methods[call.method].by_mode.begin(), table.methods[call.method].by_mode.end()})) {
    if (part.is(smt::Op::Apply) && !part->args.empty()) {
      values.set_rule(part->function, [part](const smt::Values& operands) {
        return smt::Value(part->sort, verify::scrambled(operands));
      });
    }
  }
  return verify::Footprint(model, table, call.method).evaluate(values);
}

}  // namespace proust::synth
