#pragma once

#include "verifier/servois/origin.hpp"
#include "verifier/smt/parse/sexpr.hpp"

namespace proust::servois {

/// SMT-LIB text in the making: laid out for people, and linked token by token to the YAML file.
/// The `begin` of each S-expression is an offset into that file.
class Draft {
 public:
  explicit Draft(const std::shared_ptr<const smt::Source>& yaml) : name_(yaml->name()), origin_(yaml) {}

  YamlOrigin& origin() { return origin_; }
  void begin_part(YamlOrigin::Part part) { origin_.begin_part(text_.size(), std::move(part)); }

  /// After an empty line.
  void comment(const std::string& line);
  void command(const smt::SExpr& expr);
  /// `name_note` goes with the messages about the function as a whole.
  void define(const smt::SExpr& name, const smt::SExpr& parameters, const smt::SExpr& sort,
              const smt::SExpr& body, const YamlOrigin::Part& part, const std::string& name_note = {});

  [[nodiscard]] smt::Source source() const;

 private:
  [[nodiscard]] std::size_t column() const { return text_.size() - (text_.rfind('\n') + 1); }
  [[nodiscard]] bool fits(const smt::SExpr& expr) const;
  void new_line(std::size_t indent);
  void write(const smt::SExpr& expr);

  std::string name_;
  YamlOrigin origin_;
  std::string text_;
};

/// `expr` on one line.
std::string one_line(const smt::SExpr& expr);

}  // namespace proust::servois
