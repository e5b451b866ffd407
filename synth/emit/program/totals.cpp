#include "synth/emit/program/totals.hpp"

#include <algorithm>

#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;

// Takes a value apart into a cell plus an amount. The two are equal wherever that sum is within the range.
class AmountFinder {
 public:
  AmountFinder(Term cell, Term value, Widths::Range& range)
      : cell_(cell), dependents_(smt::dependents(value, {cell})), range_(range) {}

  // Null if there is none. The value wraps around at `modulus`, unless that is null.
  Term amount(Term value, Term modulus, bool outermost) {
    if (value == cell_) return value.store().integer(0);
    if (!dependents_.contains(value)) return {};
    auto& known = known_[outermost ? value.store().boolean(true) : modulus];
    if (const auto found = known.find(value); found != known.end()) return found->second;
    return known[value] = take_apart(value, modulus, outermost);
  }

 private:
  [[nodiscard]] bool is_free(Term term) const { return !dependents_.contains(term); }

  Term take_apart(Term value, Term modulus, bool outermost) {
    if (value.is(Op::Ite) && is_free(value[0])) {
      const Term first = amount(value[1], modulus, outermost);
      const Term second = amount(value[2], modulus, outermost);
      return first.is_null() || second.is_null() ? Term() : ite(value[0], first, second);
    }
    if (value.is(Op::Mod) && value[1].is(Op::Literal) && value[1]->number > 0 &&
        (outermost || value[1] == modulus)) {
      range_ = {std::max(range_.least, Integer(0)), std::min(range_.most, value[1]->number - 1)};
      return amount(value[0], value[1], false);
    }
    const bool is_sum = (value.is(Op::Add) || value.is(Op::Sub)) && value->args.size() == 2;
    if (!is_sum || !(is_free(value[1]) || (value.is(Op::Add) && is_free(value[0])))) return {};
    const std::size_t own = is_free(value[1]) ? 0 : 1;
    const Term inner = amount(value[own], modulus, false);
    if (inner.is_null()) return {};
    return value.is(Op::Add) ? inner + value[1 - own] : inner - value[1];
  }

  Term cell_;
  smt::TermSet dependents_;
  Widths::Range& range_;
  std::unordered_map<Term, std::unordered_map<Term, Term>> known_;
};

// Whether `low <= high` says only that the cell plus some amount is within an end of `type`, or of a wider
// one.
bool is_a_bound_on_a_sum(Term low, Term high, Term cell, Widths::Range type) {
  const bool from_below = low.is(Op::Literal) && low->number <= type.least;
  const bool from_above = high.is(Op::Literal) && high->number >= type.most;
  const Term sum = from_below ? high : low;
  return (from_below || from_above) && !AmountFinder(cell, sum, type).amount(sum, {}, false).is_null();
}

Terms without_bounds_on_sums(const Terms& fits, Term cell, const Widths::Range& type) {
  smt::Substitution granted;
  for (const Term part : smt::subterms(fits)) {
    if ((part.is(Op::Le) && is_a_bound_on_a_sum(part[0], part[1], cell, type)) ||
        (part.is(Op::Lt) && is_a_bound_on_a_sum(part[1], part[0], cell, type)))
      granted.bind(part, cell.store().boolean(part.is(Op::Le)));
  }
  return granted(fits);
}

bool is_used_elsewhere(const Assignment& own, Terms terms, const std::vector<Assignment>& assignments) {
  terms.push_back(own.guard);
  for (const Assignment& other : assignments) {
    if (&other != &own) terms = smt::concat(smt::concat(terms, {other.cell}), terms_of(other));
  }
  return std::ranges::count(smt::subterms(terms), own.cell) > 0;
}

}  // namespace

void offer_additions(Terms& fits, const Terms& results, std::vector<Assignment>& assignments, Lowering& lower,
                     std::vector<Total>& totals) {
  for (Assignment& own : assignments) {
    if (!own.cell->args.empty() || !own.cell.is(smt::SortKind::Int) || !own.loops.empty()) continue;
    const Widths::Range type = lower.widths.range_of_int(own.place);
    const Terms other_fits = without_bounds_on_sums(fits, own.cell, type);
    if (is_used_elsewhere(own, smt::concat(results, other_fits), assignments)) continue;
    const auto known = std::ranges::find(totals, own.cell, &Total::cell);
    Total total = known == totals.end() ? Total{own.cell, type} : *known;
    const Term value = form_of(own.value) == Form::checked ? own.value[1] : own.value;
    const Term amount = AmountFinder(own.cell, value, total.range).amount(value, {}, true);
    if (amount.is_null()) continue;
    (known == totals.end() ? totals.emplace_back() : *known) = total;
    fits = other_fits;
    const auto number = std::ranges::find(totals, own.cell, &Total::cell) - totals.begin();
    own.guard =
        own.guard && !lower.cells.normal().forms().test(Form::added, {value.store().integer(number), amount});
  }
}

}  // namespace proust::synth
