#include "verifier/smt/solver/solver.hpp"

#include <fmt/format.h>

#include <utility>

#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/solver/value_reader.hpp"
#include "verifier/smt/solver/weakening.hpp"
#include "verifier/smt/solver/z3_worker.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::smt {

bool is_installed(Backend backend) { return backend == Backend::Z3 || !find_program("cvc5").empty(); }

std::vector<std::string> command_for(Backend backend) {
  if (backend == Backend::Z3) return z3_worker_command();
  const std::string path = find_program("cvc5");
  if (path.empty())
    throw InputError("error: the program cvc5 is not on PATH; install it, or use --solver z3");
  // Newer versions refuse constant arrays without the last option.
  return {path, "--lang=smt2", "--incremental", "--strings-exp", "--arrays-exp"};
}

std::string_view to_string(Backend backend) { return backend == Backend::Z3 ? "z3" : "cvc5"; }

Solver::Solver(Backend backend) : backend_(backend), command_(command_for(backend)) {}

const std::string& Solver::version(Deadline deadline) {
  if (!version_.empty()) return version_;
  if (backend_ == Backend::Z3) return version_ = z3_version();
  version_ = "unknown";
  try {
    const std::string request = fmt::format("(get-info :version)\n{}\n", end_of_request);
    const std::string answer =
        Process(command_).exchange(request, end_of_answer, deadline.within(deadline.remaining() / 8));
    constexpr std::string_view lead = "(:version \"";
    if (answer.starts_with(lead))
      version_ = answer.substr(lead.size(), answer.find('"', lead.size()) - lead.size());
  } catch (const SolverFailure&) {  // The first query will say what is wrong.
  }
  return version_;
}

void Solver::start(Term formula, const Terms& vocabulary, Start mode) {
  const bool shared = mode == Start::Shared;
  if (process_ && reusable_ && shared) {
    pending_ += "(pop 1)\n";
    writer_.forget_symbols();
  } else {
    process_.reset();
    writer_ = {};
    pending_ = "(set-option :produce-models true)\n";
    if (backend_ == Backend::Cvc5 && formula->quantified) pending_ += "(set-option :mbqi true)\n";
    // A fresh process is a second try, so it uses Z3's older arithmetic, which stalls on different queries.
    // That has refuted a satisfiable nonlinear formula, so it is kept from those.
    const auto is_risky = [](Term part) { return is_nonlinear(part) || part.is(SortKind::Real); };
    if (backend_ == Backend::Z3 && !shared && !formula->quantified && !contains(formula, is_risky))
      pending_ += "(set-option :smt.arith.solver 2)\n";
    if (backend_ == Backend::Cvc5) pending_ += "(set-logic ALL)\n";
  }
  reusable_ = shared;
  pending_ += writer_.declare_sorts(concat({formula}, vocabulary));
  if (shared) pending_ += "(push 1)\n";
  declare(vocabulary);
  add(formula);
}

void Solver::declare(const Terms& terms) { pending_ += writer_.declare_symbols(terms); }

void Solver::add(Term formula) {
  declare({formula});
  pending_ += fmt::format("(assert {})\n", writer_.write(formula));
}

std::string Solver::send(const std::string& command, Deadline deadline) {
  try {
    if (deadline.passed()) throw SolverTimeout();
    if (!process_) process_ = std::make_unique<Process>(command_);
    const std::string request =
        fmt::format("{}{}\n{}\n", std::exchange(pending_, {}), command, end_of_request);
    std::string answer = process_->exchange(request, end_of_answer, deadline);
    // A solver goes on after an error, and would then answer a question that was not asked.
    const std::size_t error = ("\n" + answer).find("\n(error");
    if (error == std::string::npos) return answer;
    throw SolverFailure("stopped with " + answer.substr(error, answer.find('\n', error) - error));
  } catch (const SolverFailure&) {
    process_.reset();
    throw;
  }
}

Status Solver::check(Deadline deadline, const Terms& assumptions) {
  for (const Term assumption : assumptions) {
    if (!writer_.knows(assumption.is(Op::Not) ? assumption[0] : assumption)) declare({assumption});
  }
  const auto written = [this](Term assumption) { return writer_.write(assumption); };
  std::string command = assumptions.empty()
                            ? "(check-sat)"
                            : fmt::format("(check-sat-assuming ({}))", join(assumptions, " ", written));
  const bool limited = effort_ > 0 && backend_ == Backend::Z3;
  if (limited) command = fmt::format("(set-option :rlimit {})\n{}\n(set-option :rlimit 0)", effort_, command);
  const std::string answer = send(command, deadline);
  if (answer == "sat\n") return Status::Sat;
  if (answer == "unsat\n") return Status::Unsat;
  const bool unknown = answer == "unknown\n";
  if (unknown && limited) {
    process_.reset();  // An interrupted solver is not trusted again.
    throw OutOfEffort();
  }
  // Z3 says "out of memory" there, and cvc5 "memout".
  if (unknown && send("(get-info :reason-unknown)", deadline).find("mem") == std::string::npos)
    return Status::Unknown;
  process_.reset();
  if (unknown) throw SolverFailure("ran out of memory");
  throw SolverFailure("gave the unexpected answer " + printable(answer.substr(0, answer.find('\n'))));
}

Values Solver::values(const Terms& terms, Deadline deadline, const Values& known) {
  if (terms.empty()) return {};
  const auto written = [this](Term term) { return writer_.write(term); };
  const std::string answer = send(fmt::format("(get-value ({}))", join(terms, " ", written)), deadline);
  Values found = read_values(answer, terms, known);
  if (backend_ == Backend::Z3 && answer.find("\\u") != std::string::npos) {
    for (std::size_t i = 0; i < terms.size(); ++i)
      found[i] = with_exact_strings(terms[i], found[i], deadline);
  }
  return found;
}

// Z3 4.8 writes a backslash as it is, so what reads as an escape may be none. The length tells.
Value Solver::with_exact_strings(Term term, const Value& value, Deadline deadline) {
  if (term.is(SortKind::Datatype)) {
    Values fields = value.fields();
    for (std::size_t f = 0; f < fields.size(); ++f)
      fields[f] = with_exact_strings(field(term, value.constructor(), f), fields[f], deadline);
    return Value::datatype(term->sort, value.constructor(), std::move(fields));
  }
  if (!term.is(SortKind::String)) return value;
  const Integer size = values({make(Op::StrLength, {term})}, deadline).front().number();
  if (size == Integer::from_size(value.text().size())) return value;
  TermStore& store = term.store();
  Terms codes;
  for (Integer at = 0; at < size; at = at + 1)
    codes.push_back(
        make(Op::StrToCode, {make(Op::StrSubstring, {term, store.integer(at), store.integer(1)})}));
  std::u32string text;
  for (const Value& code : values(codes, deadline))
    text += static_cast<char32_t>(code.number().to_int64().value_or(0));
  return Value::string(term->sort, std::move(text));
}

}  // namespace proust::smt
