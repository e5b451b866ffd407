#pragma once

#include <map>

#include "verifier/smt/parse/sexpr.hpp"

namespace proust::test {

/// Mutates a model's table as text, and asks the stock `z3` about it in the plainest encoding: every location
/// spelled out, every Int within a small range or next to a named constant, and every quantifier over Int
/// unrolled over that range. Of the verifier, it uses only the splitting of text into S-expressions.
class BoundedCheck {
 public:
  struct Row {
    std::string method;
    std::string mode;
    std::string guard;  ///< A further condition on the location `i`.
    const smt::SExpr* definition;
  };

  BoundedCheck(const std::string& model, int most_locations);

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// The model with `rows` for its table.
  [[nodiscard]] std::string model_text(const std::vector<Row>& rows) const;
  /// A script with a `check-sat` for each clause of each of `pairs`; sat means that the clause fails.
  [[nodiscard]] std::string script(const std::vector<Row>& rows,
                                   const std::vector<std::pair<std::string, std::string>>& pairs) const;

 private:
  using Names = std::vector<std::string>;

  [[nodiscard]] std::string print(const smt::SExpr& expr, bool unroll) const;
  [[nodiscard]] std::string definitions(const std::vector<Row>& rows, bool unroll) const;
  [[nodiscard]] std::string pair_script(const std::string& m, const std::string& n) const;
  /// The positions of the method's first argument, first component after, and first result.
  [[nodiscard]] std::array<std::size_t, 3> layout(const std::string& method) const;

  smt::Source source_;
  std::vector<smt::SExpr> commands_;
  std::map<std::string, const smt::SExpr*> functions_;
  std::map<std::string, const smt::SExpr*> aliases_;
  Names hashes_;
  Names state_;
  Names methods_;
  std::vector<Row> rows_;
  int locations_ = 1;
};

}  // namespace proust::test
