#include "tests/verifier/bounded_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"

namespace proust::test {
namespace {

using smt::SExpr;

constexpr int least_int = -2;
constexpr int greatest_int = 6;

bool is_row_name(const std::string& name) {
  return name.ends_with(".rd") || name.ends_with(".wr") || name.ends_with(".up");
}

std::string numeral(int value) { return value < 0 ? fmt::format("(- {})", -value) : std::to_string(value); }

std::string names_from(const SExpr& parameters, std::size_t begin, std::size_t end,
                       const std::string& prefix) {
  std::string names;
  for (std::size_t i = begin; i < end; ++i) names += fmt::format(" {}{}", prefix, parameters[i][0].text);
  return names;
}

std::string conflict_text(const std::string& m, const std::string& m_inputs, const std::string& n,
                          const std::string& n_inputs, int locations) {
  std::string text = "(or false";
  for (int i = 0; i < locations; ++i) {
    text += fmt::format(
        " (and ({0}.modifies {4}{1}) ({2}.observes {4}{3})) (and ({0}.observes {4}{1}) ({2}.modifies "
        "{4}{3}))",
        m, m_inputs, n, n_inputs, i);
  }
  return text + ")";
}

// The model with the components that its methods leave out written in, as unchanged.
std::string with_every_component(const std::string& model) {
  const smt::Source source("model", model);
  const std::vector<SExpr> commands = read_sexprs(source);
  const auto text_of = [&](const SExpr& expr) {
    return source.text().substr(expr.begin, expr.end - expr.begin);
  };
  std::map<std::string, std::vector<std::string>> listed;
  std::map<std::string, std::string> sorts;  // By the name of a parameter.
  for (const SExpr& command : commands) {
    if (command.starts_with("set-info")) listed[command[1].text] = words(command[2].text);
    if (!command.starts_with("define-fun")) continue;
    for (const SExpr& parameter : command[2].items) sorts.emplace(parameter[0].text, text_of(parameter[1]));
  }
  const std::vector<std::string>& state = listed.at(":proust-state");
  const auto components = [&](char time) {
    return join(state, "", [&](const std::string& name) {
      return fmt::format("({}{} {})", name, time, sorts.at(name + "0"));
    });
  };
  const auto complete = [&](const SExpr& command) {
    if (!command.starts_with("define-fun") ||
        std::ranges::count(listed.at(":proust-methods"), command[1].text) == 0)
      return text_of(command);
    std::array<std::string, 2> arguments_and_results;
    std::vector<std::string> left_out = state;
    for (const SExpr& parameter : command[2].items) {
      const std::string& name = parameter[0].text;
      const std::string stem = name.substr(0, name.size() - 1);
      const bool is_component =
          (name.ends_with('0') || name.ends_with('1')) && std::ranges::count(state, stem) > 0;
      if (!is_component) arguments_and_results.at(left_out == state ? 0 : 1) += text_of(parameter);
      if (is_component && name.ends_with('1')) std::erase(left_out, stem);
    }
    return fmt::format(
        "(define-fun {} ({}{}{}{}) Bool (and true {} {}))", text_of(command[1]), components('0'),
        arguments_and_results[0], components('1'), arguments_and_results[1], text_of(command[4]),
        join(left_out, " ", [](const std::string& name) { return fmt::format("(= {0}1 {0}0)", name); }));
  };
  return join(commands, "\n", complete);
}

}  // namespace

BoundedCheck::BoundedCheck(const std::string& model, int most_locations)
    : source_("model", with_every_component(model)), commands_(read_sexprs(source_)) {
  for (const SExpr& command : commands_) {
    if (command.starts_with("set-info")) {
      if (command[1].text == ":proust-state") state_ = words(command[2].text);
      if (command[1].text == ":proust-methods") methods_ = words(command[2].text);
      if (command[1].text == ":proust-hash") hashes_ = words(command[2].text);
      if (command[1].text == ":proust-locations")
        locations_ = std::min(std::stoi(command[2].text), most_locations);
    } else if (command.starts_with("define-sort")) {
      aliases_[command[1].text] = &command[3];
    } else if (command.starts_with("define-fun")) {
      const std::string& name = command[1].text;
      functions_[name] = &command;
      if (is_row_name(name))
        rows_.push_back({name.substr(0, name.size() - 3), name.substr(name.size() - 2), "true", &command});
    }
  }
}

std::string BoundedCheck::print(const SExpr& expr, bool unroll) const {
  if (expr.is_symbol() && is_row_name(expr.text)) return expr.text + "-row";
  if (!expr.is_list()) return source_.text().substr(expr.begin, expr.end - expr.begin);
  const bool quantifier = expr.starts_with("forall") || expr.starts_with("exists");
  if (!unroll || !quantifier ||
      !std::ranges::all_of(expr[1].items, [](const SExpr& bound) { return bound[1].is_symbol("Int"); })) {
    return "(" + join(expr.items, " ", [&](const SExpr& item) { return print(item, unroll); }) + ")";
  }
  std::string body = print(expr[2], unroll);
  for (const SExpr& bound : expr[1].items) {
    std::string cases;
    for (int x = least_int; x <= greatest_int; ++x)
      cases += fmt::format(" (let (({} {})) {})", bound[0].text, numeral(x), body);
    body = fmt::format("({}{})", expr.starts_with("forall") ? "and" : "or", cases);
  }
  return body;
}

std::array<std::size_t, 3> BoundedCheck::layout(const std::string& method) const {
  const SExpr& parameters = (*functions_.at(method))[2];
  std::size_t after = state_.size();
  while (parameters[after][0].text != state_.front() + "1") ++after;
  return {state_.size(), after, after + state_.size()};
}

std::string BoundedCheck::definitions(const std::vector<Row>& rows, bool unroll) const {
  std::string text = fmt::format("(set-info :proust-locations \"{}\")\n", locations_);
  for (const SExpr& command : commands_) {
    if (command.size() > 1 && command[1].text == ":proust-locations") continue;
    if (unroll && command.starts_with("declare-fun") && command[2].size() == 1 &&
        command[3].is_symbol("Int") && std::ranges::count(hashes_, command[1].text) == 0) {
      // It may give keys, which must be in range, and so must the key after each.
      text += fmt::format(
          "(declare-fun {0}-any ({1}) Int)(define-fun {0} ((x {1})) Int (ite (<= {2} ({0}-any x) {3}) "
          "({0}-any x) 0))\n",
          command[1].text, print(command[2][0], false), numeral(least_int), greatest_int - 1);
      continue;
    }
    const bool declares_count = command.starts_with("declare-const") && command[1].is_symbol("M");
    text += declares_count ? fmt::format("(define-fun M () Int {})\n", locations_)
                           : print(command, unroll) + "\n";
  }
  for (const std::string& method : methods_) {
    const SExpr& own = (*functions_.at(method))[2];
    std::string parameters = "(i Int)";
    for (std::size_t p = 0; p < layout(method)[1]; ++p) {
      parameters +=
          fmt::format(" ({} {})", p < state_.size() ? state_[p] : own[p][0].text, print(own[p][1], false));
    }
    // The verifier gets the three modes, and z3 what they mean.
    using Use = std::pair<std::string, std::string_view>;
    for (const auto& [name, modes] : unroll ? std::vector<Use>{{"observes", "rd wr"}, {"modifies", "up wr"}}
                                            : std::vector<Use>{{"rd", "rd"}, {"wr", "wr"}, {"up", "up"}}) {
      text += fmt::format("(define-fun {}.{} ({}) Bool (or false", method, name, parameters);
      for (const Row& row : rows) {
        const SExpr& definition = *row.definition;
        if (row.method != method || modes.find(row.mode) == std::string_view::npos) continue;
        text += fmt::format(" (and {} ({}-row i{}))", row.guard, definition[1].text,
                            names_from(definition[2], 1, definition[2].size(), ""));
      }
      text += "))\n";
    }
  }
  return text;
}

std::string BoundedCheck::model_text(const std::vector<Row>& rows) const { return definitions(rows, false); }

std::string BoundedCheck::pair_script(const std::string& m, const std::string& n) const {
  std::string text = "(push 1)\n";
  Names arrays;
  // Declares copies of some of a method's parameters, and gives their names.
  const auto declare = [&](const std::string& method, std::size_t part, const std::string& prefix) {
    const SExpr& parameters = (*functions_.at(method))[2];
    const auto [arguments, after, results] = layout(method);
    const std::array<std::size_t, 5> cuts{0, arguments, after, results, parameters.size()};
    for (std::size_t p = cuts.at(part); p < cuts.at(part + 1); ++p) {
      const std::string name = prefix + parameters[p][0].text;
      text += fmt::format("(declare-const {} {})", name, print(parameters[p][1], false));
      const SExpr& sort =
          aliases_.contains(parameters[p][1].text) ? *aliases_.at(parameters[p][1].text) : parameters[p][1];
      if (sort.starts_with("Array") && sort[1].is_symbol("Int")) arrays.push_back(name);
      if (parameters[p][1].is_symbol("Int")) text += fmt::format("(assert (in-range {}))", name);
    }
    return names_from(parameters, cuts.at(part), cuts.at(part + 1), prefix);
  };
  const std::string start = declare(m, 0, "s.");
  const std::string m_args = declare(m, 1, "m.");
  const std::string n_args = declare(n, 1, "n.");
  const auto run = [&](const std::string& method, const std::string& from, const std::string& args,
                       const std::string& prefix) {
    const std::string after = declare(method, 2, prefix);
    const std::string results = declare(method, 3, prefix);
    text += fmt::format("(assert ({}{}{}{}{}))\n", method, from, args, after, results);
    return std::pair(after, results);
  };
  const auto [after_m, m_first] = run(m, start, m_args, "a.");
  const auto [after_m_n, n_second] = run(n, after_m, n_args, "b.");
  const auto [after_n, n_first] = run(n, start, n_args, "c.");
  const auto [after_n_m, m_second] = run(m, after_n, m_args, "d.");
  if (functions_.contains("invariant")) {
    const auto component = [](const SExpr& parameter) { return "s." + parameter[0].text + "0"; };
    text += fmt::format("(assert (invariant {}))\n",
                        join((*functions_.at("invariant"))[2].items, " ", component));
  }

  const bool coarse = functions_.contains("same-state");
  const Names one = words(m_first + n_first + (coarse ? "" : after_m_n));
  const Names other = words(m_second + n_second + (coarse ? "" : after_n_m));
  std::string commute = coarse ? fmt::format("(same-state{}{})", after_m_n, after_n_m) : "";
  for (std::size_t i = 0; i < one.size(); ++i) {
    // An unrolled quantifier says nothing about an array outside the range.
    const bool is_array = std::ranges::count(arrays, one[i]) > 0;
    if (!is_array) commute += fmt::format(" (= {} {})", one[i], other[i]);
    for (int x = least_int; is_array && x <= greatest_int; ++x) {
      commute += fmt::format(" (= (select {0} {2}) (select {1} {2}))", one[i], other[i], numeral(x));
    }
  }
  std::string stays;
  for (int i = 0; i < 2 * locations_; ++i) {
    stays += fmt::format(" (= ({0}.{1} {2}{3}{5}) ({0}.{1} {2}{4}{5}))", n,
                         i % 2 == 0 ? "observes" : "modifies", i / 2, start, after_m, n_args);
  }
  const std::string before = conflict_text(m, start + m_args, n, start + n_args, locations_);
  const std::string after = conflict_text(m, start + m_args, n, after_m + n_args, locations_);
  for (const std::string& clause :
       {fmt::format("(or (and {}) {})", commute, before), fmt::format("(or (and {}) {})", commute, after),
        fmt::format("(or (and{}) (and {} {}))", stays, before, after)}) {
    text += fmt::format("(push 1)(assert (not {}))(check-sat)(pop 1)\n", clause);
  }
  return text + "(pop 1)\n";
}

std::string BoundedCheck::script(const std::vector<Row>& rows,
                                 const std::vector<std::pair<std::string, std::string>>& pairs) const {
  std::string text = definitions(rows, true);
  text +=
      fmt::format("(define-fun in-range ((x Int)) Bool (or (<= {} x {})", numeral(least_int), greatest_int);
  for (const auto& [name, definition] : functions_) {
    const SExpr& body = (*definition)[4];
    if (body.kind == SExpr::Kind::Numeral) text += fmt::format(" (<= (- 2) (- x {}) 2)", body.text);
  }
  text += "))\n";
  for (const auto& [m, n] : pairs) text += pair_script(m, n);
  return text;
}

}  // namespace proust::test
