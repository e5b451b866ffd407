#pragma once

#include "verifier/audit/questions.hpp"
#include "verifier/check/table_check.hpp"

// Compares the verifier's answers with those that a solver gives to the questions of questions.hpp.
namespace proust::audit {

/// In order of severity: the finding for a whole is the highest of its parts.
enum class Finding { confirmed, unconfirmed, contradicted };

constexpr std::string_view to_string(Finding finding) {
  return finding == Finding::confirmed     ? "confirmed"
         : finding == Finding::unconfirmed ? "unconfirmed"
                                           : "contradicted";
}

struct Opinion {
  Finding finding = Finding::unconfirmed;
  std::string reason = "timed out";  ///< What each solver said.
};

struct Audit {
  struct Check {
    std::string name;
    std::string claim;
    Opinion opinion{};
  };
  using Clauses = std::array<Opinion, verify::all_clauses.size()>;

  std::vector<Check> checks;
  std::vector<Clauses> pairs;  ///< In the order of TableResult::pairs.

  [[nodiscard]] bool contradicts() const;
};

Finding finding_of(const Audit::Clauses& clauses);

/// Gets each question with its whole file, before any is asked.
using FileReceiver = std::function<void(const Question&, const std::string& script)>;

/// Asks about each claim that the verifier decided or assumed, of `solvers` in turn until one answers.
/// `status` is that of the checks that `table` rests on. Each solver gets a twentieth of the time for each
/// question.
Audit run_audit(const verify::Model& model, const verify::ModelStatus& status,
                const verify::TableResult& table, const std::vector<smt::Backend>& solvers, smt::Pool& pool,
                Deadline deadline, const FileReceiver& on_file);

}  // namespace proust::audit
