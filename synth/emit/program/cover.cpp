#include "synth/emit/program/cover.hpp"

#include <algorithm>
#include <utility>

#include "synth/emit/program/literals.hpp"
#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;

bool is_among(Term term, const Terms& terms) { return std::ranges::count(terms, term) > 0; }

// Whether `part` of `whole` has no variable of a quantifier between the two.
bool is_in_scope(Term part, Term whole) {
  return std::ranges::all_of(part->open, [&](Term variable) { return is_among(variable, whole->open); });
}

// A record is bounded field by field.
Term by_fields(Term variable, Terms& leaves) {
  if (variable->sort->constructors.size() != 1) return leaves.emplace_back(variable);
  Terms fields;
  for (const smt::Field& own : variable->sort->constructors[0].fields)
    fields.push_back(by_fields(variable.store().bound(own.name, own.sort), leaves));
  return construct(variable->sort, 0, fields);
}

Term extreme(const Terms& limits, bool least) {
  Term best = limits.front();
  for (const Term limit : limits) {
    const Term below = lt(collected(limit - best), limit.store().integer(0));
    best = ite(least ? below : !below, limit, best);
  }
  return best;
}

}  // namespace

void Case::require(Term formula) {
  Terms missing = literals_in(formula, formula->open);
  std::erase_if(missing, [this](Term literal) { return is_among(literal, known); });
  known = smt::concat(known, missing);
  Term& innermost = loops.empty() ? guard : loops.back().guard;
  innermost = conjunction(formula.store(), smt::concat(literals_in(innermost, {}), missing));
}

// One branch of the search: the case so far, the variables that are still free, and what must hold.
class Cover::Search {
 public:
  struct Found {
    std::vector<Case> cases;
    std::size_t steps = 0;
  };

  Search(const Cover& cover, Found& found, Case so_far, Terms free, Term formula)
      : cover_(cover),
        store_(formula.store()),
        found_(found),
        case_(std::move(so_far)),
        free_(std::move(free)),
        literals_(literals_in(formula, free_)),
        formula_(conjunction(store_, literals_)) {}

  void run() {
    constexpr std::size_t most_steps = 10'000;
    if (formula_.is_false()) return;
    if (++found_.steps > most_steps)
      throw NotComputable("it has too many cases for its keys; split it into simpler methods");
    if (free_.empty()) return found_.cases.push_back(case_);
    if (by_equation() || by_sort() || by_range() || by_cases() || by_entries() || by_constructor() ||
        is_impossible())
      return;
    case_.endless = free_;
    std::ranges::copy_if(literals_, std::back_inserter(case_.limits), [this](Term t) { return is_open(t); });
    found_.cases.push_back(case_);
  }

 private:
  // The read of a cell whose keys are either known or free variables themselves.
  struct Scan {
    Term read;
    Terms variables{};
    std::vector<std::size_t> positions{};
  };

  [[nodiscard]] bool is_open(Term term) const { return depends_on(term, free_); }

  void go_on(Term formula) const { Search(cover_, found_, case_, free_, formula).run(); }

  // Goes on with `values` for `variables`, within a new loop if there is a `head`.
  void go_on(const Terms& variables, const Terms& values, Term head = {}, const Terms& ensured = {}) const {
    Case next = case_;
    if (!head.is_null()) {
      for (const Term literal : literals_) {
        if (!is_open(literal)) next.require(literal);
      }
      next.loops.push_back({head, store_.boolean(true)});
      next.known = smt::concat(next.known, ensured);
    }
    const smt::Substitution settled(variables, values);
    next.values = settled(next.values);
    Terms rest = free_;
    std::erase_if(rest, [&](Term variable) { return is_among(variable, variables); });
    Search(cover_, found_, std::move(next), std::move(rest), settled(formula_)).run();
  }

  [[nodiscard]] bool by_equation() const {
    for (const Term literal : literals_) {
      for (const Term variable : free_) {
        if (const Term value = value_in(literal, variable); !value.is_null())
          return go_on({variable}, {value}), true;
      }
    }
    return false;
  }

  [[nodiscard]] bool by_sort() const {
    constexpr std::size_t most = 32;
    std::size_t count = 1;
    for (const Term variable : free_)
      count = std::min(count * cardinality(variable->sort, most).value_or(most + 1), most + 1);
    if (count > most) return false;
    for (const smt::Value& value : smt::all_values(free_.front()->sort))
      go_on({free_.front()}, {term_of(value)});
    return true;
  }

