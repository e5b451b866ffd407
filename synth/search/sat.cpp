#include "synth/search/sat.hpp"

#include <algorithm>
#include <limits>
#include <span>
#include <utility>

namespace proust::synth {

Sat::Sat() : variables_(1), truths_{Truth::yes, Truth::no}, watches_(2) {
  variables_[0].rank = std::numeric_limits<std::int64_t>::min();
}

void Sat::link_below(std::uint32_t variable, std::uint32_t higher) {
  const std::uint32_t lower = std::exchange(variables_[higher].lower, variable);
  variables_[lower].higher = variable;
  variables_[variable].higher = higher;
  variables_[variable].lower = lower;
}

Literal Sat::fresh() {
  const auto variable = static_cast<std::uint32_t>(variables_.size());
  variables_.push_back({.rank = -std::int64_t{variable}});
  link_below(variable, variables_[0].higher);
  if (next_ == 0) next_ = variable;
  truths_.resize(truths_.size() + 2);
  watches_.resize(truths_.size());
  return {2 * variable};
}

Sat::Clause Sat::attach(const Literals& clause) {
  const Clause stored{static_cast<std::uint32_t>(literals_.size()),
                      static_cast<std::uint32_t>(clause.size())};
  literals_.insert(literals_.end(), clause.begin(), clause.end());
  watches_[clause[0].code].push_back({stored, clause[1]});
  watches_[clause[1].code].push_back({stored, clause[0]});
  return stored;
}

void Sat::add(Literals clause) {
  backtrack(0);
  std::ranges::sort(clause);
  clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  const auto opposite = [](Literal a, Literal b) { return a == !b; };
  if (std::ranges::adjacent_find(clause, opposite) != clause.end() ||
      std::ranges::any_of(clause, [this](Literal literal) { return truth(literal) == Truth::yes; }))
    return;
  std::erase_if(clause, [this](Literal literal) { return truth(literal) == Truth::no; });
  if (clause.empty()) {
    contradictory_ = true;
  } else if (clause.size() == 1) {
    assign(clause[0], {});
  } else {
    attach(clause);
  }
}

void Sat::assign(Literal literal, Clause reason) {
  truths_[literal.code] = Truth::yes;
  truths_[(!literal).code] = Truth::no;
  Variable& variable = of(literal);
  variable.reason = reason;
  variable.level = static_cast<std::uint32_t>(levels_.size());
  variable.was_true = literal.code % 2 == 0;
  trail_.push_back(literal);
}

void Sat::backtrack(std::size_t level) {
  if (level >= levels_.size()) return;
  for (const Literal literal : std::span(trail_).subspan(levels_[level])) {
    truths_[literal.code] = truths_[(!literal).code] = Truth::open;
    if (of(literal).rank > variables_[next_].rank) next_ = literal.variable();
  }
  trail_.resize(levels_[level]);
  levels_.resize(level);
  propagated_ = trail_.size();
}

// A clause that is false, or else an empty one.
Sat::Clause Sat::propagate() {
  Clause conflict;
  while (propagated_ < trail_.size() && conflict.size == 0) {
    const Literal falsified = !trail_[propagated_++];
    std::vector<Watch>& watches = watches_[falsified.code];
    effort_ += 2 + watches.size();
    std::size_t kept = 0;
    for (Watch watch : watches) {
      if (conflict.size == 0 && truth(watch.other) != Truth::yes) {
        Literal* const clause = literals_.data() + watch.clause.first;
        if (clause[0] == falsified) std::swap(clause[0], clause[1]);
        watch.other = clause[0];
        if (truth(clause[0]) != Truth::yes) {
          std::size_t spare = 2;
          while (spare < watch.clause.size && truth(clause[spare]) == Truth::no) ++spare;
          effort_ += 1 + spare / 4;
          if (spare < watch.clause.size) {
            std::swap(clause[1], clause[spare]);
            watches_[clause[1].code].push_back(watch);
            continue;
          }
          if (truth(clause[0]) == Truth::no) {
            conflict = watch.clause;
          } else {
            assign(clause[0], watch.clause);
          }
        }
      }
      watches[kept++] = watch;
    }
    watches.resize(kept);
  }
  return conflict;
}

bool Sat::follows_from_marked(Literal literal) const {
  const Clause reason = variables_[literal.variable()].reason;
  return reason.size > 0 &&
         std::ranges::all_of(std::span(literals_).subspan(reason.first, reason.size), [this](Literal cause) {
           return variables_[cause.variable()].marked || variables_[cause.variable()].level == 0;
         });
}

// Resolves until one literal of the last level is left, and goes back to where the new clause implies it.
void Sat::learn(Clause conflict) {
  Literals learnt;
  Literals involved;
  std::size_t position = trail_.size();
  for (std::size_t unresolved = 0;; conflict = of(trail_[position]).reason) {
    effort_ += conflict.size;
    for (const Literal literal : std::span(literals_).subspan(conflict.first, conflict.size)) {
      if (of(literal).level == 0 || std::exchange(of(literal).marked, true)) continue;
      involved.push_back(literal);
      if (of(literal).level == levels_.size()) {
        ++unresolved;
      } else {
        learnt.push_back(literal);
      }
    }
    do --position;
    while (!of(trail_[position]).marked);
    if (--unresolved == 0) break;
  }
  std::erase_if(learnt, [this](Literal literal) { return follows_from_marked(literal); });
  effort_ += 8 * involved.size();
  std::ranges::sort(involved, {}, [this](Literal literal) { return of(literal).rank; });
  for (const Literal literal : involved) {
    Variable& variable = of(literal);
    variable.marked = false;
    variable.rank = ++highest_rank_;
    variables_[variable.higher].lower = variable.lower;
    variables_[variable.lower].higher = variable.higher;
    link_below(literal.variable(), 0);
  }
  if (!learnt.empty()) {
    std::iter_swap(learnt.begin(), std::ranges::max_element(
                                       learnt, {}, [this](Literal literal) { return of(literal).level; }));
  }
  learnt.insert(learnt.begin(), !trail_[position]);
  backtrack(learnt.size() == 1 ? 0 : of(learnt[1]).level);
  assign(learnt[0], learnt.size() == 1 ? Clause{} : attach(learnt));
}

// `failed` is the next assumption, and the earlier ones make it false.
void Sat::find_core(Literal failed) {
  core_ = {levels_.size()};
  if (of(failed).level == 0) return;
  of(failed).marked = true;
  effort_ += (trail_.size() - levels_[0]) / 2;
  for (std::size_t position = trail_.size(); position-- > levels_[0];) {
    Variable& variable = of(trail_[position]);
    if (!variable.marked) continue;
    if (variable.reason.size == 0) core_.push_back(variable.level - 1);
    for (const Literal cause : std::span(literals_).subspan(variable.reason.first, variable.reason.size))
      of(cause).marked = of(cause).level > 0;
    variable.marked = false;
  }
  std::ranges::reverse(core_);
}

Sat::Status Sat::solve(const Literals& assumptions, std::size_t effort) {
  constexpr std::size_t conflicts_per_restart = 64;
  backtrack(static_cast<std::size_t>(std::ranges::mismatch(assumed_, assumptions).in1 - assumed_.begin()));
  assumed_ = assumptions;
  core_.clear();
  const std::size_t limit = effort_ + effort;
  effort_ += assumptions.size();
  for (std::size_t conflicts = 0; !contradictory_;) {
    if (const Clause conflict = propagate(); conflict.size > 0) {
      contradictory_ = levels_.empty();
      if (contradictory_) break;
      learn(conflict);
      if (++conflicts % conflicts_per_restart == 0) backtrack(assumed_.size());
      if (effort_ > limit) return Status::unknown;
    } else if (levels_.size() < assumed_.size()) {
      const Literal wanted = assumed_[levels_.size()];
      if (truth(wanted) == Truth::no) {
        find_core(wanted);
        break;
      }
      levels_.push_back(trail_.size());
      if (truth(wanted) == Truth::open) assign(wanted, {});
    } else {
      for (; next_ != 0 && truth({2 * next_}) != Truth::open; ++effort_) next_ = variables_[next_].lower;
      if (next_ == 0) {
        solution_ = truths_;
        return Status::sat;
      }
      levels_.push_back(trail_.size());
      assign({2 * next_ + (variables_[next_].was_true ? 0U : 1U)}, {});
    }
  }
  return Status::unsat;
}

}  // namespace proust::synth
