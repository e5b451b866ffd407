#pragma once

#include <filesystem>

#include "verifier/audit/questions.hpp"
#include "verifier/check/obligation.hpp"

namespace proust::verify {

/// Writes obligations as files for the stock solvers. Every file directly in the folder must be unsat; the
/// other kinds go to the subfolders `satisfiable` and `assumed`. The audit's files are laid out so in
/// `audit`. Throws InputError.
class ObligationDump {
 public:
  /// Makes the folder, and removes what an earlier dump left there, which would pass for part of this proof.
  explicit ObligationDump(std::filesystem::path folder);

  void write(const Obligation& obligation) const;
  void write(const audit::Question& question, const std::string& script) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace proust::verify
