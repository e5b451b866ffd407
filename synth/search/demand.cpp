#include "synth/search/demand.hpp"

#include <algorithm>
#include <map>

namespace proust::synth {

namespace {

// Which keys of one method are compared with which of another.
class KeyComparison {
 public:
  KeyComparison(const Space& space, std::size_t first, std::size_t second) {
    const auto ends_a_range = [&space](std::size_t method, std::size_t key) {
      return std::ranges::any_of(space.methods[method].ranges,
                                 [key](auto range) { return range.first == key || range.second == key; });
    };
    for (std::size_t i = 0; i < space.methods[first].keys.size(); ++i) {
      const std::size_t family = space.methods[first].keys[i].family;
      for (std::size_t j = 0; j < space.methods[second].keys.size(); ++j) {
        if (space.methods[second].keys[j].family == family)
          pairs_.push_back(
              {i, j, space.families[family].ordered || ends_a_range(first, i) || ends_a_range(second, j)});
      }
    }
  }

  // `order` compares the keys at two positions, and takes one that is not defined to be less.
  template <class Order>
  std::uint64_t digest(std::uint64_t start, Order order) const {
    for (const auto& [i, j, ordered] : pairs_) {
      const std::strong_ordering found = order(i, j);
      start = start * 3 + (std::is_eq(found) ? 0U : std::is_lt(found) || !ordered ? 1U : 2U);
    }
    return start;
  }

 private:
  struct Pair {
    std::size_t first;
    std::size_t second;
    bool ordered;
  };
  std::vector<Pair> pairs_;
};

// By method, then by view and key: numbers from 1 that compare as the keys of a family do, and much faster.
// A key that is not defined has 0.
std::vector<std::vector<std::uint32_t>> key_ranks(const Space& space,
                                                  const std::vector<std::vector<View>>& views) {
  std::vector<std::vector<std::uint32_t>> ranks(views.size());
  std::vector<std::vector<std::pair<const smt::Value*, std::uint32_t*>>> by_family(space.families.size());
  for (std::size_t m = 0; m < views.size(); ++m) {
    const std::vector<MethodSpace::Key>& keys = space.methods[m].keys;
    ranks[m].resize(views[m].size() * keys.size());
    for (std::size_t i = 0; i < ranks[m].size(); ++i) {
      const View& view = views[m][i / keys.size()];
      const std::size_t k = i % keys.size();
      if (view.has_key(k)) by_family[keys[k].family].emplace_back(&view.keys[k], &ranks[m][i]);
    }
  }
  for (auto& keys : by_family) {
    std::ranges::sort(keys, [](const auto& a, const auto& b) { return *a.first < *b.first; });
    std::uint32_t rank = 0;
    for (std::size_t i = 0; i < keys.size(); ++i)
      *keys[i].second = i > 0 && *keys[i].first == *keys[i - 1].first ? rank : ++rank;
  }
  return ranks;
}

std::vector<std::vector<double>> range_widths(const MethodSpace& method, const std::vector<View>& views) {
  constexpr std::size_t enough = 256;
  std::vector<std::vector<double>> widths;
  for (const auto& [low, high] : method.ranges) {
    std::vector<double>& own = widths.emplace_back();
    for (std::size_t v = 0; v < views.size(); v += 1 + views.size() / enough) {
      const View& view = views[v];
      if (view.has_key(low) && view.has_key(high) && view.keys[low] <= view.keys[high])
        own.push_back(
            (last_part(view.keys[high]).number() - last_part(view.keys[low]).number() + 1).to_double());
    }
  }
  return widths;
}

// `kinds` has a position in `demand.calls` for each situation. A kind that is very rare is not worth a guard.
void mark_idle_calls(const verify::Model& model, const MethodSpace& method,
                     const std::vector<verify::Sample::Situation>& situations,
                     const smt::Interpretation& constants, const std::vector<std::size_t>& kinds,
                     Demand& demand) {
  constexpr std::size_t rare_is_one_in = 200;
  constexpr std::size_t trials = 12;
  std::map<std::size_t, std::vector<const verify::Sample::Situation*>> by_kind;
  for (std::size_t s = 0; s < situations.size(); ++s) by_kind[kinds[s]].push_back(&situations[s]);
  verify::Executor executor(model);
  executor.set_constants(constants);
  for (const auto& [kind, members] : by_kind) {
    bool& idle = demand.calls[kind].idle;
    idle = members.size() * rare_is_one_in >= situations.size();
    for (std::size_t s = 0; idle && !method.pure && s < members.size(); s += 1 + members.size() / trials) {
      const std::optional<verify::Outcome> outcome = executor.run(*members[s]->state, members[s]->call);
      idle = outcome && outcome->state == *members[s]->state;
    }
  }
}

}  // namespace

const smt::Value& last_part(const smt::Value& key) {
  return key.sort()->kind == smt::SortKind::Datatype ? key.fields().back() : key;
}

std::uint64_t key_order(const Space& space, const View& a, const View& b, std::uint64_t digest) {
  return KeyComparison(space, a.method, b.method).digest(digest, [&](std::size_t i, std::size_t j) {
    return a.has_key(i) && b.has_key(j) ? a.keys[i] <=> b.keys[j] : std::strong_ordering::less;
  });
}

double stripes_taken(const Demand& demand, const Space& space, const Region& region, std::size_t method,
                     const Slot& slot) {
  const auto size = static_cast<double>(region.size);
  if (slot.low == slot.high) return slot.low ? 1 : size;
  const std::vector<MethodSpace::Range>& ranges = space.methods[method].ranges;
  const auto range = std::ranges::find(ranges, MethodSpace::Range(slot.low.value(), slot.high.value()));
  const std::vector<double>& widths =
      demand.widths[method].at(static_cast<std::size_t>(range - ranges.begin()));
  double total = 0;
  for (const double width : widths) total += std::min(width, size);
  return widths.empty() ? 1 : total / static_cast<double>(widths.size());
}

Terms view_terms(const MethodSpace& method) {
  Terms terms = method.predicates;
  for (const MethodSpace::Key& key : method.keys) terms.insert(terms.end(), {key.defined, key.term});
  return terms;
}

bool views_results(const verify::Model& model, const Space& space, std::size_t method) {
  return std::ranges::any_of(view_terms(space.methods[method]),
                             [&](Term term) { return mentions(term, model.methods[method].results); });
}

View view_from(const Space& space, std::size_t method, const smt::Values& values) {
  View view{method, {}, {}};
  const std::size_t predicates = space.methods[method].predicates.size();
  for (std::size_t i = 0; i < predicates; ++i) view.valuation.push_back(values[i].truth());
  for (std::size_t i = predicates; i < values.size(); i += 2)
    view.keys.push_back(values[i].truth() ? values[i + 1] : smt::Value());
  return view;
}

double collision_chance(const Demand& demand, const Space& space, const Region& region) {
  const double even = 1 / static_cast<double>(region.size);
  if (region.kind == Region::Kind::fixed || !space.families[region.family].is_plain()) return even;
  std::map<Integer, double> by_location;
  double total = 0;
  double same_key = 0;
  for (const auto& [key, share] : demand.popularity[region.family]) {
    by_location[offset_of(key, space, region)] += share;
    total += share;
    same_key += share * share;
  }
  double same_location = 0;
  for (const auto& entry : by_location) same_location += entry.second * entry.second;
  const double different_keys = total * total - same_key;
  // Keys that the sample missed will collide too, so the estimate never falls to zero.
  return different_keys > 1e-12 ? std::max((same_location - same_key) / different_keys, even / 100) : even;
}

Demand measure_demand(const verify::Model& model, const Space& space, verify::Sample& sample,
                      Deadline deadline) {
  Demand demand;
  demand.popularity.resize(space.families.size());
  std::vector<std::vector<View>> views(model.methods.size());
  std::vector<std::vector<std::size_t>> kinds(model.methods.size());  // Positions in `demand.calls`.
  smt::Interpretation values = sample.constants();
  smt::Evaluator evaluator;
  std::vector<bool> plain;
  plain.reserve(space.families.size());
  for (const KeyFamily& family : space.families) plain.push_back(family.is_plain());
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    if (views_results(model, space, m)) sample.find_results(m, deadline);
    const Terms terms = view_terms(space.methods[m]);
    const double share = sample.workload().mix[m] / static_cast<double>(sample.situations(m).size());
    std::map<std::pair<Valuation, std::uint64_t>, std::size_t> known;
    for (const verify::Sample::Situation& situation : sample.situations(m)) {
      sample.bind(situation, values);
      const View& view = views[m].emplace_back(view_from(space, m, evaluator(terms, values)));
      const auto [kind, is_new] =
          known.try_emplace({view.valuation, key_order(space, view, view, 0)}, demand.calls.size());
      if (is_new) demand.calls.push_back({view});
      demand.calls[kinds[m].emplace_back(kind->second)].share += share;
      for (std::size_t k = 0; k < view.keys.size(); ++k) {
        const std::size_t family = space.methods[m].keys[k].family;
        if (plain[family] && view.has_key(k)) demand.popularity[family][view.keys[k].number()] += share;
      }
    }
    mark_idle_calls(model, space.methods[m], sample.situations(m), values, kinds[m], demand);
    demand.widths.push_back(range_widths(space.methods[m], views[m]));
  }

