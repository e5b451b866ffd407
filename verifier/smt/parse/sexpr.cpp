#include "verifier/smt/parse/sexpr.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace proust::smt {
namespace {

constexpr std::size_t max_numeral_digits = 70'000;  // Enough for the widest bit-vector in binary.
constexpr std::string_view decimal_digits = "0123456789";
constexpr std::string_view no_break_space = "\xc2\xa0";  // Comes with text pasted from a web page.

bool made_of(std::string_view text, std::string_view alphabet) {
  return !text.empty() && text.find_first_not_of(alphabet) == std::string_view::npos;
}

class SExprReader {
 public:
  explicit SExprReader(const Source& source) : source_(source), text_(source.text()) {}

  std::vector<SExpr> read_all() {
    std::vector<SExpr> open(1);
    std::size_t count = 0;
    for (skip_blanks(); at_ < text_.size(); skip_blanks()) {
      if (text_[at_] != ')' && ++count > SExpr::max_count)
        source_.fail(at_,
                     fmt::format("the file has more than the limit of {} words and lists", SExpr::max_count));
      if (text_[at_] == '(') {
        if (open.size() > SExpr::max_nesting) {
          source_.fail(at_, fmt::format("nested deeper than the limit of {} levels", SExpr::max_nesting));
        }
        open.push_back({.begin = at_++});
      } else if (text_[at_] == ')') {
        if (open.size() == 1) source_.fail(at_, "this ')' closes nothing");
        SExpr list = std::move(open.back());
        open.pop_back();
        list.end = ++at_;
        if (open.back().items.emplace_back(std::move(list)).starts_with("exit") && open.size() == 1) break;
      } else {
        open.back().items.push_back(read_atom());
      }
    }
    if (open.size() > 1) source_.fail(open[1].begin, "this '(' is never closed");
    return std::move(open.front().items);
  }

 private:
  [[nodiscard]] std::size_t blank_length() const {
    if (text_.substr(at_).starts_with(no_break_space)) return no_break_space.size();
    return made_of(text_.substr(at_, 1), " \t\n\f\v\x1a") ? 1 : 0;
  }

  void skip_blanks() {
    while (at_ < text_.size()) {
      if (text_[at_] == ';') {
        at_ = std::min(text_.find('\n', at_), text_.size());
      } else if (const std::size_t length = blank_length(); length > 0) {
        at_ += length;
      } else {
        return;
      }
    }
  }

  std::string read_delimited(std::string_view what) {
    const std::size_t begin = at_;
    const char delimiter = text_[at_];
    std::string content;
    while (true) {
      const std::size_t close = text_.find(delimiter, at_ + 1);
      if (close == std::string_view::npos) source_.fail(begin, fmt::format("this {} is never closed", what));
      content += text_.substr(at_ + 1, close - at_ - 1);
      at_ = close + 1;
      if (delimiter != '"' || !text_.substr(at_).starts_with('"')) return content;
      content += '"';
    }
  }

  SExpr read_atom() {
    SExpr atom{.kind = SExpr::Kind::Symbol, .begin = at_};
    if (text_[at_] == '"') {
      atom.kind = SExpr::Kind::String;
      atom.text = read_delimited("string");
    } else if (text_[at_] == '|') {
      atom.text = read_delimited("quoted symbol");
    } else {
      while (at_ < text_.size() && blank_length() == 0 && !made_of(text_.substr(at_, 1), "()\"|;")) ++at_;
      atom.text = text_.substr(atom.begin, at_ - atom.begin);
      classify(atom);
    }
    atom.end = at_;
    return atom;
  }

  void classify(SExpr& atom) const {
    const std::string_view token = atom.text;
    if (token.starts_with("\u201c") || token.starts_with("\u201d")) {
      source_.fail(atom.begin, "this is a typographic quotation mark; strings need the plain \"");
    }
    if (token.starts_with(':')) atom.kind = SExpr::Kind::Keyword;
    if (!token.starts_with('#') && !made_of(token.substr(0, 1), decimal_digits)) return;
    if (token.size() > max_numeral_digits) {
      source_.fail(atom.begin, fmt::format("a number has at most {} digits", max_numeral_digits));
    }
    if (made_of(token, decimal_digits)) {
      atom.kind = SExpr::Kind::Numeral;
    } else if (made_of(token, "0123456789.")) {
      atom.kind = SExpr::Kind::Decimal;
    } else if (token.starts_with("#x") && made_of(token.substr(2), "0123456789abcdefABCDEF")) {
      atom.kind = SExpr::Kind::Hexadecimal;
    } else if (token.starts_with("#b") && made_of(token.substr(2), "01")) {
      atom.kind = SExpr::Kind::Binary;
    } else {
      source_.fail(atom.begin, fmt::format("'{}' is neither a number nor a name", token));
    }
    if (token.starts_with('#')) atom.text.erase(0, 2);
  }

  const Source& source_;
  std::string_view text_;
  std::size_t at_ = 0;
};

}  // namespace

std::vector<SExpr> read_sexprs(const Source& source) { return SExprReader(source).read_all(); }

void Syntax::expect_list(const SExpr& expr, std::size_t size, std::string_view form) const {
  if (!expr.is_list() || expr.size() != size) fail(expr, fmt::format("expected {}", form));
}

const std::vector<SExpr>& Syntax::list(const SExpr& expr, std::string_view what) const {
  if (!expr.is_list()) fail(expr, fmt::format("expected a list of {}", what));
  return expr.items;
}

const std::string& Syntax::symbol(const SExpr& expr, std::string_view what) const {
  if (!expr.is_symbol()) fail(expr, fmt::format("expected the name of {}", what));
  return expr.text;
}

std::size_t Syntax::small_numeral(const SExpr& expr) const {
  if (expr.kind != SExpr::Kind::Numeral || expr.text.size() > 9)
    fail(expr, "expected a number of at most 9 digits");
  return std::stoul(expr.text);
}

}  // namespace proust::smt
