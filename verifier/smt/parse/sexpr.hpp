#pragma once

#include <string>
#include <vector>

#include "verifier/smt/parse/source.hpp"

namespace proust::smt {

/// One S-expression of SMT-LIB, with its place in the source.
struct SExpr {
  static constexpr std::size_t max_nesting = 2000;
  static constexpr std::size_t max_count = 2'000'000;  ///< In one text, with those inside others.
  enum class Kind { List, Symbol, Keyword, Numeral, Decimal, Hexadecimal, Binary, String };

  Kind kind = Kind::List;
  std::string text{};  ///< Without bars, quotes or `#x`.
  std::vector<SExpr> items{};
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] bool is_list() const { return kind == Kind::List; }
  [[nodiscard]] bool is_symbol() const { return kind == Kind::Symbol; }
  [[nodiscard]] bool is_symbol(std::string_view name) const { return is_symbol() && text == name; }
  /// Whether this is a list that starts with the symbol `head`.
  [[nodiscard]] bool starts_with(std::string_view head) const {
    return !items.empty() && items[0].is_symbol(head);
  }
  [[nodiscard]] std::size_t size() const { return items.size(); }
  const SExpr& operator[](std::size_t i) const { return items.at(i); }
};

/// Everything up to the end of `source`, or up to and including `(exit)`. Throws InputError.
std::vector<SExpr> read_sexprs(const Source& source);

/// Checks on the shape of S-expressions, each failing with the place.
class Syntax {
 public:
  explicit Syntax(const Source& source) : source_(source) {}

  [[noreturn]] void fail(const SExpr& where, std::string_view message) const {
    source_.fail(where.begin, message);
  }
  /// Requires a list of `size` items; `form` shows the user what was expected.
  void expect_list(const SExpr& expr, std::size_t size, std::string_view form) const;
  [[nodiscard]] const std::vector<SExpr>& list(const SExpr& expr, std::string_view what) const;
  [[nodiscard]] const std::string& symbol(const SExpr& expr, std::string_view what) const;
  /// A numeral of at most nine digits: a width, an arity or an index.
  [[nodiscard]] std::size_t small_numeral(const SExpr& expr) const;

 private:
  const Source& source_;
};

}  // namespace proust::smt
