#include "verifier/smt/term/print.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <functional>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::smt {
namespace {

std::string sanitized(const std::string& name) {
  constexpr std::size_t longest = 40;
  std::string result = name.substr(0, longest);
  std::ranges::replace_if(
      result, [](unsigned char c) { return std::isalnum(c) == 0 && c != '.' && c != '-'; }, '_');
  return !result.empty() && std::isalpha(static_cast<unsigned char>(result.front())) != 0 ? result
                                                                                          : "x" + result;
}

std::string query_sort_name(Sort sort);

// A set is an array to a solver, but sequences of the two are different sorts, with functions of their own.
std::string element_tag(Sort sort) {
  if (sort->kind != SortKind::Array) return query_sort_name(sort);
  return fmt::format("({} {} {})", sort->is_set ? "Set" : "Array", element_tag(sort->index),
                     element_tag(sort->element));
}

std::string query_sort_name(Sort sort) {
  if (sort->kind == SortKind::Array) {
    return fmt::format("(Array {} {})", query_sort_name(sort->index), query_sort_name(sort->element));
  }
  if (sort->kind == SortKind::Seq) {
    std::string name = "Seq~" + element_tag(sort->element);
    std::ranges::replace_if(name, [](char c) { return c == '(' || c == ')' || c == ' '; }, '^');
    return name;
  }
  const bool declared = sort->kind == SortKind::Datatype || sort->kind == SortKind::Uninterpreted;
  return declared ? fmt::format("{}~{}", sanitized(sort->name), sort->serial) : to_string(sort);
}

std::string query_field_name(Sort datatype, std::size_t constructor, std::size_t position) {
  return fmt::format("{}~{}~{}~{}", sanitized(datatype->constructors[constructor].fields[position].name),
                     datatype->serial, constructor, position);
}

// To a solver, the operators on sequences are declared functions.
std::string sequence_function(Op op, Sort sequence) {
  return fmt::format("{}.{}", query_sort_name(sequence), info(op).name);
}

std::string declare_sequence_functions(Sort sequence) {
  const auto sort_of = [sequence](char letter) {
    return letter == 'i' ? "Int" : query_sort_name(letter == 'q' ? sequence : sequence->element);
  };
  std::string text;
  for (const OpInfo& op : op_table) {
    if (op.op < Op::SeqEmpty) continue;
    const std::string_view signature = op.op == Op::SeqEmpty  ? ":q"
                                       : op.op == Op::SeqUnit ? "e:q"
                                                              : op.signature;
    text +=
        fmt::format("(declare-fun {} ({}) {})\n", sequence_function(op.op, sequence),
                    join(signature.substr(0, signature.size() - 2), " ", sort_of), sort_of(signature.back()));
  }
  return text;
}

std::string literal_text(Term literal) {
  const Integer& number = literal->number;
  if (literal.is(SortKind::Bool)) return literal.is_true() ? "true" : "false";
  if (literal.is(SortKind::String)) return '"' + literal->text + '"';
  if (literal.is(SortKind::BitVec))
    return fmt::format("(_ bv{} {})", number.to_string(), literal->sort->width);
  std::string size = number.abs().to_string() + (literal.is(SortKind::Real) ? ".0" : "");
  if (!literal->text.empty()) size = fmt::format("(/ {} {}.0)", size, literal->text);
  return number < 0 ? fmt::format("(- {})", size) : size;
}

// What `root` reaches through `operands_of`, operands first.
Terms in_order(Term root, const std::function<const Terms&(Term)>& operands_of) {
  Terms order;
  TermSet seen{root};
  for (std::vector<std::pair<Term, std::size_t>> path{{root, 0}}; !path.empty();) {
    auto& [term, next] = path.back();
    const Terms& operands = operands_of(term);
    if (next == operands.size()) {
      order.push_back(term);
      path.pop_back();
    } else if (const Term operand = operands[next++]; seen.insert(operand).second) {
      path.emplace_back(operand, 0);
    }
  }
  return order;
}

// Prints for a solver if it is given the solver's names for symbols, and for people otherwise.
class TermPrinter {
 public:
  using Names = std::unordered_map<Term, std::string>;

  explicit TermPrinter(std::function<std::string(Term)> symbol_name, Respelling respell = nullptr)
      : symbol_name_(std::move(symbol_name)), respell_(std::move(respell)) {}

