#include "verifier/smt/term/dependence.hpp"

#include <algorithm>
#include <optional>

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::smt {
namespace {

bool is_comparison(Term term) {
  return term.is(Op::Eq) || term.is(Op::Le) || term.is(Op::Lt) || term.is(Op::RealLe) || term.is(Op::RealLt);
}

class DependenceAnalysis {
 public:
  DependenceAnalysis(Term variable, Term formula) : parts_(subterms({formula})), linked_{variable} {
    for (const Term part : parts_) {
      if (part.is(Op::Forall)) inner_.insert(part[0]);
    }
    link_inner_variables();
    dependent_ = dependents(formula, linked_);
    for (const Term linked : linked_) linear_.emplace(linked, Linear{1, zero()});
    if (formula == variable) result_.piecewise = false;
  }

  Dependence run() && {
    for (const Term part : parts_) {
      if (part.is(Op::Forall)) continue;
      if (std::ranges::any_of(part->args, [&](Term a) { return quotients_.contains(a); })) {
        result_.piecewise = classify_quotient_use(part) && result_.piecewise;
      } else if (std::ranges::any_of(part->args, [&](Term a) { return linear_.contains(a); })) {
        result_.piecewise = classify(part) && result_.piecewise;
      }
    }
    result_.linked = linked_;
    return std::move(result_);
  }

 private:
  struct Linear {  // factor * x + rest
    Integer factor;
    Term rest;
  };

  [[nodiscard]] Term zero() const { return linked_.front().store().integer(0); }
  [[nodiscard]] bool is_linked(Term term) const { return std::ranges::count(linked_, term) > 0; }
  [[nodiscard]] bool is_fixed(Term term) const {
    return !dependent_.contains(term) &&
           std::ranges::none_of(term->open, [&](Term variable) { return inner_.contains(variable); });
  }

  // Whether `term` can be a boundary, fixed or moving. Its own uses of the variables are classified apart.
  [[nodiscard]] bool is_boundary(Term term) const {
    const auto known = [&](Term variable) { return !inner_.contains(variable) || is_linked(variable); };
    return !linear_.contains(term) && std::ranges::all_of(term->open, known);
  }
  void record_boundary(Term term) {
    const bool moves = mentions(term, linked_);
    add_once(moves ? result_.moving_boundaries : result_.boundaries, term);
  }

  void link_inner_variables() {
    for (std::size_t known = 0; known != linked_.size();) {
      known = linked_.size();
      for (const Term part : parts_) {
        if (!is_comparison(part)) continue;
        if (is_linked(part[0]) && inner_.contains(part[1])) add_once(linked_, part[1]);
        if (is_linked(part[1]) && inner_.contains(part[0])) add_once(linked_, part[0]);
      }
    }
  }

  [[nodiscard]] std::optional<Linear> as_linear(Term term) const {
    if (const auto found = linear_.find(term); found != linear_.end()) return found->second;
    return is_fixed(term) ? std::optional(Linear{0, term}) : std::nullopt;
  }

  // Records what `user` does with its linear operands; false if that is not understood.
  bool classify(Term user) {
    if (user.is(Op::Select) || user.is(Op::SeqNth) || user.is(Op::Apply)) return classify_lookup(user);
    if (user.is(Op::Div) && linked_.size() == 1 && user[1].is(Op::Literal) && user[1]->number > 0) {
      return quotients_.insert(user).second;
    }
    if (is_comparison(user) && is_linked(user[0]) && is_linked(user[1])) return true;
    if (is_comparison(user) && !user[0].is(SortKind::Int)) {
      const Term other = is_linked(user[0]) ? user[1] : user[0];
      if (is_boundary(other)) record_boundary(other);
      return is_boundary(other);
    }
    for (std::size_t side = 0; side < 2 && is_comparison(user); ++side) {
      if (!is_boundary(user[side])) continue;
      add_boundary(linear_.at(user[1 - side]), {0, user[side]});
      return true;
    }
    const bool arithmetic = user.is(Op::Add) || user.is(Op::Sub) || user.is(Op::Mul) || user.is(Op::Neg);
    if (!is_comparison(user) && !(arithmetic && linked_.size() == 1)) return false;
    const std::optional<Linear> a = user.is(Op::Neg) ? Linear{0, zero()} : as_linear(user[0]);
    const std::optional<Linear> b = as_linear(user->args.back());
    if (!a || !b) return false;
    if (user.is(Op::Mul)) {
      const auto& [scale, scaled] = user[0].is(Op::Literal) ? std::pair(user[0], *b) : std::pair(user[1], *a);
      if (!scale.is(Op::Literal)) return false;
      linear_.emplace(user, Linear{scale->number * scaled.factor, scale * scaled.rest});
    } else if (user.is(Op::Add)) {
      linear_.emplace(user, Linear{a->factor + b->factor, a->rest + b->rest});
    } else if (arithmetic) {
      linear_.emplace(user, Linear{a->factor - b->factor, a->rest - b->rest});
    } else {
      add_boundary(*a, *b);
    }
    return true;
  }

  // A quotient meets a bound where its dividend meets a multiple of the divisor.
  bool classify_quotient_use(Term user) {
    if (!is_comparison(user)) return false;
    const auto [quotient, bound] =
        quotients_.contains(user[0]) ? std::pair(user[0], user[1]) : std::pair(user[1], user[0]);
    if (!is_fixed(bound)) return false;
    for (const Term multiple : {bound, bound + 1})
      add_boundary(linear_.at(quotient[0]), {0, quotient[1] * multiple});
    return true;
  }

  // The floor of the x at which both sides are equal.
  void add_boundary(const Linear& a, const Linear& b) {
    const Integer factor = a.factor - b.factor;
    if (factor == 0) return;
    const Term gap = factor > 0 ? b.rest - a.rest : a.rest - b.rest;
    record_boundary(make(Op::Div, {gap, gap.store().integer(factor.abs())}));
  }

  bool classify_lookup(Term user) {
    if (!user.is(Op::Apply) && !is_fixed(user[0])) return false;
    for (const Term operand : user->args) {
      const auto found = linear_.find(operand);
      if (found == linear_.end()) continue;
      if (found->second.factor != 1) return false;
      result_.lookups.push_back({user, found->second.rest == zero() ? Term() : found->second.rest});
    }
    return true;
  }

  Terms parts_;
  Terms linked_;
  TermSet inner_;
  TermSet dependent_;
  std::unordered_map<Term, Linear> linear_;
  TermSet quotients_;  // A linear term divided by a number.
  Dependence result_;
};

}  // namespace

Dependence dependence_on(Term variable, Term formula) { return DependenceAnalysis(variable, formula).run(); }

}  // namespace proust::smt
