#include "synth/cli/conditions_command.hpp"

#include <algorithm>

#include "synth/conditions/report.hpp"
#include "verifier/base/error.hpp"
#include "verifier/base/output.hpp"
#include "verifier/base/text.hpp"
#include "verifier/base/warning.hpp"
#include "verifier/model/load.hpp"

namespace proust::cli {

Exit run_conditions_command(const CommonOptions& common, const std::vector<std::string>& pairs,
                            const std::string& output) {
  using Kind = synth::Condition::Kind;
  expect_writable(output);
  const verify::Model model = verify::load_model(verify::read_document(open_input(common, output).model),
                                                 {.locations = common.locations, .ignore_table = true});
  for (const std::string& warning : model.warnings) log_line(warning);
  std::vector<synth::MethodPair> wanted =
      pairs.empty() ? synth::all_pairs(model) : std::vector<synth::MethodPair>();
  for (const std::string& pair : pairs) wanted.push_back(synth::parse_pair(model, pair));

  smt::Pool pool(common.backends, std::min(smt::usable_cores(), wanted.size()));
  synth::Conditions found = find_conditions(model, wanted, pool, Deadline::Seconds(common.timeout_seconds));
  found.solver_versions = pool.versions(Deadline::after(Deadline::Seconds(common.timeout_seconds)));
  const auto count = [&found](Kind kind) {
    return static_cast<std::size_t>(std::ranges::count(found.pairs, kind, &synth::Condition::kind));
  };
  if (count(Kind::undefined) == wanted.size()) throw InputError(join(found.faults, "\n"));
  for (const std::string& fault : found.faults) log_line(as_warning(fault));
  for (const std::string& doubt : found.doubts) log_line("warning: unproved: " + doubt);
  write_output(common.json ? conditions_json(model, found) : conditions_text(model, found), output);
  const bool assumes = common.strict && !found.doubts.empty();
  return count(Kind::sufficient) == 0 && !assumes ? Exit::success : Exit::undecided;
}

}  // namespace proust::cli
