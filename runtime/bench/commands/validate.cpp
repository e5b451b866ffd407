#include <chrono>
#include <iomanip>
#include <string>

#include "bench/commands/commands.hpp"
#include "testing/subjects/catalog.hpp"
#include "testing/subjects/experiment.hpp"

namespace proust::bench {
namespace {

using testing::Verdict;

struct Evidence {
  std::uint64_t opaque = 0;
  std::uint64_t undecided = 0;
  std::uint64_t commits = 0;
  std::uint64_t aborts = 0;
  std::string violation;
};

// Checks short histories, each from a fresh object, until there is a violation or `enough` says so.
template <class Enough>
Evidence gather(const testing::Variant& variant, const ValidateOptions& options, Enough enough) {
  Evidence evidence;
  for (std::uint64_t seed = options.seed; evidence.violation.empty() && !enough(evidence); ++seed) {
    testing::Experiment experiment;
    experiment.add(variant, static_cast<testing::Value>(2 + seed % 7));
    if (seed % 2 == 0) experiment.add(testing::bundled_variants().front());
    const testing::Judgement judgement =
        experiment.run({.threads = options.threads, .transactions = 20}, seed);
    for (const testing::Attempt& attempt : experiment.history())
      ++(attempt.committed ? evidence.commits : evidence.aborts);
    if (judgement.verdict == Verdict::violation) {
      evidence.violation = judgement.explanation;
    } else {
      ++(judgement.verdict == Verdict::opaque ? evidence.opaque : evidence.undecided);
    }
  }
  return evidence;
}

void print_row(std::ostream& out, const std::string& name, const Evidence& evidence, const char* verdict) {
  out << std::left << std::setw(44) << name << std::right;
  for (const std::uint64_t count : {evidence.opaque, evidence.undecided, evidence.commits, evidence.aborts}) {
    out << std::setw(10) << count;
  }
  out << "  " << verdict << std::endl;
}

}  // namespace

int validate(const ValidateOptions& options, const testing::Variants& variants, std::ostream& out) {
  using Clock = std::chrono::steady_clock;
  constexpr std::uint64_t patience_with_controls = 2000;
  const std::chrono::duration<double> share(options.seconds / static_cast<double>(variants.size()));
  bool violated = false;
  bool inconclusive = false;

  out << std::left << std::setw(44) << "object"
      << "    opaque undecided   commits    aborts\n";
  for (const testing::Variant& variant : variants) {
    const auto deadline = Clock::now() + share;
    const Evidence evidence = gather(variant, options, [&](const Evidence& so_far) {
      return (so_far.opaque > 0 || so_far.undecided > 2) && Clock::now() >= deadline;
    });
    const bool violation = !evidence.violation.empty();
    print_row(out, variant.name, evidence,
              violation              ? "VIOLATION"
              : evidence.opaque == 0 ? "UNDECIDED"
                                     : "ok");
    if (violation) out << evidence.violation << '\n';
    violated |= violation;
    inconclusive |= evidence.opaque == 0;
  }

  out << "\ncontrols with unsound tables\n";
  for (const testing::Variant& control : testing::unsound_variants()) {
    const Evidence evidence = gather(control, options, [](const Evidence& so_far) {
      return so_far.opaque >= patience_with_controls || so_far.undecided > 20;
    });
    print_row(out, control.name, evidence, evidence.violation.empty() ? "NOT CAUGHT" : "caught");
    inconclusive |= evidence.violation.empty();
  }

  out << '\n' << (violated ? "violation found" : inconclusive ? "inconclusive" : "no violation") << '\n';
  return violated ? 1 : inconclusive ? 3 : 0;
}

}  // namespace proust::bench
