#include "verifier/audit/questions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>
#include <utility>

namespace proust::audit {
namespace {

using Formula = std::string;
using Formulas = std::vector<Formula>;
/// The constant that stands for each component, argument or result, by its name in the model.
using Binding = std::map<std::string, std::string>;

Formula joined(std::string_view connective, std::string_view neutral, Formulas parts, std::string_view gap) {
  std::erase(parts, neutral);
  if (parts.size() < 2) return parts.empty() ? Formula(neutral) : parts.front();
  return fmt::format("({} {})", connective, fmt::join(parts, gap));
}
Formula all(Formulas parts) { return joined("and", "true", std::move(parts), " "); }
Formula any(Formulas parts) { return joined("or", "false", std::move(parts), " "); }
Formula negated(const Formula& formula) { return "(not " + formula + ")"; }

Formula equal(const Binding& a, const Binding& b) {
  Formulas parts;
  for (const auto& [name, constant] : a) {
    if (constant != b.at(name)) parts.push_back(fmt::format("(= {} {})", constant, b.at(name)));
  }
  return all(parts);
}

Binding merged(Binding a, const Binding& b) {
  a.insert(b.begin(), b.end());
  return a;
}

// A state as the parameters of a relation name it: `c0` before the call, and `c1` after it.
Binding timed(const Binding& state, char digit) {
  Binding named;
  for (const auto& [component, constant] : state) named.emplace(component + digit, constant);
  return named;
}

struct Run {
  Formula holds;
  Binding state;  // After the call.
  Binding results;
  std::string outputs;  // The new constants, as a quantifier would list them.
};

// Gathers the declarations of one question.
class Writer {
 public:
  explicit Writer(const Subject& subject) : subject_(subject) {}

  [[nodiscard]] bool defines(const std::string& name) const {
    return subject_.outline.definitions.contains(name);
  }

  Binding state(const std::string& label) {
    Binding state;
    for (const std::string& method : subject_.methods) {
      for (const Parameter& parameter : parameters(method)) {
        const std::string component = component_of(parameter, '0');
        if (!component.empty() && !state.contains(component))
          state.emplace(component, declare(label, {component, parameter.sort}));
      }
    }
    return state;
  }

  Binding arguments(const std::string& method, const std::string& label) {
    Binding args;
    for (const Parameter& parameter : parameters(method)) {
      if (!component_of(parameter, '1').empty()) break;
      if (component_of(parameter, '0').empty()) args.emplace(parameter.name, declare(label, parameter));
    }
    return args;
  }

  // A component that the method leaves out stays as it is.
  Run run(const std::string& method, const Binding& before, const Binding& args, const std::string& label) {
    Run run{{}, before, {}, {}};
    Binding actual = merged(timed(before, '0'), args);
    for (const Parameter& parameter : parameters(method)) {
      if (actual.contains(parameter.name)) continue;
      const std::string component = component_of(parameter, '1');
      const std::string constant = actual[parameter.name] = declare(label, parameter);
      (component.empty() ? run.results[parameter.name] : run.state[component]) = constant;
      run.outputs += fmt::format("({} {})", constant, parameter.sort);
    }
    run.holds = applied(method, actual);
    return run;
  }

  [[nodiscard]] Formula applied(const std::string& function, const Binding& actual) const {
    std::string operands;
    for (const Parameter& parameter : parameters(function)) operands += " " + actual.at(parameter.name);
    const std::string& symbol = subject_.outline.definitions.at(function).symbol;
    return operands.empty() ? symbol : fmt::format("({}{})", symbol, operands);
  }

  [[nodiscard]] Formula valid(const Binding& state) const {
    return subject_.with_invariant && defines("invariant") ? applied("invariant", state) : "true";
  }

  [[nodiscard]] Formula same(const Binding& a, const Binding& b) const {
    return defines("same-state") ? applied("same-state", merged(timed(a, '0'), timed(b, '1'))) : equal(a, b);
  }

  // That the call runs, if its footprint needs the results.
  [[nodiscard]] Formula results_known(const std::string& method, const Run& run) const {
    for (const char* mode : {".rd", ".wr", ".up"}) {
      if (!defines(method + mode)) continue;
      for (const Parameter& parameter : std::span(parameters(method + mode)).subspan(1)) {
        if (run.results.contains(parameter.name) && !run.state.contains(parameter.name)) return run.holds;
      }
    }
    return "true";
  }

