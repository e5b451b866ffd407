#include "verifier/smt/solver/value_reader.hpp"

#include <algorithm>
#include <map>

#include "verifier/base/error.hpp"
#include "verifier/smt/parse/sexpr.hpp"
#include "verifier/smt/solver/process.hpp"
#include "verifier/smt/term/print.hpp"
#include "verifier/smt/term/string_literal.hpp"

namespace proust::smt {
namespace {

class ValueReader {
 public:
  explicit ValueReader(const Source& source) : syntax_(source) {}

  void name_element(const SExpr& expr, const Value& value) {
    elements_.try_emplace({value.sort(), element_name(expr)}, value);
    Integer& next = next_element_[value.sort()];
    next = std::max(next, value.number() + 1);
  }

  Value read(const SExpr& expr, Sort sort) {
    if (expr.starts_with("let") && expr.size() == 3) {
      for (const SExpr& binding : expr[1].items) shared_[binding[0].text] = &binding[1];
      return read(expr[2], sort);
    }
    if (expr.is_symbol() && shared_.contains(expr.text)) return read(*shared_.at(expr.text), sort);
    switch (sort->kind) {
      case SortKind::Bool:
        if (expr.is_symbol("true") || expr.is_symbol("false")) return {sort, expr.is_symbol("true") ? 1 : 0};
        break;
      case SortKind::Int:
        if (expr.kind == SExpr::Kind::Numeral) return {sort, Integer::parse(expr.text)};
        if (expr.starts_with("-") && expr.size() == 2) return {sort, -read(expr[1], sort).number()};
        break;
      case SortKind::Real:
        if (expr.kind == SExpr::Kind::Numeral || expr.kind == SExpr::Kind::Decimal)
          return Value::real(sort, Rational::parse(expr.text));
        if (expr.starts_with("-") && expr.size() == 2)
          return Value::real(sort, -read(expr[1], sort).rational());
        if (expr.starts_with("/") && expr.size() == 3 && read(expr[2], sort).number() != 0)
          return Value::real(sort, read(expr[1], sort).rational() / read(expr[2], sort).rational());
        break;
      case SortKind::Seq: break;  // It is read element by element.
      case SortKind::BitVec:
        if (expr.kind == SExpr::Kind::Binary) return {sort, Integer::parse(expr.text, 2)};
        if (expr.kind == SExpr::Kind::Hexadecimal) return {sort, Integer::parse(expr.text, 16)};
        break;
      case SortKind::String:
        if (expr.kind == SExpr::Kind::String) return Value::string(sort, unescape_string(expr.text));
        break;
      case SortKind::Array:
        if (expr.size() == 2 && expr[0].starts_with("as"))
          return Value::array(sort, read(expr[1], sort->element));
        if (expr.size() == 4 && expr.starts_with("store")) {
          const Value base = read(expr[1], sort);
          const Value key = read(expr[2], sort->index);
          return base.with(key, read(expr[3], sort->element));
        }
        break;
      case SortKind::Uninterpreted:
        if (!elements_.contains({sort, element_name(expr)})) name_element(expr, {sort, next_element_[sort]});
        return elements_.at({sort, element_name(expr)});
      case SortKind::Datatype: return read_datatype(expr, sort);
    }
    syntax_.fail(expr, "not a constant");
  }

 private:
  [[nodiscard]] const std::string& element_name(const SExpr& expr) const {
    return syntax_.symbol(expr.starts_with("as") && expr.size() == 3 ? expr[1] : expr, "an element");
  }

  Value read_datatype(const SExpr& expr, Sort sort) {
    const bool applied = expr.size() > 1 && !expr.starts_with("as");
    const std::string& name = element_name(applied ? expr[0] : expr);
    for (std::size_t c = 0; c < sort->constructors.size(); ++c) {
      const std::vector<Field>& declared = sort->constructors[c].fields;
      if (name != query_constructor_name(sort, c) || declared.size() != (applied ? expr.size() - 1 : 0))
        continue;
      Values fields;
      for (std::size_t f = 0; f < declared.size(); ++f) fields.push_back(read(expr[f + 1], declared[f].sort));
      return Value::datatype(sort, c, std::move(fields));
    }
    syntax_.fail(expr, "not a constructor");
  }

  Syntax syntax_;
  std::map<std::string, const SExpr*> shared_;
  std::map<std::pair<Sort, std::string>, Value> elements_;
  std::map<Sort, Integer> next_element_;
};

}  // namespace

Values read_values(const std::string& answer, const Terms& terms, const Values& known) {
  try {
    const Source source("answer", answer);
    const std::vector<SExpr> parsed = read_sexprs(source);
    if (parsed.size() != 1 || parsed[0].size() != terms.size()) source.fail(0, "not one value for each term");
    ValueReader reader(source);
    Values values;
    for (const SExpr& pair : parsed[0].items) {
      Syntax(source).expect_list(pair, 2, "(term value)");
      if (values.size() < known.size()) reader.name_element(pair[1], known[values.size()]);
      values.push_back(reader.read(pair[1], terms[values.size()]->sort));
    }
    return values;
  } catch (const InputError& error) {
    throw SolverFailure(std::string("gave a model that cannot be read: ") + error.what());
  }
}

}  // namespace proust::smt