  std::string print(Term root, const Names& outer = {}) {
    const auto operands_of = [&](Term part) -> const Terms& {
      return outer.contains(part) ? no_operands_ : operands(part);
    };
    const Terms parts = in_order(root, operands_of);
    std::unordered_map<Term, Piece> pieces;
    for (const Term part : parts) {
      // What a quantifier takes from outside may occur in it any number of times.
      for (const Term arg : operands_of(part)) pieces[arg].uses += part.is(Op::Forall) ? 2 : 1;
    }
    std::vector<std::string> layers;
    for (const Term part : parts) {
      Piece& piece = pieces[part];
      std::vector<std::string> texts;
      for (const Term arg : operands_of(part)) {
        Piece& operand = pieces.at(arg);
        piece.layer = std::max(piece.layer, operand.layer);
        texts.push_back(--operand.uses == 0 ? std::move(operand.text) : operand.text);
      }
      piece.text = outer.contains(part) ? outer.at(part) : compose(part, texts);
      if (piece.uses > 1 && piece.text.size() > (for_solver() ? 24U : 120U)) {
        const std::string name = fmt::format("t!{}", names_++);
        if (layers.size() <= piece.layer) layers.emplace_back();
        layers[piece.layer++] += fmt::format("({} {})", name, piece.text);
        piece.text = name;
      }
    }
    std::string text;
    for (const std::string& layer : layers) text += fmt::format("(let ({}) ", layer);
    return text + pieces.at(root).text + std::string(layers.size(), ')');
  }

 private:
  struct Piece {
    std::string text;
    std::size_t uses = 0;
    std::size_t layer = 0;  // How many nested lets the text needs around it.
  };

  // A quantifier's operands are the largest subterms that are free of its variable. They are written outside
  // it, so that one which several quantifiers share is written once.
  const Terms& operands(Term term) {
    if (!term.is(Op::Forall)) return term->args;
    if (const auto known = outside_.find(term); known != outside_.end()) return known->second;
    const auto is_inside = [&term](Term part) { return std::ranges::count(part->open, term[0]) > 0; };
    Terms found = in_order(
        term[1], [&](Term part) -> const Terms& { return is_inside(part) ? operands(part) : no_operands_; });
    std::erase_if(found, is_inside);
    return outside_[term] = std::move(found);
  }

  [[nodiscard]] bool for_solver() const { return static_cast<bool>(symbol_name_); }
  [[nodiscard]] std::string sort_name(Sort sort) const {
    return for_solver() ? query_sort_name(sort) : to_string(sort);
  }
  [[nodiscard]] std::string constructor_name(Sort datatype, std::size_t constructor) const {
    return for_solver() ? query_constructor_name(datatype, constructor)
                        : quote_symbol(datatype->constructors[constructor].name);
  }

  std::string bound_name(Term variable) {
    const std::size_t number = bound_.try_emplace(variable, bound_.size()).first->second;
    return fmt::format("{}?{}", sanitized(variable->text), number);
  }

  [[nodiscard]] std::string spelled(std::string_view name, const Terms& args, Sort result) const {
    return respell_ ? respell_(std::string(name), sorts_of(args), result) : std::string(name);
  }

  std::string head(Term term) {
    const auto [first, second] = term->indices;
    const std::string_view name = info(term->op).name;
    if (term->op >= Op::SeqEmpty && for_solver())
      return sequence_function(term->op, term->op <= Op::SeqUnit ? term->sort : term[0]->sort);
    switch (term->op) {
      case Op::SeqEmpty: return fmt::format("(as seq.empty {})", sort_name(term->sort));
      case Op::Literal: return literal_text(term);
      case Op::Bound: return bound_name(term);
      case Op::Variable: return for_solver() ? symbol_name_(term) : quote_symbol(term->text);
      case Op::Apply: return for_solver() ? symbol_name_(term) : quote_symbol(term->function->name);
      case Op::ConstArray: return fmt::format("(as const {})", sort_name(term->sort));
      case Op::Construct:
        if (for_solver() || term->sort->parameters.empty()) return constructor_name(term->sort, first);
        return fmt::format("(as {} {})", constructor_name(term->sort, first), sort_name(term->sort));
      case Op::Test: return fmt::format("(_ is {})", constructor_name(term[0]->sort, first));
      case Op::Field:
        return for_solver() ? query_field_name(term[0]->sort, first, second)
                            : quote_symbol(term[0]->sort->constructors[first].fields[second].name);
      case Op::BvExtract: return fmt::format("(_ {} {} {})", name, first, second);
      case Op::BvSignExtend:
      case Op::IntToBv: return fmt::format("(_ {} {})", name, first);
      default: return spelled(name, term->args, term->sort);
    }
  }

  std::string compose(Term term, const std::vector<std::string>& operands) {
    if (term.is(Op::Forall)) {
      const std::string variable = bound_name(term[0]);
      Names outer;
      for (std::size_t i = 0; i < operands.size(); ++i) outer.emplace(outside_.at(term)[i], operands[i]);
      return fmt::format("(forall (({} {})) {})", variable, sort_name(term[0]->sort), print(term[1], outer));
    }
    if (!for_solver()) {
      if (term.is(Op::Select) && term[0]->sort->is_set) {
        return fmt::format("({} {} {})", spelled("set.member", {term[1], term[0]}, term->sort), operands[1],
                           operands[0]);
      }
      if (term->sort->is_set && term.is(Op::Store) && term[2].is(Op::Literal)) {
        return term[2].is_true() ? fmt::format("(set.insert {} {})", operands[1], operands[0])
                                 : fmt::format("(set.minus {} (set.singleton {}))", operands[0], operands[1]);
      }
      if (term->sort->is_set && term.is(Op::ConstArray) && term[0].is_false()) {
        return fmt::format("(as set.empty {})", sort_name(term->sort));
      }
      if (term.is(Op::Add) && term[1].is(Op::Literal) && term[1]->number < 0) {
        return fmt::format("({} {} {})", spelled("-", term->args, term->sort), operands[0],
                           term[1]->number.abs().to_string());
      }
      if ((term.is(Op::Lt) || term.is(Op::Le)) && term[0].is(Op::Literal)) {
        return fmt::format("({} {} {})", spelled(term.is(Op::Lt) ? ">" : ">=", term->args, term->sort),
                           operands[1], operands[0]);
      }
    }
    return operands.empty() ? head(term) : fmt::format("({} {})", head(term), join(operands, " "));
  }