  // Defines which locations the call observes and modifies, and returns `label` to name them by.
  // `run` is that call's. A component hides a result of its name.
  std::string footprint(const std::string& method, const Binding& state, const Binding& args, const Run& run,
                        const std::string& label) {
    const Binding actual = merged(merged(state, args), run.results);
    const auto row = [&](const char* mode) -> Formula {
      const std::string function = method + mode;
      if (!defines(function)) return "false";
      return applied(function, merged({{parameters(function).front().name, "|i:|"}}, actual));
    };
    for (const auto& [use, mode] : {std::pair("observes", ".rd"), std::pair("modifies", ".up")})
      text_ += fmt::format("(define-fun |{} {}| ((|i:| Int)) Bool {})\n", label, use,
                           any({row(mode), row(".wr")}));
    return label;
  }

  [[nodiscard]] Formula conflict(const std::string& a, const std::string& b) const {
    return somewhere(fmt::format(
        "(or (and (|{0} modifies| i) (|{1} observes| i)) (and (|{0} observes| i) (|{1} modifies| i)))", a,
        b));
  }

  [[nodiscard]] Formula differ(const std::string& a, const std::string& b) const {
    return somewhere(fmt::format(
        "(or (xor (|{0} observes| i) (|{1} observes| i)) (xor (|{0} modifies| i) (|{1} modifies| i)))", a,
        b));
  }

  [[nodiscard]] Question ask(std::string name, std::string claim, Formulas parts) const {
    return {std::move(name), std::move(claim),
            fmt::format("{}(assert\n  {})\n", text_, joined("and", "true", std::move(parts), "\n       "))};
  }

 private:
  [[nodiscard]] const std::vector<Parameter>& parameters(const std::string& function) const {
    return subject_.outline.definitions.at(function).parameters;
  }

  // Empty unless the parameter is a component's name and then `digit`.
  [[nodiscard]] std::string component_of(const Parameter& parameter, char digit) const {
    if (!parameter.name.ends_with(digit)) return {};
    const std::string stem = parameter.name.substr(0, parameter.name.size() - 1);
    return std::ranges::count(subject_.components, stem) > 0 ? stem : std::string();
  }

  std::string declare(const std::string& label, const Parameter& parameter) {
    std::string constant = fmt::format("|{}: {}|", label, parameter.name);
    text_ += fmt::format("(declare-const {} {})\n", constant, parameter.sort);
    return constant;
  }

  [[nodiscard]] Formula somewhere(const Formula& at_i) const {
    return fmt::format("(exists ((i Int)) (and (<= 0 i) (< i {}) {}))", subject_.locations, at_i);
  }

