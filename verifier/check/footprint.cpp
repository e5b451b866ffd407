#include "verifier/check/footprint.hpp"

#include <algorithm>

#include "verifier/term/build.hpp"
#include "verifier/term/dependence.hpp"
#include "verifier/term/traverse.hpp"

namespace proust::verify {
namespace {

constexpr std::int64_t max_expanded_locations = 1024;
constexpr std::int64_t max_listed_locations = std::int64_t{1} << 22;

}  // namespace

bool conflict(const Accesses& a, const Accesses& b) {
  return std::ranges::any_of(a, [&b](const Access& x) {
    return std::ranges::any_of(b, [&x](const Access& y) {
      return x.first <= y.last && y.first <= x.last &&
             ((modifies(x.mode) && observes(y.mode)) || (observes(x.mode) && modifies(y.mode)));
    });
  });
}

Footprint::Footprint(const Model& model, const Table& table, std::size_t method, const Terms& state,
                     const Terms& args)
    : location_(model.location), locations_(table.locations) {
  const LocationFunctions& functions = table.methods[method];
  const Terms bound =
      smt::Substitution(model.state, state)
          .bind(model.methods[method].args, args)(
              Terms{functions[Mode::rd] || functions[Mode::wr], functions[Mode::up] || functions[Mode::wr]});
  observes_ = bound[0];
  modifies_ = bound[1];
}

Term Footprint::conflicts_with(const Footprint& other) const {
  return somewhere((modifies_ && other.observes_) || (observes_ && other.modifies_));
}

Term Footprint::differs_from(const Footprint& other) const {
  return somewhere(!eq(observes_, other.observes_) || !eq(modifies_, other.modifies_));
}

// Terms among which is the first location of every run over which `condition` keeps its truth.
std::optional<Terms> Footprint::run_starts(Term condition) const {
  const smt::Dependence dependence = smt::dependence_on(location_, condition);
  if (!dependence.exact || !dependence.lookups.empty() || dependence.linked_variables > 1)
    return std::nullopt;
  Terms starts{location_.store().integer(0)};
  for (const Term boundary : dependence.boundaries) {
    smt::add_once(starts, boundary);
    smt::add_once(starts, boundary + 1);
  }
  return starts;
}

Term Footprint::somewhere(Term condition) const {
  smt::TermStore& store = location_.store();
  const auto at = [&](Term point) {
    return between(0, point, locations_ - 1) && smt::Substitution({location_}, {point})(condition);
  };
  std::optional<Terms> points = run_starts(condition);
  if (!points && locations_ > max_expanded_locations) {
    const Term any = store.bound("i", store.int_sort());
    return smt::exists({any}, at(any));
  }
  if (!points || std::ssize(*points) > locations_) {
    points.emplace();
    for (std::int64_t i = 0; i < locations_; ++i) points->push_back(store.integer(i));
  }
  Terms cases;
  for (const Term point : *points) cases.push_back(at(point));
  return disjunction(store, cases);
}

Accesses Footprint::evaluate(smt::Interpretation values) const { return AccessLister(*this)(values); }

AccessLister::AccessLister(const Footprint& footprint) : footprint_(footprint) {
  const std::optional<Terms> observing = footprint.run_starts(footprint.observes_);
  const std::optional<Terms> modifying = footprint.run_starts(footprint.modifies_);
  if (observing && modifying) run_starts_ = smt::concat(*observing, *modifying);
}

Accesses AccessLister::operator()(smt::Interpretation& values) {
  const std::int64_t locations = footprint_.locations_;
  std::vector<std::int64_t> starts{locations};
  if (run_starts_) {
    for (const smt::Value& start : evaluator_(*run_starts_, values)) {
      if (start.number() >= 0 && start.number() < locations) starts.push_back(*start.number().to_int64());
    }
  } else if (locations <= max_listed_locations) {
    for (std::int64_t i = 0; i < locations; ++i) starts.push_back(i);
  } else {
    throw smt::NotEvaluable("there are too many locations to list");
  }
  std::ranges::sort(starts);
  starts.erase(std::unique(starts.begin(), starts.end()), starts.end());

  Accesses accesses;
  for (std::size_t run = 0; run + 1 < starts.size(); ++run) {
    values.set(footprint_.location_, {footprint_.location_->sort, starts[run]});
    const smt::Values use = evaluator_({footprint_.observes_, footprint_.modifies_}, values);
    if (!use[0].truth() && !use[1].truth()) continue;
    const Mode mode = !use[1].truth() ? Mode::rd : use[0].truth() ? Mode::wr : Mode::up;
    if (accesses.empty() || accesses.back().mode != mode || accesses.back().last + 1 != starts[run]) {
      accesses.push_back({starts[run], starts[run], mode});
    }
    accesses.back().last = starts[run + 1] - 1;
  }
  return accesses;
}

}  // namespace proust::verify
