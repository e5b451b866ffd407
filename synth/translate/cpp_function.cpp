#include "synth/translate/cpp_function.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::Term;
using smt::Terms;

// A quantifier, or an application of one. What it holds is computed in a scope of its own.
bool has_loop(Term term) {
  return term.is(Op::Forall) ||
         (term.is(Op::Apply) && std::ranges::any_of(term->args, [](Term arg) { return arg.is(Op::Forall); }));
}

// What the loop of such a term computes.
Terms body_of(Term loop) {
  Terms body = loop->args;
  for (Term& part : body) part = part.is(Op::Forall) ? part[1] : part;
  return body;
}

std::unordered_map<Term, std::size_t> count_uses(const Terms& roots, const smt::TermTest& descend) {
  std::unordered_map<Term, std::size_t> uses;
  for (const Term root : roots) ++uses[root];
  for (const Term term : smt::subterms(roots, descend)) {
    if (!descend(term)) continue;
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

CppFunction::CppFunction(const CppTypes& types, Identifiers scope, std::string op, const Terms& all)
    : Translator(true, op + "::Int"), types_(types), scope_(std::move(scope)), op_(std::move(op)) {
  enter(all);
}

void CppFunction::enter(const Terms& all) {
  uses_ = count_uses(all, std::not_fn(has_loop));
  statements_.clear();
}

void CppFunction::spell(Term term, std::string text) {
  named_[term] = typed(term, std::move(text));
  forget_translations();
}

std::string CppFunction::bind(Term term, std::string_view name) {
  std::string identifier = scope_.claim(name);
  spell(term, identifier);
  return identifier;
}

std::vector<std::string> CppFunction::width_checks(const Terms& inputs) {
  std::vector<std::string> checks;
  for (const Term input : inputs) {
    for (const Term scalar : scalars_of(input)) {
      if (scalar.is(smt::SortKind::BitVec) && scalar->sort->width < 64)
        checks.push_back(fmt::format("{}::Bits<{}>::expect({});", op_, scalar->sort->width, write(scalar)));
      if (scalar.is(smt::SortKind::Int) && types_.wide_ints())
        checks.push_back(fmt::format("{0}::fit_as<{0}::Int>({1});", op_, write(scalar)));
    }
  }
  return checks;
}

void CppFunction::share(const Terms& always, const Terms& perhaps) {
  const auto unnamed = [this](Term term) { return !named_.contains(term); };
  const Terms roots = smt::concat(always, perhaps);
  const auto in_scope = [&](Term term) { return unnamed(term) && !has_loop(term); };
  const Terms parts = smt::subterms(roots, in_scope);
  const smt::TermSet sure = always_evaluated(always, parts);
  std::unordered_map<Term, std::size_t> uses_here = count_uses(roots, in_scope);
  // The operand of a slight term is written as often as that is.
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) {
    if (!is_slight(*part) || (*part)->args.empty()) continue;
    uses_here[(*part)[0]] += uses_here[*part] - 1;
    if (uses_[*part] > 1) ++uses_[(*part)[0]];
  }
  for (const Term part : parts) {
    // Reading a cell at a key that is at hand cannot throw, and is better done once in vain than twice.
    const auto at_hand = [&](Term key) {
      return (!unnamed(key) || key.is(Op::Literal)) && write_fitted(key) == write(key) &&
             !translate(key).deferred;
    };
    if (!unnamed(part) || is_slight(part)) continue;
    if (has_loop(part)) share_across_rounds(body_of(part));
    const bool now = sure.contains(part) ||
                     (part.is(Op::Apply) && is_harmless(part) && std::ranges::all_of(part->args, at_hand));
    if (uses_here[part] > 1 || (now && uses_[part] > 1)) declare(part, !now);
  }
}

void CppFunction::share_across_rounds(const Terms& body) {
  const auto varies = [this](Term term) {
    return std::ranges::any_of(term->open, [this](Term variable) { return !named_.contains(variable); });
  };
  const auto is_work = [this](Term term) { return term.is(Op::Apply) && !named_.contains(term); };
  const Terms parts = smt::subterms(body, varies);
  // A quantifier that is the operand of an application may only be there to bind a variable.
  smt::TermSet operands;
  for (const Term part : parts) {
    if (part.is(Op::Apply)) operands.insert(part->args.begin(), part->args.end());
  }
  for (const Term part : parts) {
    if (varies(part) || named_.contains(part) || !smt::contains(part, is_work)) continue;
    if (part.is(Op::Forall) && operands.contains(part)) continue;
    share({}, {part});
    if (!named_.contains(part)) declare(part, true);
  }
}

// A loop within the term picks names of its own, which must not hide this one.
std::string CppFunction::new_name(Term term, const std::string& otherwise) {
  forget_translations();
  return scope_.claim(hints_.contains(term) ? hints_.at(term) : otherwise);
}

void CppFunction::declare(Term term, bool deferred) {
  const bool is_read = term.is(Op::Apply) && is_harmless(term);
  const std::string name = new_name(term, is_read ? "old " + term->function->name : "term");
  Expression value = translate(term);
  if (value.raw) {
    value.wide = term.is(smt::SortKind::Int);
    value.text = value.wide ? widened(term) : bits(term);
  }
  const std::string type = value.wide           ? op_ + "::Int"
                           : is_wide_bits(term) ? op_ + "::WideWord"
                                                : types_.name(term->sort);
  statements_.push_back(
      deferred ? fmt::format("{}::Once {}([&]() -> {} {{ return {}; }});", op_, name, type, value.text)
               : fmt::format("const {} {} = {};", type, name, value.text));
  named_[term] = {.text = deferred ? name + "()" : name,
                  .wide = value.wide || (term.is(smt::SortKind::Int) && types_.wide_ints()),
                  .bound = value.bound,
                  .deferred = deferred};
  forget_translations();
}

std::string CppFunction::hold(Term term) {
  const Expression value = translate(term);
  if (write_fitted(term) == value.text && !value.deferred &&
      (named_.contains(term) || (term->args.empty() && !term.is(Op::Apply))))
    return value.text;
  std::string name = new_name(term, "value");
  statements_.push_back(fmt::format("const {} {} = {};", types_.name(term->sort), name, write_fitted(term)));
  spell(term, name);
  return name;
}

std::string CppFunction::write_fitted(Term term) {
  const Expression value = translate(term);
  if (term.is(smt::SortKind::BitVec) && value.raw) return bits(term);
  if (!value.wide && !value.raw) return value.text;
  return fmt::format("{0}::fit{1}({2})", op_, types_.wide_ints() ? "_as<" + op_ + "::Int>" : "", value.text);
}

CppFunction::Expression CppFunction::typed(Term term, std::string text) const {
  const bool wide = term.is(smt::SortKind::Int) && types_.wide_ints();
  return {std::move(text), false, wide, Integer::power_of_two(wide ? 64 : 63)};
}

std::optional<CppFunction::Expression> CppFunction::named(Term term) {
  const auto name = named_.find(term);
  return name == named_.end() ? std::nullopt : std::optional(name->second);
}

std::string CppFunction::helper(const std::string& name, const std::string& args) {
  return fmt::format("{}::{}({})", op_, name, args);
}

std::string CppFunction::library(const std::string& name, Term /*term*/, std::string_view /*why*/) {
  return op_ + "::" + name;
}

CppFunction::Expression CppFunction::foreign(Term term) {
  if (is_element(term)) return {helper("element<" + types_.name(term->sort) + ">", term->text)};
  switch (term->op) {
    case Op::Apply:
    case Op::Forall: return typed(term, application(term));
    case Op::Construct:
    case Op::Field:
    case Op::Test: return datatype(term);
    case Op::SeqEmpty: return {types_.name(term->sort) + "()"};
    case Op::SeqLength: return {helper("length", write(term[0])), false, false, Integer::power_of_two(63)};
    case Op::SeqNth: return typed(term, helper("nth", write(term[0]) + ", " + write(term[1])));
    default: refuse(term, "has no C++ form");
  }
}

CppFunction::Expression CppFunction::datatype(Term term) {
  const auto [constructor, position] = term->indices;
  if (term.is(Op::Construct)) {
    const std::string fields = join(term->args, ", ", [this](Term arg) { return write_fitted(arg); });
    const std::string value = types_.construct(term->sort, constructor, fields).value();
    const std::string& type = types_.name(term->sort);
    const bool has_type =
        value.starts_with(type + "(") || value.starts_with(type + "{") || value.starts_with(type + "::");
    return {has_type ? value : fmt::format("{}({})", type, value)};
  }
  const std::string whole = operand(term[0]);
  const std::string test = types_.test(term[0]->sort, constructor, whole).value();
  if (term.is(Op::Test)) return {test, !test.ends_with(".has_value()")};
  const std::string part = types_.field(term[0]->sort, constructor, position, whole).value();
  if (term[0]->sort->constructors.size() == 1) return typed(term, part);
  // SMT-LIB leaves a field of another constructor open, and a proof holds for any choice.
  return typed(term, fmt::format("({} ? {} : {})", test, part, write(zero_of(term->sort))));
}

}  // namespace proust::synth
