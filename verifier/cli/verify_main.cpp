#include <CLI/CLI.hpp>
#include <thread>

#include "verifier/base/output.hpp"
#include "verifier/cli/common.hpp"
#include "verifier/model/load.hpp"
#include "verifier/report/text.hpp"
#include "verifier/solver/z3_worker.hpp"

namespace proust::cli {
namespace {

Exit run_verify(const CommonOptions& options) {
  if (options.model.empty()) throw CLI::RequiredError("MODEL");
  const Deadline deadline = Deadline::after(Deadline::Seconds(options.timeout_seconds));
  const verify::Model model =
      verify::load_model(verify::read_document(verify::open_model(options.model)), {options.locations});
  for (const std::string& warning : model.warnings) log_warning(warning);
  smt::Pool pool(options.backends, std::thread::hardware_concurrency());
  const verify::ModelStatus status = check_model(model, pool, deadline);
  verify::TableResult result = check_table(model, model.table, pool, deadline);
  explain_failures(model, model.table, result, pool, deadline);
  write_output(text_report(model, status, result));
  const verify::Verdict verdict = result.verdict(options.guarantee);
  if (verdict == verify::Verdict::unsound) return Exit::unsound;
  return verdict == verify::Verdict::sound && status.undecided.empty() ? Exit::success : Exit::undecided;
}

}  // namespace
}  // namespace proust::cli

int main(int argc, char** argv) {
  proust::smt::serve_if_z3_worker(argc, argv);
  CLI::App app("Proves a conflict table against a model of the object, or shows why it fails.",
               "proust-verify");
  proust::cli::CommonOptions options;
  add_common_options(app, options);
  return run_program(app, options, argc, argv, [&options] { return proust::cli::run_verify(options); });
}