  const Subject& subject_;
  std::string text_;
};

// The quantifier's variables hide the constants of their names.
Formula no_outcome(const Run& run) { return fmt::format("(not (exists ({}) {}))", run.outputs, run.holds); }

void add_state_questions(const Subject& subject, std::vector<Question>& questions) {
  Writer write(subject);
  const Binding a = write.state("a");
  questions
      .emplace_back(
          write.ask("invariant", "the assertions and the invariant are satisfiable", {write.valid(a)}))
      .holds_if_sat = true;
  if (write.defines("initial") && write.valid(a) != "true") {
    questions.push_back(write.ask("initial.invariant", "the invariant holds initially",
                                  {write.applied("initial", a), negated(write.valid(a))}));
  }
  if (!write.defines("same-state")) return;
  const Binding b = write.state("b");
  const Binding c = write.state("c");
  const Formula related = all({write.valid(a), write.valid(b), write.same(a, b)});
  const auto add = [&](const std::string& property, const Formulas& parts) {
    questions.push_back(write.ask("same-state." + property, "'same-state' is " + property, parts));
  };
  add("reflexive", {write.valid(a), negated(write.same(a, a))});
  add("symmetric", {related, negated(write.same(b, a))});
  add("transitive", {related, write.valid(c), write.same(b, c), negated(write.same(a, c))});
}

void add_method_questions(const Subject& subject, const std::string& method,
                          std::vector<Question>& questions) {
  Writer write(subject);
  const auto add = [&](const char* name, const char* claim, const Formulas& parts) {
    questions.push_back(
        write.ask(fmt::format("{}.{}", method, name), fmt::format("'{}' {}", method, claim), parts));
  };
  const Binding start = write.state("state");
  const Binding args = write.arguments(method, "call");
  const Formula valid = write.valid(start);
  const Run run = write.run(method, start, args, "after");
  add("total", "is total", {valid, no_outcome(run)});
  if (valid != "true")
    add("invariant", "keeps the invariant", {valid, run.holds, negated(write.valid(run.state))});
  const auto ends_elsewhere = [&](const Run& other) {
    return all({run.holds, other.holds,
                negated(all({equal(run.results, other.results), write.same(run.state, other.state)}))});
  };
  add("deterministic", "is deterministic", {valid, ends_elsewhere(write.run(method, start, args, "again"))});

  if (write.defines("same-state")) {
    const Binding twin = write.state("twin");
    const Formula equated = all({valid, write.valid(twin), write.same(start, twin)});
    const Run twin_run = write.run(method, twin, args, "after twin");
    add("same-state", "respects 'same-state'", {equated, ends_elsewhere(twin_run)});
    const std::string own = write.footprint(method, start, args, run, "in state");
    add("footprint", "has a footprint that respects 'same-state'",
        {equated, write.results_known(method, run), write.results_known(method, twin_run),
         write.differ(own, write.footprint(method, twin, args, twin_run, "in twin"))});
  }

  const std::string inverse = method + ".undo";
  if (!write.defines(inverse) || std::ranges::count(subject.methods, inverse) > 0) return;
  // Other calls may come and go before the inverse runs, and they restore the state only up to `same-state`.
  const Binding later = write.state("later");
  const Formula ran = all({valid, run.holds, write.same(run.state, later), write.valid(later)});
  const Run undo = write.run(inverse, later, merged(args, run.results), "undone");
  add("undo.total", "has an inverse that is total", {ran, no_outcome(undo)});
  add("undo.restores", "is undone by its inverse",
      {ran, undo.holds, negated(all({write.same(start, undo.state), write.valid(undo.state)}))});
}

}  // namespace

std::vector<Question> questions_about_model(const Subject& subject) {
  std::vector<Question> questions;
  add_state_questions(subject, questions);
  for (const std::string& method : subject.methods) add_method_questions(subject, method, questions);
  return questions;
}

std::array<Question, 3> questions_about_pair(const Subject& subject, const std::string& m,
                                             const std::string& n) {
  Writer write(subject);
  const Binding start = write.state("state");
  const Binding m_args = write.arguments(m, "m");
  const Binding n_args = write.arguments(n, "n");
  const Run m_first = write.run(m, start, m_args, "after m");
  const Run n_second = write.run(n, m_first.state, n_args, "after m n");
  const Run n_first = write.run(n, start, n_args, "after n");
  const Run m_second = write.run(m, n_first.state, m_args, "after n m");
  const Formula commute =
      all({equal(m_first.results, m_second.results), equal(n_first.results, n_second.results),
           write.same(n_second.state, m_second.state)});
  const std::string of_m = write.footprint(m, start, m_args, m_first, "m");
  const std::string of_n = write.footprint(n, start, n_args, n_first, "n");
  const std::string of_n_later = write.footprint(n, m_first.state, n_args, n_second, "n after m");

  const auto clause = [&](const char* name, const Formulas& premises, const Formula& conclusion) {
    Formulas parts{write.valid(start), m_first.holds};
    parts.insert(parts.end(), premises.begin(), premises.end());
    parts.push_back(negated(conclusion));
    return write.ask(fmt::format("{}.{}.{}", m, n, name),
                     fmt::format("the {} clause holds for {} against {}", name, m, n), parts);
  };
  const Formulas do_not_commute{n_second.holds, n_first.holds, m_second.holds, negated(commute)};
  const Formula now = write.conflict(of_m, of_n);
  const Formula later = write.conflict(of_m, of_n_later);
  return {clause("same-state", do_not_commute, now), clause("sequential", do_not_commute, later),
          clause("stable",
                 {write.results_known(n, n_first), write.results_known(n, n_second),
                  write.differ(of_n, of_n_later)},
                 all({now, later}))};
}

std::string script_of(const Subject& subject, const Question& question) {
  return fmt::format(
      "(set-logic ALL)\n{}\n\n; The model ends here.\n{}{}(check-sat)\n", subject.outline.text,
      subject.outline.declares_locations ? fmt::format("(assert (= M {}))\n", subject.locations) : "",
      question.text);
}

}  // namespace proust::audit
