#include <fmt/format.h>

#include <sstream>

#include "tests/support/catch.hpp"
#include "tests/support/tools.hpp"
#include "tests/verifier/solvers.hpp"
#include "verifier/base/text.hpp"
#include "verifier/model/bundled.hpp"
#include "verifier/report/text.hpp"

namespace proust::verify {
namespace {

constexpr Deadline::Seconds patience{600};

// What follows `mark` on each line that starts with it.
std::vector<std::string> marked_lines(const std::string& text, const std::string& mark) {
  std::vector<std::string> found;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(mark)) found.push_back(line.substr(mark.size()));
  }
  return found;
}

std::string both_verdicts(const Verification& result) {
  return fmt::format("{} {}", to_string(result.verdict(Guarantee::pairwise)),
                     to_string(result.verdict(Guarantee::transactional)));
}

std::vector<std::filesystem::path> files_in(const std::string& folder) {
  const std::filesystem::directory_iterator files(test::project_file(folder));
  std::vector<std::filesystem::path> paths(begin(files), end(files));
  std::ranges::sort(paths);
  return paths;
}

}  // namespace

// A file states its verdicts as "; expect: PAIRWISE TRANSACTIONAL", and parts of its report as "; shows:
// TEXT".
TEST_CASE("models get the verdicts and the reports that they state, on each solver") {
  const smt::Backend backend = GENERATE(from_range(test::installed_solvers()));
  for (const std::filesystem::path& path :
       files_in(GENERATE("tests/verifier/cases", "tests/verifier/styles"))) {
    const std::string text = test::read_file(path);
    const Model model = test::model_from(text);
    const Verification result = verify_model(model, {{backend}}, Deadline::after(patience));
    const std::string report = text_report(model, result);
    CAPTURE(path, report);
    CHECK(std::vector{both_verdicts(result)} == marked_lines(text, "; expect: "));
    CHECK(result.warnings.empty());
    for (const std::string& wanted : marked_lines(text, "; shows: "))
      CHECK_THAT(report, ContainsSubstring(wanted));
  }
}

TEST_CASE("in every style, a table without its last row gets a replayed counterexample and a schedule") {
  for (const std::filesystem::path& path : files_in("tests/verifier/styles")) {
    const std::string text = test::read_file(path);
    const Model model = test::model_from(text.substr(0, text.rfind("(define-fun")));
    const Verification result = verify_model(model, {}, Deadline::after(patience));
    const std::string report = text_report(model, result);
    CAPTURE(path);
    CHECK_THAT(report, ContainsSubstring("pairwise: unsound") && ContainsSubstring("m then n:") &&
                           !ContainsSubstring("solver's word") &&
                           ContainsSubstring("no serial order explains it"));
  }
}

TEST_CASE("the installed solvers prove the bundled tables, without a warning") {
  for (const BundledModel& bundled : bundled_models()) {
    const Verification result = verify_model(test::model_named(std::string(bundled.name)),
                                             {test::installed_solvers()}, Deadline::after(patience));
    CAPTURE(bundled.name);
    CHECK(both_verdicts(result) == (bundled.name == "counter-threshold" ? "sound unsound" : "sound sound"));
    CHECK(result.warnings.empty());
  }
}

}  // namespace proust::verify