  // The limits on one side that need no free variable. In `i < j < n`, that of `j` serves for `i` too.
  Terms limits_of(Term variable, bool upper, Terms& used, bool through_others = true) const {
    Terms limits;
    for (const Term literal : literals_) {
      const std::optional<Limit> limit = limit_in(literal, variable);
      if (!limit || limit->upper != upper) continue;
      if (!is_open(limit->value)) {
        limits.push_back(limit->value);
        used.push_back(literal);
        continue;
      }
      for (const Term other : through_others ? free_ : Terms()) {
        Terms ignored;
        if (factor_of(other, limit->value) != Integer(1)) continue;
        for (const Term own : limits_of(other, upper, ignored, false)) {
          const Term through = smt::Substitution({other}, {own})(limit->value);
          if (!is_open(through)) limits.push_back(through);
        }
      }
    }
    return limits;
  }

  [[nodiscard]] bool by_range() const {
    for (const Term variable : free_) {
      Terms used;
      const Terms lows = limits_of(variable, false, used);
      const Terms highs = limits_of(variable, true, used);
      if (lows.empty() || highs.empty()) continue;
      const auto is_below_a_low = [&](Term high) {
        return std::ranges::any_of(
            lows, [&](Term low) { return lt(collected(high - low), store_.integer(0)).is_true(); });
      };
      if (std::ranges::any_of(highs, is_below_a_low)) return true;
      Terms head{variable, extreme(lows, false), extreme(highs, true)};
      for (const Scan& scan : free_.size() == 1 ? scans() : std::vector<Scan>()) {
        if (head.size() == 3 && unstored(scan).is_false()) head.push_back(scan.read);
      }
      return go_on({variable}, {variable}, cover_.cells_.normal().forms().test(Form::between, head), used),
             true;
    }
    return false;
  }

  // Asks whether an equation or a comparison holds that is buried in a literal.
  [[nodiscard]] bool by_cases() const {
    Terms buried;
    for (const Term literal : literals_) {
      const Term atom = literal.is(Op::Not) ? literal[0] : literal;
      if (is_open(atom)) buried = smt::concat(buried, atom->args);
    }
    const auto may_bound = [this](Term atom) {
      const auto limits = [atom](Term variable) { return limit_in(atom, variable).has_value(); };
      return is_open(atom) && !atom.is(Op::Not) && is_in_scope(atom, formula_) &&
             (gives_a_value(atom, free_) || std::ranges::any_of(free_, limits));
    };
    const Terms parts = smt::subterms(buried, [this](Term part) { return is_open(part); });
    const auto atom = std::ranges::find_if(parts, may_bound);
    if (atom == parts.end()) return false;
    for (const Term answer : {*atom, !*atom}) go_on(answer && assuming(answer, formula_));
    return true;
  }

  [[nodiscard]] std::optional<Scan> scan_of(Term read) const {
    Scan scan{read};
    for (std::size_t at = 0; at < read->args.size(); ++at) {
      if (!is_open(read[at])) continue;
      const auto variable = std::ranges::find_if(free_, [&](Term candidate) {
        const Terms scalars = scalars_of(candidate);
        return at + scalars.size() <= read->args.size() && !is_among(candidate, scan.variables) &&
               std::ranges::equal(scalars, std::span(read->args).subspan(at, scalars.size()));
      });
      if (variable == free_.end()) return std::nullopt;
      scan.variables.push_back(*variable);
      scan.positions.push_back(at);
      at += scalars_of(*variable).size() - 1;
    }
    return scan;
  }

  [[nodiscard]] std::vector<Scan> scans() const {
    std::vector<Scan> all;
    for (const Term part : smt::subterms({formula_}, [this](Term term) { return is_open(term); })) {
      if (!is_open(part) || cover_.cells_.part_read_by(part) == nullptr || !is_in_scope(part, formula_))
        continue;
      if (std::optional<Scan> scan = scan_of(part)) all.push_back(std::move(*scan));
    }
    return all;
  }

  // The formula for the keys at which the scan finds nothing.
  [[nodiscard]] Term unstored(const Scan& scan) const {
    const Term first = cover_.cells_.part_read_by(scan.read)->first;
    return smt::rewrite(smt::Substitution({scan.read}, {first})(formula_), [](Term part) {
      return part.is(Op::Field) && part[0].is(Op::Construct) ? zero_of(part->sort) : part;
    });
  }

