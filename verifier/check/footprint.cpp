#include "verifier/check/footprint.hpp"

#include <algorithm>

#include <fmt/format.h>
#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/test_points.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

constexpr std::int64_t max_expanded_locations = 1024;
constexpr std::int64_t max_listed_locations = std::int64_t{1} << 22;
constexpr std::int64_t max_quickly_listed_locations = std::int64_t{1} << 14;

// Terms that include the start of every run of values, from 0 up, over which `condition` keeps its truth.
std::optional<Terms> starts_of_runs(Term variable, Term condition) {
  std::optional<Terms> boundaries = smt::boundaries_of(variable, condition);
  if (!boundaries) boundaries = smt::support_of(variable, condition);
  if (!boundaries) return std::nullopt;
  Terms starts{variable.store().integer(0)};
  for (const Term boundary : *boundaries) {
    smt::add_once(starts, boundary);
    smt::add_once(starts, boundary + 1);
  }
  return starts;
}

}  // namespace

bool conflict(const Accesses& a, const Accesses& b) {
  for (auto x = a.begin(), y = b.begin(); x != a.end() && y != b.end(); ++(x->last < y->last ? x : y)) {
    const bool overlap = x->first <= y->last && y->first <= x->last;
    if (overlap && ((modifies(x->mode) && observes(y->mode)) || (observes(x->mode) && modifies(y->mode))))
      return true;
  }
  return false;
}

Footprint::Footprint(const Model& model, const Table& table, std::size_t method, const Terms& state,
                     const Terms& args, const Terms& results)
    : location_(model.location), locations_(table.locations) {
  const LocationFunctions& functions = table.methods[method];
  const Terms bound =
      smt::Substitution(model.state, state)
          .bind(model.methods[method].args, args)
          .bind(model.methods[method].results, results)(
              Terms{functions[Mode::rd] || functions[Mode::wr], functions[Mode::up] || functions[Mode::wr]});
  observes_ = smt::eliminate_quantifiers(bound[0]);
  modifies_ = smt::eliminate_quantifiers(bound[1]);
}

Term Footprint::conflicts_with(const Footprint& other) const {
  const Term one_way = modifies_ && other.observes_;
  const Term other_way = observes_ && other.modifies_;
  // Where the whole has no simple form, each half may.
  return run_starts(one_way || other_way) ? somewhere(one_way || other_way)
                                          : somewhere(one_way) || somewhere(other_way);
}

Term Footprint::differs_from(const Footprint& other) const {
  return somewhere(!eq(observes_, other.observes_) || !eq(modifies_, other.modifies_));
}

std::optional<Terms> Footprint::run_starts(Term condition) const {
  return starts_of_runs(location_, condition);
}

// For a condition on the location and on its remainder by one number. The least location that satisfies it
// starts a run of locations, or is the first after such a start to begin a run of remainders.
std::optional<Terms> Footprint::periodic_starts(Term condition) const {
  const Terms parts = smt::subterms({condition});
  const auto found = std::ranges::find_if(parts, [this](Term part) {
    return part.is(smt::Op::Mod) && part[0] == location_ && part[1].is(smt::Op::Literal) &&
           part[1]->number > 0;
  });
  if (found == parts.end()) return std::nullopt;
  const Term remainder = smt::copies({location_}, "remainder").front();
  const Term split = smt::Substitution({*found}, {remainder})(condition);
  const std::optional<Terms> starts = starts_of_runs(location_, split);
  const std::optional<Terms> only_residues = smt::support_of(remainder, split);
  const std::optional<Terms> residues = only_residues ? only_residues : starts_of_runs(remainder, split);
  const auto entangled = [&](Term point) { return mentions(point, {location_, remainder}); };
  if (!starts || !residues || std::ranges::any_of(smt::concat(*starts, *residues), entangled))
    return std::nullopt;
  Terms points = only_residues ? Terms() : *starts;
  for (const Term start : *starts) {
    for (const Term residue : *residues)
      smt::add_once(points, start + make(smt::Op::Mod, {residue - start, (*found)[1]}));
  }
  return points;
}

Term Footprint::somewhere(Term condition) const {
  smt::TermStore& store = location_.store();
  const auto at = [&](Term point) {
    return between(0, point, locations_ - 1) && smt::Substitution({location_}, {point})(condition);
  };
  std::optional<Terms> points;
  if (!smt::boundaries_of(location_, condition)) points = smt::support_of(location_, condition);
  if (!points) points = run_starts(condition);
  if (!points) points = periodic_starts(condition);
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

bool AccessLister::is_quick() const {
  return run_starts_ || footprint_.locations_ <= max_quickly_listed_locations;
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

std::string describe(const Accesses& accesses) {
  constexpr std::size_t most_shown = 8;
  if (accesses.empty()) return "nothing";
  const auto shown = std::span(accesses).first(std::min(accesses.size(), most_shown));
  const std::string text = join(shown, ", ", [](const Access& access) {
    return access.first == access.last
               ? fmt::format("{} {}", to_string(access.mode), access.first)
               : fmt::format("{} {}..{}", to_string(access.mode), access.first, access.last);
  });
  return accesses.size() > most_shown ? fmt::format("{} and {} more", text, accesses.size() - most_shown)
                                      : text;
}

}  // namespace proust::verify
