#pragma once

#include <string>
#include <vector>

#include "tests/support/tools.hpp"
#include "verifier/smt/solver/solver.hpp"

// cvc5 is optional, so a test leaves out the part that needs it where it is missing.
namespace proust::test {

inline bool has_cvc5() { return is_installed(smt::Backend::Cvc5); }

inline std::vector<smt::Backend> installed_solvers() {
  std::vector<smt::Backend> solvers{smt::Backend::Z3};
  if (has_cvc5()) solvers.push_back(smt::Backend::Cvc5);
  return solvers;
}

/// The value of --solver that asks each of them.
inline std::string every_solver() { return has_cvc5() ? "both" : "z3"; }

/// Runs `command` with a shell script in place of cvc5.
inline Run with_fake_solver(const Scratch& scratch, const std::string& script, const std::string& command) {
  scratch.write("cvc5", "#!/bin/sh\n" + script + "\n");
  return scratch.run("chmod +x cvc5 && PATH=$PWD:$PATH && " + command);
}

inline std::string always_answering(const std::string& answer) {
  return "while read -r line; do case $line in '(check-sat'*) echo '" + answer +
         "';; '(echo'*) echo @end-of-answer;; esac; done";
}

/// A script that proves whatever the verifier asks about two calls, and leaves the rest to a real solver.
inline constexpr const char* proves_every_clause =
    "sed -u -e '/^(assert .*after-m/s/.*/(assert false)/' -e '/:mbqi/d' | z3 -in";

}  // namespace proust::test
