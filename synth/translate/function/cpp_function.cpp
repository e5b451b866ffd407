// Which terms of a function get a name, and when they are computed. cpp_operators.cpp writes the terms.
#include "synth/translate/function/cpp_function.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::Term;
using smt::Terms;

std::unordered_map<Term, std::size_t> count_uses(const Terms& roots, const smt::TermTest& descend) {
  std::unordered_map<Term, std::size_t> uses;
  for (const Term root : roots) ++uses[root];
  for (const Term term : smt::subterms(roots, descend)) {
    if (descend && !descend(term)) continue;
    // A field that only some values have is written with a test before it.
    const bool twice = term.is(Op::Field) && term[0]->sort->constructors.size() > 1;
    for (const Term arg : term->args) uses[arg] += twice ? 2 : 1;
  }
  return uses;
}

// The terms that C++ evaluates whenever it evaluates the last of `parts`, or one of `roots`.
smt::TermSet always_evaluated(const Terms& roots, const Terms& parts) {
  smt::TermSet sure(roots.begin(), roots.end());
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
    if (!sure.contains(*part)) continue;
    if (part->is(Op::Ite) || part->is(Op::And) || part->is(Op::Or)) {
      sure.insert((*part)[0]);
    } else {
      sure.insert((*part)->args.begin(), (*part)->args.end());
    }
  }
  return sure;
}

// Whether writing it twice costs no more than a name.
bool is_slight(Term term) {
  if (term.is(Op::Apply)) return false;
  return term->args.empty() || term.is(Op::Not) || term.is(Op::Test) ||
         (term.is(Op::Field) && term[0]->sort->constructors.size() == 1);
}

}  // namespace

CppFunction::CppFunction(const CppTypes& types, Identifiers scope, std::string op, Apply apply,
                         const Terms& all)
    : types_(types),
      scope_(std::move(scope)),
      op_(std::move(op)),
      apply_(std::move(apply)),
      uses_(count_uses(all, nullptr)) {}

Integer CppFunction::bound_of(Term term) {
  return term.is(smt::SortKind::Int) ? Integer::power_of_two(63) : 0;
}

std::string CppFunction::bind(Term term, std::string_view name) {
  std::string identifier = scope_.claim(name);
  spell(term, identifier);
  translated_.clear();
  return identifier;
}

std::vector<std::string> CppFunction::width_checks(const Terms& inputs) {
  std::vector<std::string> checks;
  for (const Term input : inputs) {
    for (const Term scalar : scalars_of(input)) {
      if (scalar.is(smt::SortKind::BitVec) && scalar->sort->width < 64)
        checks.push_back(fmt::format("{}::Bits<{}>::expect({});", op_, scalar->sort->width, write(scalar)));
    }
  }
  return checks;
}

void CppFunction::share(const Terms& always, const Terms& perhaps) {
  const auto unnamed = [this](Term term) { return !named_.contains(term); };
  const Terms roots = smt::concat(always, perhaps);
  const Terms parts = smt::subterms(roots, unnamed);
  const smt::TermSet sure = always_evaluated(always, parts);
  std::unordered_map<Term, std::size_t> uses_here = count_uses(roots, unnamed);
  // The operand of a slight term is written as often as that is.
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
    if (!is_slight(*part) || (*part)->args.empty()) continue;
    uses_here[(*part)[0]] += uses_here[*part] - 1;
    if (uses_[*part] > 1) ++uses_[(*part)[0]];
  }
  for (const Term part : parts) {
    // Reading a cell at a key that is at hand cannot throw, and is better done once in vain than twice.
    const auto at_hand = [&](Term key) {
      return (!unnamed(key) || key.is(Op::Literal)) && !translate(key).wide && !translate(key).deferred;
    };
    const bool now = sure.contains(part) || (part.is(Op::Apply) && std::ranges::all_of(part->args, at_hand));
    if (unnamed(part) && !is_slight(part) && (uses_here[part] > 1 || (now && uses_[part] > 1)))
      declare(part, !now);
  }
}

void CppFunction::declare(Term term, bool deferred) {
  const Expression value = translate(term);
  const std::string type = value.wide ? op_ + "::Int" : types_.name(term->sort);
  const std::string name = scope_.claim(hints_.contains(term) ? hints_.at(term)
                                        : term.is(Op::Apply)  ? "old " + term->function->name
                                                              : "term");
  statements_.push_back(
      deferred ? fmt::format("{}::Once {}([&]() -> {} {{ return {}; }});", op_, name, type, value.text)
               : fmt::format("const {} {} = {};", type, name, value.text));
  named_[term] = {deferred ? name + "()" : name, false, value.wide, value.bound, deferred};
  translated_.clear();
}

std::string CppFunction::hold(Term term) {
  const Expression value = translate(term);
  if (!value.wide && !value.deferred &&
      (named_.contains(term) || (term->args.empty() && !term.is(Op::Apply))))
    return value.text;
  const std::string fitted = write_fitted(term);
  std::string name = bind(term, hints_.contains(term) ? hints_.at(term) : "value");
  statements_.push_back(fmt::format("const {} {} = {};", types_.name(term->sort), name, fitted));
  return name;
}

CppFunction::Expression CppFunction::translate(Term term) {
  constexpr std::size_t longest = 200'000;
  if (const auto name = named_.find(term); name != named_.end()) return name->second;
  if (const auto known = translated_.find(term); known != translated_.end()) return known->second;
  const Expression expression = compose(term);
  if (expression.text.size() > longest) throw NotComputable(excerpt(term) + " is too long when written out");
  return translated_[term] = expression;
}

std::string CppFunction::write_fitted(Term term) {
  const Expression value = translate(term);
  return value.wide ? fmt::format("{}::fit({})", op_, value.text) : value.text;
}

std::string CppFunction::operand(Term term) {
  const Expression value = translate(term);
  return value.compound ? "(" + value.text + ")" : value.text;
}

}  // namespace proust::synth
