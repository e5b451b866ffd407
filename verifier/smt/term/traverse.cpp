#include "verifier/smt/term/traverse.hpp"

#include <algorithm>

#include "verifier/smt/term/build.hpp"

namespace proust::smt {
namespace {

// `replace` gives a term's replacement outright, or null to have it rebuilt and passed to `change`.
template <class Replace, class Change>
Terms map_terms(const Terms& roots, Replace replace, const Change& change) {
  std::unordered_map<Term, Term> mapped;
  for (const Term term : subterms(roots, [&](Term part) { return replace(part).is_null(); })) {
    Term result = replace(term);
    if (result.is_null()) {
      Terms args = term->args;
      for (Term& arg : args) arg = mapped.at(arg);
      result = change(rebuild(term, std::move(args)));
    }
    mapped.emplace(term, result);
  }
  Terms results = roots;
  for (Term& root : results) root = mapped.at(root);
  return results;
}

}  // namespace

Terms subterms(const Terms& roots, const TermTest& descend) {
  Terms order;
  TermSet seen;
  std::vector<std::pair<Term, std::size_t>> path;
  const auto enter = [&](Term term) {
    if (!seen.insert(term).second) return;
    path.emplace_back(term, !descend || descend(term) ? 0 : term->args.size());
  };
  for (const Term root : roots) {
    for (enter(root); !path.empty();) {
      auto& [term, next] = path.back();
      if (next < term->args.size()) {
        enter(term[next++]);
      } else {
        order.push_back(term);
        path.pop_back();
      }
    }
  }
  return order;
}

bool contains(Term term, const TermTest& wanted) { return std::ranges::any_of(subterms({term}), wanted); }

bool mentions(Term term, const Terms& leaves) {
  return contains(term, [&](Term part) { return std::ranges::count(leaves, part) > 0; });
}

TermSet dependents(Term term, const Terms& leaves) {
  TermSet found(leaves.begin(), leaves.end());
  for (const Term part : subterms({term})) {
    if (std::ranges::any_of(part->args, [&](Term arg) { return found.contains(arg); })) found.insert(part);
  }
  return found;
}

Terms variables(Term term) {
  Terms found = subterms({term});
  std::erase_if(found, [](Term part) { return !part.is(Op::Variable); });
  return found;
}

std::vector<Sort> declared_sorts(const Terms& terms) {
  std::unordered_set<Sort> seen;
  std::vector<Sort> found;
  for (const Term part : subterms(terms)) {
    if (seen.contains(part->sort)) continue;
    for (const Sort sort : reachable_sorts(part->sort)) {
      if (seen.insert(sort).second && sort->kind == SortKind::Uninterpreted) found.push_back(sort);
    }
  }
  return found;
}

bool has_sort(Term term, const std::function<bool(Sort)>& wanted) {
  std::unordered_set<Sort> seen;
  const auto is_new_and_wanted = [&](Sort sort) { return seen.insert(sort).second && wanted(sort); };
  return contains(term, [&](Term part) {
    return !seen.contains(part->sort) && std::ranges::any_of(reachable_sorts(part->sort), is_new_and_wanted);
  });
}

Terms conjuncts(Term formula) {
  const auto is_and = [](Term part) { return part.is(Op::And); };
  Terms found = subterms({formula}, is_and);
  std::erase_if(found, is_and);
  return found;
}

Term rewrite(Term term, const std::function<Term(Term)>& change) {
  const auto none = [](Term) { return Term(); };
  return map_terms({term}, none, change).front();
}

Substitution& Substitution::bind(Term from, Term to) {
  if (from->sort != to->sort) throw std::logic_error("a substitution must keep sorts");
  if (from != to) replacements_.insert_or_assign(from, to);
  return *this;
}

Substitution& Substitution::bind(const Terms& from, const Terms& to) {
  if (from.size() != to.size()) throw std::logic_error("a substitution needs one value for each variable");
  for (std::size_t i = 0; i < from.size(); ++i) bind(from[i], to[i]);
  return *this;
}

Term Substitution::operator()(Term term) const { return (*this)(Terms{term}).front(); }

Terms Substitution::operator()(const Terms& terms) const {
  if (replacements_.empty()) return terms;
  const auto replace = [this](Term term) {
    const auto found = replacements_.find(term);
    return found == replacements_.end() ? Term() : found->second;
  };
  return map_terms(terms, replace, std::identity());
}

Term instantiate(Term quantifier, Term value) {
  const Term variable = quantifier[0];
  // An inlined function may bind the same variable again further in; there it is not open.
  const auto replace = [&](Term term) {
    if (term == variable) return value;
    return std::ranges::count(term->open, variable) == 0 ? term : Term();
  };
  return map_terms({quantifier[1]}, replace, std::identity()).front();
}

Terms copies(const Terms& originals, const std::string& scope) {
  Terms result = originals;
  for (Term& term : result) term = term.store().variable(term->text, term->sort, scope);
  return result;
}

std::vector<Sort> sorts_of(const Terms& terms) {
  std::vector<Sort> sorts;
  sorts.reserve(terms.size());
  for (const Term term : terms) sorts.push_back(term->sort);
  return sorts;
}

Terms concat(Terms first, const Terms& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

void add_once(Terms& terms, Term term) {
  if (std::ranges::count(terms, term) == 0) terms.push_back(term);
}

}  // namespace proust::smt
