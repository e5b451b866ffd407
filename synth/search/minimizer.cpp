#include "synth/search/minimizer.hpp"

#include <algorithm>
#include <limits>
#include <random>
#include <span>
#include <unordered_map>
#include <utility>

#include "verifier/smt/solver/process.hpp"

namespace proust::synth {
namespace {

constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();
constexpr std::int64_t stratum_spread = 4;
constexpr std::int64_t negligible = 200;  // One part in this many is well within the noise of a sample.

class Minimizer {
 public:
  Minimizer(const Formula& formula, std::size_t effort, Deadline deadline)
      : sat_(formula), effort_(effort), deadline_(deadline) {}

  Minimum run(const Literals& choices, const std::vector<Penalty>& penalties, Cost bound) && {
    Minimum minimum;
    bool tied = true;
    bool possible = true;
    for (std::size_t part = 0; part < Cost::parts.size() && possible; ++part) {
      const std::int64_t limit = bound.*Cost::parts[part] - (part + 1 == Cost::parts.size() ? 1 : 0);
      allowance_ = sat_.effort() + (part == 0 ? effort_ : effort_ / 4);
      const std::optional<std::int64_t> least =
          minimize_part(softs_of(penalties, part), tied ? limit : unlimited);
      if (part == 0) minimum.exact = exact_;
      possible = least.has_value();
      // Without a limit to meet, a part fails only where the solver gave up, and a cheaper solution is lost.
      minimum.exact = minimum.exact && (possible || tied);
      tied = tied && least == limit;
    }
    if (possible) minimum.chosen = first_solution(choices);
    minimum.exact = minimum.exact && possible == minimum.chosen.has_value();
    minimum.effort = sat_.effort();
    return minimum;
  }

 private:
  struct Soft {
    Literal paid;             // True where the weight is due.
    std::int64_t weight = 0;  // What the lower bound does not include yet.
    Literals counted{};       // For a soft that was made from a core: it is paid if `count` of these are,
    std::size_t count = 0;
    std::int64_t step = 0;  // and each further one costs this much.
  };
  using Softs = std::vector<Soft>;
  using Positions = std::vector<std::size_t>;

  static Softs softs_of(const std::vector<Penalty>& penalties, std::size_t part) {
    Softs softs;
    std::unordered_map<std::uint32_t, std::size_t> positions;
    for (const Penalty& penalty : penalties) {
      if (penalty.cost.*Cost::parts[part] == 0) continue;
      const auto [position, is_new] = positions.try_emplace(penalty.when.code, softs.size());
      if (is_new) softs.push_back({penalty.when});
      softs[position->second].weight += penalty.cost.*Cost::parts[part];
    }
    return softs;
  }

  Sat::Status solve(const Literals& assumptions) {
    if (deadline_.passed()) throw smt::SolverTimeout();
    return sat_.solve(assumptions, effort_ / 8);
  }
  bool can_hold(const Literals& assumptions) { return solve(assumptions) == Sat::Status::sat; }

  // Whether all that is `assumed` can go unpaid. If not, `assumed` is cut down to a core, in its order.
  Sat::Status check(const Softs& softs, Positions& assumed) {
    Literals assumptions;
    for (const std::size_t s : assumed) assumptions.push_back(!softs[s].paid);
    const Sat::Status status = solve(assumptions);
    if (status != Sat::Status::unsat) return status;
    Positions core;
    for (const std::size_t position : sat_.core()) core.push_back(assumed[position]);
    assumed = std::move(core);
    return status;
  }

  // Of equally cheap solutions, the one that does without later choices wherever it can. The result then
  // depends on the problem alone, not on the order of the counterexamples.
  std::optional<std::vector<bool>> first_solution(const Literals& choices) {
    if (!can_hold({})) return std::nullopt;
    std::vector<bool> chosen(choices.size());
    for (std::size_t c = choices.size(); c-- > 0;) {
      chosen[c] = sat_.holds(choices[c]) && !can_hold({!choices[c]});
      sat_.add({chosen[c] ? choices[c] : !choices[c]});
    }
    return chosen;
  }

  // On success, the later parts are held to this part's optimum.
  std::optional<std::int64_t> minimize_part(const Softs& original, std::int64_t most) {
    Softs softs = original;
    std::int64_t lower_bound = 0;
    std::int64_t settled =
        unlimited;  // The last solution is the cheapest for the softs of this weight and up.
    Softs postponed;
    for (std::int64_t stratum = std::max<std::int64_t>(stratum_below(softs, unlimited), 1); stratum > 0;) {
      if (lower_bound > most) return std::nullopt;
      Positions assumed;
      for (std::size_t s = 0; s < softs.size(); ++s) {
        if (softs[s].weight > most - lower_bound) rule_out(softs[s]);
        if (softs[s].weight >= stratum) assumed.push_back(s);
      }
      std::ranges::stable_sort(assumed, std::greater(), [&softs](std::size_t s) { return softs[s].weight; });
      const Sat::Status status = sat_.effort() < allowance_ ? check(softs, assumed) : Sat::Status::unknown;
      if (status == Sat::Status::unknown) {
        exact_ = exact_ && most - lower_bound < lower_bound / negligible;
        return settle_greedily(original, settled, most);
      }
      if (status == Sat::Status::sat) {
        // Counters wait until the cores that need none run out: those are cheaper to find.
        for (const Soft& wanted : postponed)
          softs.push_back(counter(wanted.counted, wanted.count, wanted.step));
        if (!std::exchange(postponed, {}).empty()) continue;
        settled = stratum;
        stratum = stratum_below(softs, stratum);
        const std::int64_t paid = paid_now(original);
        // Settling loses the tie-breaks and follows the solver's whims, so an easy problem is solved
        // outright.
        if (stratum > 0 && sat_.effort() > effort_ / 4 && paid <= most &&
            paid - lower_bound < lower_bound / negligible) {
          const std::optional<std::int64_t> total = settle_greedily(original, 0, most);
          exact_ = exact_ && total && *total <= paid;  // The solver may fail to find that solution again.
          return total;
        }
        continue;
      }
      const Positions core = shrunk(softs, std::move(assumed));
      if (core.empty()) return std::nullopt;
      lower_bound += relax(softs, core, postponed);
    }
    for (Soft& soft : softs) {
      if (soft.weight > 0) rule_out(soft);
    }
    return lower_bound;
  }

