#include "verifier/servois/draft.hpp"

#include <algorithm>
#include <array>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/sort.hpp"

namespace proust::servois {
namespace {

using smt::SExpr;

constexpr std::size_t line_width = 106;  // Leaves room for closing brackets.
constexpr std::size_t max_indent = 60;

std::string token_text(const SExpr& atom) {
  switch (atom.kind) {
    case SExpr::Kind::Hexadecimal: return "#x" + atom.text;
    case SExpr::Kind::Binary: return "#b" + atom.text;
    case SExpr::Kind::String: {
      std::string text = "\"";
      for (const char c : atom.text) text.append(c == '"' ? 2 : 1, c);
      return text + '"';
    }
    case SExpr::Kind::Symbol: {
      // Likely names of methods, which cvc5 reads as commands unless they stand between bars.
      constexpr std::array commands{"push", "pop", "reset", "exit", "echo", "simplify", "include"};
      if (std::ranges::count(commands, atom.text) > 0) return "|" + atom.text + "|";
      const bool plain = !atom.text.empty() &&
                         atom.text.find_first_of(" \t\n()\";:#',[]{}`") == std::string::npos &&
                         (atom.text.front() < '0' || atom.text.front() > '9');
      return plain ? atom.text : smt::quote_symbol(atom.text);
    }
    default: return atom.text;
  }
}

// Stops counting once it is past the width of a line.
std::size_t flat_width(const SExpr& expr, std::size_t used) {
  if (!expr.is_list()) return used + token_text(expr).size();
  for (const SExpr& item : expr.items) {
    if (used > line_width) break;
    used = flat_width(item, used + 1);
  }
  return used + 1;
}

}  // namespace

std::string one_line(const SExpr& expr) {
  return expr.is_list() ? "(" + join(expr.items, " ", one_line) + ")" : token_text(expr);
}

bool Draft::fits(const SExpr& expr) const { return flat_width(expr, column()) <= line_width; }

void Draft::new_line(std::size_t indent) { text_.append("\n").append(std::min(indent, max_indent), ' '); }

void Draft::write(const SExpr& expr) {
  origin_.link(text_.size(), expr.begin);
  if (!expr.is_list()) {
    text_ += token_text(expr);
    return;
  }
  const bool flat = fits(expr);
  const bool binds = expr.starts_with("let") || expr.starts_with("forall") || expr.starts_with("exists");
  const bool defines = expr.starts_with("define-fun");
  const bool has_head = expr.size() > 0 && expr[0].is_symbol();
  std::size_t indent = column() + (binds || defines ? 2 : 1);
  if (has_head && !binds && !defines) indent += expr[0].text.size() + 1;
  text_ += '(';
  for (std::size_t i = 0; i < expr.size(); ++i) {
    // Parameters and bindings fill their lines; operands get one each.
    const bool stays = flat || (has_head ? i < (defines ? 4 : 2) : fits(expr[i]));
    if (i > 0 && stays) text_ += ' ';
    if (i > 0 && !stays) new_line(indent);
    write(expr[i]);
  }
  text_ += ')';
}

void Draft::comment(const std::string& line) {
  std::string text = printable(line);
  std::ranges::replace(text, '\n', ' ');
  text_ += (text_.empty() ? "; " : "\n; ") + text + '\n';
}

void Draft::command(const SExpr& expr) {
  write(expr);
  text_ += '\n';
}

void Draft::define(const SExpr& name, const SExpr& parameters, const SExpr& sort, const SExpr& body,
                   const YamlOrigin::Part& part, const std::string& name_note) {
  begin_part({part.method, part.lead, name_note});
  origin_.link(text_.size(), name.begin);
  text_ += "(define-fun ";
  write(name);
  begin_part(part);
  for (const SExpr* piece : {&parameters, &sort}) {
    text_ += ' ';
    write(*piece);
  }
  if (fits(body) && part.method.empty()) {
    text_ += ' ';
  } else {
    new_line(2);
  }
  write(body);
  text_ += ")\n";
  begin_part({});
}

smt::Source Draft::source() const { return {name_, text_, std::make_shared<const YamlOrigin>(origin_)}; }

}  // namespace proust::servois
