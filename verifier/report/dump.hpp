#pragma once

#include <filesystem>

#include "verifier/check/obligation.hpp"

namespace proust::verify {

/// Writes obligations as files for the stock solvers. Every file directly in the folder must be unsat; the
/// other kinds go to the subfolders `satisfiable` and `assumed`. Throws InputError.
class ObligationDump {
 public:
  /// Makes the folder, and removes what an earlier dump left there, which would pass for part of this proof.
  explicit ObligationDump(std::filesystem::path folder);

  void write(const Obligation& obligation) const;

 private:
  std::filesystem::path folder_;
};

}  // namespace proust::verify