  static std::int64_t stratum_below(const Softs& softs, std::int64_t weight) {
    std::int64_t heaviest = 0;
    for (const Soft& soft : softs)
      heaviest = soft.weight < weight ? std::max(heaviest, soft.weight) : heaviest;
    return (heaviest + stratum_spread - 1) / stratum_spread;
  }

  [[nodiscard]] std::int64_t paid_now(const Softs& softs) const {
    std::int64_t total = 0;
    for (const Soft& soft : softs) total += sat_.holds(soft.paid) ? soft.weight : 0;
    return total;
  }

  // One of the core must be paid, so its lightest weight is certain; only a second one costs more.
  std::int64_t relax(Softs& softs, const Positions& core, Softs& postponed) {
    const std::int64_t lightest = softs[core.back()].weight;
    Literals paid;
    for (const std::size_t s : core) {
      Soft& soft = softs[s];
      soft.weight -= lightest;
      paid.push_back(soft.paid);
      if (soft.count >= soft.counted.size()) continue;
      postponed.push_back({{}, 0, std::exchange(soft.counted, {}), soft.count + 1, soft.step});
    }
    if (paid.size() == 1) sat_.add(paid);
    if (paid.size() > 1) postponed.push_back({{}, 0, paid, 2, lightest});
    return lightest;
  }

  // Keeps what the last solution avoids of the softs from `settled` up. Then avoids each other one that can
  // still be avoided, heaviest first, and never asks whether a trade would pay.
  std::optional<std::int64_t> settle_greedily(Softs softs, std::int64_t settled, std::int64_t most) {
    // In their own order, equal penalties would all favour the first method, at the expense of the rest.
    std::minstd_rand random;
    for (std::size_t s = 1; s < softs.size(); ++s) std::swap(softs[s], softs[random() % (s + 1)]);
    std::ranges::stable_sort(softs, std::greater(), &Soft::weight);
    Literals avoided;
    for (const Soft& soft : softs) {
      if (soft.weight >= settled && sat_.holds(!soft.paid)) avoided.push_back(!soft.paid);
    }
    if (!can_hold(avoided)) {
      avoided.clear();
      if (!can_hold({})) return std::nullopt;
    }
    for (const Literal unpaid : avoided) sat_.add({unpaid});
    const std::size_t limit = sat_.effort() + effort_;
    std::int64_t total = 0;
    for (std::size_t s = 0; s < softs.size() && total <= most; ++s) {
      if (sat_.holds(softs[s].paid) && (sat_.effort() > limit || !can_hold({!softs[s].paid}))) {
        total += softs[s].weight;
      } else {
        rule_out(softs[s]);
      }
    }
    return total <= most ? std::optional(total) : std::nullopt;
  }

  // Drops needless members from a core, the lightest first.
  // Each would split weights that later cores must put together again.
  Positions shrunk(const Softs& softs, Positions core) {
    constexpr std::size_t max_kept_in_vain = 6;
    for (std::size_t kept = 0; core.size() > 1 && kept < std::min(core.size(), max_kept_in_vain);) {
      Positions trial = core;
      trial.erase(trial.end() - static_cast<std::ptrdiff_t>(kept) - 1);
      if (check(softs, trial) == Sat::Status::unsat) {
        core = std::move(trial);
      } else {
        ++kept;
      }
    }
    return core;
  }

  // Element k is true if more than k of `flags` are, up to `most` elements.
  Literals unary_count(std::span<const Literal> flags, std::size_t most) {
    if (flags.size() == 1) return {flags.front()};
    const Literals left = unary_count(flags.first(flags.size() / 2), most);
    const Literals right = unary_count(flags.subspan(flags.size() / 2), most);
    Literals sums;
    for (std::size_t k = 0; k < std::min(most, flags.size()); ++k) {
      const Literal sum = sums.emplace_back(sat_.fresh());
      if (k < left.size()) sat_.add({!left[k], sum});
      if (k < right.size()) sat_.add({!right[k], sum});
      for (std::size_t i = 0; i < std::min(k, left.size()); ++i) {
        if (k - i - 1 < right.size()) sat_.add({!left[i], !right[k - i - 1], sum});
      }
    }
    return sums;
  }

  Soft counter(const Literals& counted, std::size_t count, std::int64_t weight) {
    return {unary_count(counted, count).back(), weight, counted, count, weight};
  }

  void rule_out(Soft& soft) {
    sat_.add({!soft.paid});
    soft.weight = 0;
  }

  Sat sat_;
  std::size_t effort_;
  Deadline deadline_;
  std::size_t allowance_ = 0;  // The value of Sat::effort at which this part is settled greedily.
  bool exact_ = true;
};

}  // namespace

Minimum minimize(const Formula& formula, const Literals& choices, const std::vector<Penalty>& penalties,
                 Cost bound, std::size_t effort, Deadline deadline) {
  return Minimizer(formula, effort, deadline).run(choices, penalties, bound);
}

}  // namespace proust::synth
