#include "synth/emit/table/decompose.hpp"

#include <fmt/format.h>

#include "verifier/base/error.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/dependence.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

using smt::Op;

constexpr std::size_t max_rows_per_function = 256;

// Where `guard` holds, the locations from `first` to `last`. A null end is open.
struct Run {
  Term guard;
  Term first{};
  Term last{};
};
using Runs = std::vector<Run>;

class Decomposer {
 public:
  Decomposer(Term location, Term function)
      : location_(location), varying_(smt::dependents(function, {location})) {}

  // Nothing if the formula is not a short union of runs.
  std::optional<Runs> runs(Term formula, bool truth) {
    if (++steps_ > max_rows_per_function * 100) return std::nullopt;
    if (!varying_.contains(formula)) {
      const Term guard = truth ? formula : !formula;
      return guard.is_false() ? Runs() : Runs{{guard}};
    }
    if (formula.is(Op::Not)) return runs(formula[0], !truth);
    if (formula.is(Op::Ite)) {
      return unite(intersect(runs(formula[0], true), runs(formula[1], truth)),
                   intersect(runs(formula[0], false), runs(formula[2], truth)));
    }
    if (formula.is(Op::Eq) && formula[0].is(smt::SortKind::Bool)) {
      return unite(intersect(runs(formula[0], true), runs(formula[1], truth)),
                   intersect(runs(formula[0], false), runs(formula[1], !truth)));
    }
    if (!formula.is(Op::And) && !formula.is(Op::Or)) return comparison_runs(formula, truth);
    std::optional<Runs> result = runs(formula[0], truth);
    for (const Term part : std::span(formula->args).subspan(1)) {
      result = formula.is(Op::And) == truth ? intersect(result, runs(part, truth))
                                            : unite(result, runs(part, truth));
    }
    return result;
  }

 private:
  static std::optional<Runs> unite(std::optional<Runs> a, const std::optional<Runs>& b) {
    if (!a || !b || a->size() + b->size() > max_rows_per_function) return std::nullopt;
    a->insert(a->end(), b->begin(), b->end());
    return a;
  }

  static Run overlap(const Run& a, const Run& b) {
    const auto is_point = [](const Run& run) { return !run.first.is_null() && run.first == run.last; };
    if (!is_point(a) && is_point(b)) return overlap(b, a);
    Run both{a.guard && b.guard, a.first, a.last};
    if (is_point(a)) {
      if (!b.first.is_null()) both.guard = both.guard && le(b.first, a.first);
      if (!b.last.is_null()) both.guard = both.guard && le(a.first, b.last);
      return both;
    }
    if (!b.first.is_null())
      both.first = a.first.is_null() ? b.first : ite(lt(a.first, b.first), b.first, a.first);
    if (!b.last.is_null()) both.last = a.last.is_null() ? b.last : ite(lt(a.last, b.last), a.last, b.last);
    return both;
  }

  static std::optional<Runs> intersect(const std::optional<Runs>& a, const std::optional<Runs>& b) {
    if (!a || !b || a->size() * b->size() > max_rows_per_function) return std::nullopt;
    Runs result;
    for (const Run& x : *a) {
      for (const Run& y : *b) result.push_back(overlap(x, y));
    }
    return result;
  }

  [[nodiscard]] std::optional<Runs> comparison_runs(Term atom, bool truth) const {
    const smt::Dependence dependence = smt::dependence_on(location_, atom);
    const bool compares = atom.is(Op::Eq) || atom.is(Op::Lt) || atom.is(Op::Le);
    if (!compares || !dependence.exact() || !dependence.lookups.empty()) return std::nullopt;
    const bool on_left = atom[0] == location_ && !varying_.contains(atom[1]);
    const Term always = atom.store().boolean(true);
    if (on_left || (atom[1] == location_ && !varying_.contains(atom[0]))) {
      const Term other = atom[on_left ? 1 : 0];
      if (atom.is(Op::Eq))
        return truth ? Runs{{always, other, other}} : Runs{{always, {}, other - 1}, {always, other + 1, {}}};
      const Integer gap = atom.is(Op::Lt) == truth ? 1 : 0;
      return on_left == truth ? Runs{{always, {}, other - gap}} : Runs{{always, other + gap, {}}};
    }
    // The location is offset or scaled: the atom is constant below its one boundary, at it, and above it.
    if (dependence.boundaries.size() != 1) return std::nullopt;
    const Term boundary = dependence.boundaries.front();
    const auto at = [&](Term point) { return smt::Substitution({location_}, {point})(truth ? atom : !atom); };
    return Runs{{at(boundary - 1), {}, boundary - 1},
                {at(boundary), boundary, boundary},
                {at(boundary + 1), boundary + 1, {}}};
  }

  Term location_;
  smt::TermSet varying_;
  std::size_t steps_ = 0;
};

}  // namespace

std::vector<Row> rows_of(const verify::Model& model, const verify::Table& table) {
  smt::TermStore& store = *model.store;
  std::vector<Row> rows;
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    for (const verify::Mode mode : verify::all_modes) {
      const Term function = table.methods[m][mode];
      std::optional<Runs> runs = Decomposer(model.location, function).runs(function, true);
      if (!runs && table.locations > static_cast<std::int64_t>(max_rows_per_function)) {
        throw InputError(fmt::format(
            "{}: error: cannot export {}.{} as rows: with more than {} locations, it may only compare "
            "the location with other terms",
            model.source->name(), model.methods[m].name, to_string(mode), max_rows_per_function));
      }
      if (!runs) {
        runs.emplace();
        for (std::int64_t i = 0; i < table.locations; ++i) {
          const Term point = store.integer(i);
          runs->push_back({smt::Substitution({model.location}, {point})(function), point, point});
        }
      }
      for (const Run& run : *runs) {
        if (run.guard.is_false()) continue;
        rows.push_back({m, mode, run.guard, run.first.is_null() ? store.integer(0) : run.first,
                        run.last.is_null() ? store.integer(table.locations - 1) : run.last});
      }
    }
  }
  return rows;
}

}  // namespace proust::synth