  const std::vector<std::vector<std::uint32_t>> ranks = key_ranks(space, views);
  std::vector<std::vector<KeyComparison>> comparisons(views.size());
  for (std::size_t m = 0; m < views.size(); ++m) {
    for (std::size_t n = 0; n < views.size(); ++n) comparisons[m].emplace_back(space, m, n);
  }
  const auto label = [&](const verify::Sample::MethodPair& pair, std::size_t a, std::size_t b) {
    const std::uint32_t* const x = ranks[pair.first].data() + a * space.methods[pair.first].keys.size();
    const std::uint32_t* const y = ranks[pair.second].data() + b * space.methods[pair.second].keys.size();
    return comparisons[pair.first][pair.second].digest(
        kinds[pair.first][a] * demand.calls.size() + kinds[pair.second][b],
        [x, y](std::size_t i, std::size_t j) {
          return x[i] != 0 && y[j] != 0 ? x[i] <=> y[j] : std::strong_ordering::less;
        });
  };
  for (const verify::Sample::MethodPair& pair : sample.stratify(label, false, deadline)) {
    for (const verify::Sample::Stratum& stratum : pair.strata) {
      if (stratum.clash) {
        demand.clashes.emplace_back(&sample.situations(pair.first)[stratum.clash->first],
                                    &sample.situations(pair.second)[stratum.clash->second]);
      }
      if (stratum.commuting == 0) continue;
      demand.pairs.push_back({views[pair.first][stratum.first], views[pair.second][stratum.second],
                              pair.weight * stratum.share * stratum.commuting});
    }
  }
  // No table can do much better than to spread the commuting pairs evenly over the locations.
  double commuting = 0;
  for (const Demand::Commuting& pair : demand.pairs) commuting += pair.share;
  const std::size_t steps = std::max<std::size_t>(2000, 10 * demand.pairs.size());
  if (commuting > 0)
    demand.grain = commuting / static_cast<double>(model.table.locations) / static_cast<double>(steps);
  return demand;
}

}  // namespace proust::synth
