#include "synth/conditions/learner.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <set>

namespace proust::synth {
namespace {

constexpr std::size_t beam_width = 12;
constexpr std::size_t word_bits = 64;

using Bits = std::vector<std::uint64_t>;
/// A set of examples: those that want false, and those that want true.
using Subset = std::array<Bits, 2>;

std::size_t count_common(const Bits& a, const Bits& b) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    // Without a popcount instruction this is a call, and after a few rules most words are zero.
    if (const std::uint64_t both = a[i] & b[i]; both != 0)
      count += static_cast<std::size_t>(std::popcount(both));
  }
  return count;
}

std::size_t count_bits(const Bits& bits) { return count_common(bits, bits); }

// Where a rule of two literals applies, given the examples `a` and `b` in which each of them holds.
std::uint64_t applies(std::uint64_t a, std::uint64_t b, bool equivalence) {
  return equivalence ? ~(a ^ b) : a & b;
}

class RuleSearch {
 public:
  explicit RuleSearch(const Examples& examples) {
    const std::size_t predicates = examples.empty() ? 0 : examples.begin()->first.size();
    std::vector<Subset> holds(2 * predicates);
    std::array<std::size_t, 2> sizes{};
    for (const auto& [valuation, outcome] : examples) {
      const std::size_t side = outcome ? 1 : 0;
      const std::size_t position = sizes[side]++;
      const auto append = [&](Subset& subset, bool member) {
        if (position % word_bits == 0) subset[side].push_back(0);
        if (member) subset[side].back() |= std::uint64_t{1} << (position % word_bits);
      };
      append(all_, true);
      for (std::size_t i = 0; i < holds.size(); ++i) append(holds[i], valuation[i / 2] == (i % 2 == 0));
    }
    std::set<Subset> seen{all_};
    for (std::size_t i = 0; i < holds.size(); ++i) {
      if (seen.insert(holds[i]).second) columns_.push_back({{i / 2, i % 2 == 0}, holds[i]});
    }
  }

  // Lists are extended in order of their number of literals, so the first that is finished is the shortest.
  std::optional<DecisionList> run(Deadline deadline) {
    beams_[0].push_back({all_, {}, count_bits(all_[0]) * count_bits(all_[1])});
    while (!deadline.passed()) {
      cost_ = beams_.begin()->first;
      const std::vector<Partial> beam = std::move(beams_.extract(beams_.begin()).mapped());
      if (beam.front().confusion == 0)
        return DecisionList{beam.front().rules, count_bits(beam.front().open[0]) == 0};
      for (const Partial& partial : beam) {
        for (const std::size_t side : {std::size_t{1}, std::size_t{0}}) extend(partial, side);
      }
    }
    return std::nullopt;
  }

 private:
  struct Column {
    Rule::Literal literal;
    Subset holds;
  };
  struct Partial {
    Subset open;  // The examples to which no rule applies yet.
    std::vector<Rule> rules;
    std::size_t confusion = 0;  // How many pairs of those want different outcomes.
  };

  [[nodiscard]] bool worth_trying(std::size_t literals) const { return cost_ + literals < finished_cost_; }

  // Adds the rule, which applies to `covered` on one side and to nothing on the other, if it is good enough.
  void offer(const Partial& from, std::size_t side, const Bits& covered,
             const std::vector<const Column*>& used, bool equivalence) {
    const std::size_t gain = count_common(from.open[side], covered);
    if (gain == 0) return;
    const std::size_t confusion = from.confusion - gain * count_bits(from.open[1 - side]);
    std::vector<Partial>& beam = beams_[cost_ + used.size()];
    if (beam.size() == beam_width && beam.back().confusion <= confusion) return;
    Partial next{from.open, from.rules, confusion};
    for (std::size_t i = 0; i < covered.size(); ++i) next.open[side][i] &= ~covered[i];
    if (std::ranges::count(beam, next.open, &Partial::open) > 0) return;
    Rule& rule = next.rules.emplace_back(Rule{{}, side == 1, equivalence});
    for (const Column* column : used) rule.literals.push_back(column->literal);
    if (confusion == 0) finished_cost_ = std::min(finished_cost_, cost_ + used.size());
    const auto place = std::ranges::upper_bound(beam, confusion, {}, &Partial::confusion);
    beam.insert(place, std::move(next));
    if (beam.size() > beam_width) beam.pop_back();
  }

