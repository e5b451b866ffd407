#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "verifier/smt/parse/sexpr.hpp"

// A Servois specification as its file has it. The `begin` of every S-expression is an offset into that file.
namespace proust::servois {

using smt::SExpr;

struct Binding {
  SExpr name;
  SExpr sort;
};

/// An entry of `functions`, or of `predicates`.
struct Signature {
  SExpr name;
  std::vector<SExpr> domain;
  SExpr range;
};

struct TermHint {
  SExpr sort;
  SExpr term;
};

struct Operation {
  SExpr name;
  std::vector<Binding> args;
  std::vector<Binding> results;
  SExpr guard;   ///< `requires`
  SExpr effect;  ///< `ensures`
  std::vector<TermHint> terms;
};

struct Specification {
  std::string name;
  std::vector<SExpr> preamble;
  std::vector<Signature> functions;
  std::vector<Binding> state;
  std::optional<SExpr> states_equal;
  std::optional<SExpr> precondition;
  std::optional<SExpr> postcondition;
  std::vector<Operation> methods;
  std::vector<Signature> predicates;
};

/// What a warning about a bad hint starts with.
inline constexpr std::string_view skipped_hint = "skipping a hint: ";

/// Checks the structure and the brackets, but neither names nor sorts. Throws InputError.
Specification read_specification(const std::shared_ptr<const smt::Source>& yaml,
                                 std::vector<std::string>& warnings);

/// Runs `read`. If it throws InputError, that becomes a warning.
void try_hint(std::vector<std::string>& warnings, const std::function<void()>& read);

}  // namespace proust::servois