  std::function<std::string(Term)> symbol_name_;
  Respelling respell_;
  std::unordered_map<Term, std::size_t> bound_;
  std::unordered_map<Term, Terms> outside_;
  Terms no_operands_;
  std::size_t names_ = 0;
};

std::string constructors_text(Sort datatype) {
  std::string text;
  for (std::size_t c = 0; c < datatype->constructors.size(); ++c) {
    text += "(" + query_constructor_name(datatype, c);
    const std::vector<Field>& fields = datatype->constructors[c].fields;
    for (std::size_t f = 0; f < fields.size(); ++f) {
      text += fmt::format(" ({} {})", query_field_name(datatype, c, f), query_sort_name(fields[f].sort));
    }
    text += ")";
  }
  return "(" + text + ")";
}

}  // namespace

std::string to_string(Term term) { return TermPrinter(nullptr).print(term); }
std::string to_string(Term term, const Respelling& respell) {
  return TermPrinter(nullptr, respell).print(term);
}

std::string query_constructor_name(Sort datatype, std::size_t constructor) {
  return fmt::format("{}~{}~{}", sanitized(datatype->constructors[constructor].name), datatype->serial,
                     constructor);
}

std::string QueryWriter::declare_sort(Sort sort) {
  if (sorts_.contains(sort)) return {};
  std::string text;
  std::string functions;
  std::vector<Sort> mutually_recursive;
  for (const Sort part : reachable_sorts(sort)) {
    if (std::ranges::count(reachable_sorts(part), sort) == 0) {
      text += declare_sort(part);
    } else if (sorts_.insert(part).second) {
      if (part->kind == SortKind::Datatype) mutually_recursive.push_back(part);
      if (part->kind != SortKind::Seq) continue;
      text += fmt::format("(declare-sort {} 0)\n", query_sort_name(part));
      functions += declare_sequence_functions(part);
    }
  }
  if (sort->kind == SortKind::Uninterpreted)
    text += fmt::format("(declare-sort {} 0)\n", query_sort_name(sort));
  if (mutually_recursive.empty()) return text + functions;
  const auto header = [](Sort member) { return fmt::format("({} 0)", query_sort_name(member)); };
  return text +
         fmt::format("(declare-datatypes ({}) ({}))\n", join(mutually_recursive, " ", header),
                     join(mutually_recursive, " ", constructors_text)) +
         functions;
}

std::string QueryWriter::declare_sorts(const Terms& terms) {
  std::string text;
  for (const Term part : subterms(terms)) text += declare_sort(part->sort);
  return text;
}

std::string QueryWriter::fresh_name(const std::string& wanted) {
  const std::string stem = sanitized(wanted) + "$";
  std::string name = stem;
  for (std::size_t n = taken_.size(); !taken_.insert(name).second; ++n) name = stem + std::to_string(n);
  return name;
}

std::string QueryWriter::declare_symbols(const Terms& terms) {
  std::string text;
  for (const Term part : subterms(terms)) {
    if (part.is(Op::Variable) && !variables_.contains(part)) {
      const std::string name = fresh_name(part->scope.empty() ? part->text : part->scope + "." + part->text);
      variables_.emplace(part, name);
      text += fmt::format("(declare-const {} {})\n", name, query_sort_name(part->sort));
    } else if (part.is(Op::Apply) && !functions_.contains(part->function)) {
      const std::string name = fresh_name(part->function->name);
      functions_.emplace(part->function, name);
      text += fmt::format("(declare-fun {} ({}) {})\n", name,
                          join(part->function->domain, " ", query_sort_name), query_sort_name(part->sort));
    }
  }
  return text;
}

std::string QueryWriter::write(Term term) const {
  // Assumptions come by the thousand, and need none of the printer's bookkeeping.
  if (term.is(Op::Variable)) return variables_.at(term);
  if (term.is(Op::Not) && term[0].is(Op::Variable)) return "(not " + variables_.at(term[0]) + ")";
  const auto symbol_name = [this](Term symbol) {
    return symbol.is(Op::Variable) ? variables_.at(symbol) : functions_.at(symbol->function);
  };
  return TermPrinter(symbol_name).print(term);
}

void QueryWriter::forget_symbols() {
  variables_.clear();
  functions_.clear();
  taken_.clear();
}

}  // namespace proust::smt
