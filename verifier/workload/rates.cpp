#include "verifier/workload/rates.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "verifier/check/footprint.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

// The functions to Int that only the tables use are hashes. All are taken to be one good one, so that no
// table is luckier than another.
smt::Interpretation with_hashes(const Model& model, const std::vector<NamedTable>& tables,
                                smt::Interpretation values, std::vector<Choice>& choices) {
  Terms formulas;
  for (const NamedTable& named : tables) {
    for (const LocationFunctions& functions : named.table.methods)
      formulas.insert(formulas.end(), functions.by_mode.begin(), functions.by_mode.end());
  }
  std::set<const smt::Function*> known;
  for (const Term symbol : declared_symbols(model)) known.insert(symbol->function);
  for (const Term part : smt::subterms(formulas)) {
    if (!part.is(smt::Op::Apply) || !part.is(smt::SortKind::Int) || part->args.empty() ||
        !part->open.empty() || !known.insert(part->function).second)
      continue;
    values.set_rule(part->function,
                    [sort = part->sort](const Values& operands) { return Value(sort, scrambled(operands)); });
    choices.push_back({part->function->name, "a good hash"});
  }
  return values;
}

std::vector<Accesses> sampled_footprints(const Model& model, const Table& table, std::size_t method,
                                         Sample& sample, smt::Interpretation& values, Deadline deadline) {
  if (names_results(model, table, method)) sample.find_results(method, deadline);
  AccessLister list(Footprint(model, table, method));
  std::vector<Accesses> footprints;
  for (const Sample::Situation& situation : sample.situations(method)) {
    if (deadline.passed()) throw smt::SolverTimeout();
    sample.bind(situation, values);
    footprints.push_back(list(values));
  }
  return footprints;
}

bool is_quick_to_list(const Model& model, const Table& table) {
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    if (!AccessLister(Footprint(model, table, m)).is_quick()) return false;
  }
  return true;
}

double mean_locations(const std::vector<Accesses>& footprints) {
  double total = 0;
  for (const Accesses& footprint : footprints) {
    for (const Access& access : footprint) total += static_cast<double>(access.last - access.first + 1);
  }
  return total / static_cast<double>(footprints.size());
}

bool share_an_argument(const Call& a, const Call& b) {
  return std::ranges::any_of(a.args, [&b](const Value& x) {
    return std::ranges::any_of(b.args, [&x](const Value& y) { return x.sort() == y.sort() && x == y; });
  });
}

// How far a rate may be off, from the draw of the states and calls and from the choice of the pairs to run.
struct Doubt {
  Sample::ByStretch rates{};
  double variance = 0;
  double unseen = 0;  // A rate that so many pairs could well miss.

  void add(const Doubt& other, double weight) {
    for (std::size_t i = 0; i < rates.size(); ++i) rates[i] += weight * other.rates[i];
    variance += weight * weight * other.variance;
    unseen = std::max(unseen, weight * other.unseen);
  }

  [[nodiscard]] double margin() const {
    constexpr double student = 2.78;  // For four stretches.
    double squares = 0;
    for (std::size_t i = 0; i < Sample::stretches; ++i)
      squares += std::pow((rates[i] - rates[Sample::stretches + i]) / (2 * Sample::stretches), 2);
    return std::min(1.0, std::sqrt(student * student * squares + 4 * variance) + unseen);
  }
};

// Of the false conflicts of the table that has the lowest bit of the labels.
Doubt doubt_of(const Sample::MethodPair& pair) {
  Doubt doubt;
  double pairs = 0;
  for (const Sample::Stratum& stratum : pair.strata) {
    pairs += static_cast<double>(stratum.pairs);
    if ((stratum.label & 1U) == 0) continue;
    doubt.add({stratum.shares}, stratum.commuting);
    doubt.variance += stratum.share * stratum.share * stratum.variance;
  }
  doubt.unseen = 3 / pairs;
  return doubt;
}

}  // namespace

ConflictReport measure_conflicts(const Model& model, const std::vector<NamedTable>& tables, Sample& sample,
                                 Deadline deadline) {
  ConflictReport report;
  report.basis = {sample.start().constant_choices,
                  sample.start().function_choices,
                  sample.start().approximate,
                  sample.cut_short_at(),
                  sample.guarded_ranges(),
                  sample.unreached(),
                  sample.states()};
  smt::Interpretation values = with_hashes(model, tables, sample.constants(), report.basis.functions);
  std::vector<std::vector<std::vector<Accesses>>> footprints;  // By table, method and situation.
  for (const auto& [name, table] : tables) {
    if (!is_quick_to_list(model, table)) {
      report.left_out.push_back(name);
      continue;
    }
    report.tables.push_back(name);
    double& touched = report.locations_per_call.emplace_back();
    footprints.emplace_back();
    for (std::size_t m = 0; m < model.methods.size(); ++m) {
      touched += sample.workload().mix[m] * mean_locations(footprints.back().emplace_back(sampled_footprints(
                                                model, table, m, sample, values, deadline)));
    }
  }
  // One bit for each table's verdict, and one more that sets apart the few pairs likeliest not to commute.
  const auto label = [&](const Sample::MethodPair& pair, std::size_t a, std::size_t b) {
    std::uint64_t bits =
        share_an_argument(sample.situations(pair.first)[a].call, sample.situations(pair.second)[b].call) ? 1
                                                                                                         : 0;
    for (std::size_t t = footprints.size(); t-- > 0;) {
      bits = bits << 1U | (conflict(footprints[t][pair.first][a], footprints[t][pair.second][b]) ? 1U : 0U);
    }
    return bits;
  };
  report.overall.false_conflicts.resize(footprints.size());
  Doubt overall;
  for (const Sample::MethodPair& pair : sample.stratify(label, true, deadline)) {
    Rates rates{0, std::vector<double>(footprints.size())};
    const Doubt doubt = doubt_of(pair);
    rates.margin = doubt.margin();
    overall.add(doubt, pair.weight);
    for (const Sample::Stratum& stratum : pair.strata) {
      report.basis.pairs += stratum.pairs;
      report.basis.pairs_run += stratum.tried;
      rates.non_commuting += stratum.share * (1 - stratum.commuting);
      for (std::size_t t = 0; t < footprints.size(); ++t) {
        if ((stratum.label >> t & 1U) != 0) rates.false_conflicts[t] += stratum.share * stratum.commuting;
      }
    }
    report.overall.non_commuting += pair.weight * rates.non_commuting;
    for (std::size_t t = 0; t < footprints.size(); ++t)
      report.overall.false_conflicts[t] += pair.weight * rates.false_conflicts[t];
    report.pairs.push_back({pair.first, pair.second, pair.weight, std::move(rates)});
  }
  report.overall.margin = overall.margin();
  return report;
}

}  // namespace proust::verify