  void extend(const Partial& from, std::size_t side) {
    std::vector<const Column*> mixed;
    for (const Column& column : columns_) {
      if (count_common(column.holds[side], from.open[side]) == 0) continue;
      if (count_common(column.holds[1 - side], from.open[1 - side]) > 0) {
        mixed.push_back(&column);
      } else {
        offer(from, side, column.holds[side], {&column}, false);
      }
    }
    if (worth_trying(2)) add_pairs(from, side, mixed, false);
    if (worth_trying(2)) add_pairs(from, side, mixed, true);
    if (worth_trying(3)) add_greedy_rule(from, side, mixed);
  }

  void add_pairs(const Partial& from, std::size_t side, const std::vector<const Column*>& mixed,
                 bool equivalence) {
    const Bits& others = from.open[1 - side];
    Bits covered(from.open[side].size());
    for (std::size_t second = 0; second < mixed.size(); ++second) {
      const Subset& b = mixed[second]->holds;
      for (std::size_t first = 0; first < second; ++first) {
        const Subset& a = mixed[first]->holds;
        std::size_t i = 0;
        while (i < others.size() && (applies(a[1 - side][i], b[1 - side][i], equivalence) & others[i]) == 0)
          ++i;
        if (i < others.size()) continue;
        for (i = 0; i < covered.size(); ++i) covered[i] = applies(a[side][i], b[side][i], equivalence);
        offer(from, side, covered, {mixed[first], mixed[second]}, equivalence);
      }
    }
  }

  static Subset narrowed(Subset subset, const std::vector<const Column*>& used) {
    for (const Column* column : used) {
      for (std::size_t side = 0; side < subset.size(); ++side) {
        for (std::size_t i = 0; i < subset[side].size(); ++i) subset[side][i] &= column->holds[side][i];
      }
    }
    return subset;
  }

  // Grows a rule by the literal with the most information gain, then drops the literals it can do without.
  void add_greedy_rule(const Partial& from, std::size_t side, const std::vector<const Column*>& mixed) {
    std::vector<const Column*> used;
    for (Subset rest = from.open; count_bits(rest[1 - side]) > 0; rest = narrowed(rest, {used.back()})) {
      const auto purity = [](std::size_t own, std::size_t other) {
        return std::log(static_cast<double>(own) / static_cast<double>(own + other));
      };
      const std::size_t others = count_bits(rest[1 - side]);
      const double before = purity(count_bits(rest[side]), others);
      const Column* best = nullptr;
      double best_gain = 0;
      for (const Column* column : mixed) {
        const std::size_t own = count_common(column->holds[side], rest[side]);
        const std::size_t other = count_common(column->holds[1 - side], rest[1 - side]);
        if (own == 0 || other == others) continue;
        const double gain = static_cast<double>(own) * (purity(own, other) - before);
        if (best != nullptr && gain <= best_gain) continue;
        best = column;
        best_gain = gain;
      }
      if (best == nullptr) return;  // Only a literal that is a rule on its own would help.
      used.push_back(best);
    }
    for (const Column* column : std::vector(used)) {
      std::vector<const Column*> fewer = used;
      std::erase(fewer, column);
      if (count_bits(narrowed(from.open, fewer)[1 - side]) == 0) used = fewer;
    }
    offer(from, side, narrowed(from.open, used)[side], used, false);
  }

  Subset all_;
  std::vector<Column> columns_;
  // By their number of literals; the least confused first.
  std::map<std::size_t, std::vector<Partial>> beams_;
  std::size_t cost_ = 0;
  std::size_t finished_cost_ = SIZE_MAX;
};

}  // namespace

std::optional<DecisionList> learn_rules(const Examples& examples, Deadline deadline) {
  return RuleSearch(examples).run(deadline);
}

}  // namespace proust::synth