  [[nodiscard]] bool by_entries() const {
    const std::vector<Scan> all = scans();
    if (all.empty()) return false;
    const auto decisive =
        std::ranges::find_if(all, [this](const Scan& own) { return unstored(own).is_false(); });
    const Scan& scan = decisive == all.end() ? all.front() : *decisive;
    Terms keys = scan.read->args;
    Terms head(1);
    Terms values;
    for (std::size_t v = 0; v < scan.variables.size(); ++v) {
      const Term variable = scan.variables[v];
      Terms scalars = scalars_of(variable);
      for (Term& scalar : scalars) scalar = scalar == variable ? variable : store_.bound("key", scalar->sort);
      std::ranges::copy(scalars, keys.begin() + static_cast<std::ptrdiff_t>(scan.positions[v]));
      head = smt::concat(head, scalars);
      std::span<const Term> unused = scalars;
      values.push_back(from_scalars(variable->sort, unused));
    }
    head.front() = call(scan.read->function, keys);
    go_on(scan.variables, values, cover_.cells_.normal().forms().test(Form::stored, head));
    go_on(unstored(scan));
    return true;
  }

  // An option may be bounded by what it holds.
  [[nodiscard]] bool by_constructor() const {
    const auto variable = std::ranges::find_if(free_, [this](Term own) {
      const auto is_its_field = [own](Term part) { return part.is(Op::Field) && part[0] == own; };
      return smt::contains(formula_, is_its_field) && !is_split(own->sort) &&
             !smt::contains_itself(own->sort);
    });
    if (variable == free_.end()) return false;
    const smt::Sort sort = (*variable)->sort;
    for (std::size_t c = 0; c < sort->constructors.size(); ++c) {
      Search wider = *this;
      Terms fields;
      for (const smt::Field& own : sort->constructors[c].fields)
        fields.push_back(by_fields(store_.bound(own.name, own.sort), wider.free_));
      wider.go_on({*variable}, {construct(sort, c, fields)});
    }
    return true;
  }

  [[nodiscard]] bool is_impossible() const {
    Terms plain = literals_;
    std::erase_if(plain, [](Term literal) { return literal->quantified; });
    const Term formula = conjunction(store_, plain);
    smt::Substitution constants;
    for (std::size_t v = 0; v < formula->open.size(); ++v)
      constants.bind(formula->open[v], store_.variable(std::to_string(v), formula->open[v]->sort, "any-key"));
    return cover_.prover_.shows(!constants(formula));
  }

  const Cover& cover_;
  smt::TermStore& store_;
  Found& found_;
  Case case_;
  Terms free_;
  Terms literals_;
  Term formula_;
};

std::vector<Case> Cover::cases(const Terms& variables, Term formula) {
  Case whole{formula.store().boolean(true)};
  Terms leaves;
  for (const Term variable : variables) whole.values.push_back(by_fields(variable, leaves));
  Search::Found found;
  Search(*this, found, whole, leaves, smt::Substitution(variables, whole.values)(formula)).run();
  return std::move(found.cases);
}

Term Cover::far_out(const Case& endless, Term term) const {
  const Terms& variables = endless.endless;
  Terms scalars;
  for (const Term variable : variables) scalars = smt::concat(scalars, scalars_of(variable));
  const auto descends = [&](Term variable) {
    return std::ranges::any_of(endless.limits, [&](Term literal) {
      const std::optional<Limit> limit = limit_in(literal, variable);
      return limit && limit->upper;
    });
  };
  const Term far = smt::rewrite(term, [&](Term part) {
    if (!depends_on(part, variables)) return part;
    if (const StatePart* cells = cells_.part_read_by(part))
      return std::ranges::find_first_of(part->args, scalars) == part->args.end() ? part : cells->first;
    if (part.is(Op::Not) || !is_in_scope(part, term)) return part;
    if (gives_a_value(part, variables)) return term.store().boolean(false);
    for (const Term variable : variables) {
      const std::optional<Limit> limit = limit_in(part, variable);
      if (limit && !depends_on(limit->value, variables))
        return term.store().boolean(limit->upper == descends(variable));
    }
    return part;
  });
  return depends_on(far, variables) ? Term() : far;
}

bool Cover::far_out_stands_for_all(const Case& endless) const {
  constexpr std::size_t more_than_memory_holds = std::size_t{1} << 40U;
  const auto is_small = [](Term variable) {
    return cardinality(variable->sort, more_than_memory_holds).has_value();
  };
  const auto holds = [&](Term limit) {
    const Term far = far_out(endless, limit);
    return !far.is_null() && far.is_true();
  };
  return std::ranges::none_of(endless.endless, is_small) && std::ranges::all_of(endless.limits, holds);
}

}  // namespace proust::synth
