// The history checker, for the bundled objects and for generated tests alike.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

// A history is plain data, so instrumented and ordinary builds share these.
#include "proust/support/requirements.hpp"

namespace proust::opacity {

enum class Verdict { opaque, violation, undecided };

struct Judgement {
  Verdict verdict;
  std::string explanation{};  // empty if opaque
};

// One run of a transaction's body. Times come from one clock, and no two are equal. An Event has the time at
// which it `returned`, and in `undone_part` 0 or the number of a nested part that was rolled back afterwards.
template <class Event>
struct Attempt {
  template <class Describe>
  [[nodiscard]] std::string text(Describe describe) const {
    using std::to_string;
    std::string line =
        "thread " + to_string(thread) + " from " + to_string(began) +
        (committed ? ", commits within " + to_string(body_ended) + ".." + to_string(ended) + ":"
                   : ", rolls back:");
    for (const Event& event : events)
      line += " " + describe(event) + " @" + to_string(event.returned) +
              (event.undone_part != 0 ? " (undone);" : ";");
    return line;
  }

  std::size_t thread = 0;
  std::uint64_t began = 0;
  std::uint64_t body_ended = 0;  // these two only if it committed
  std::uint64_t ended = 0;
  bool committed = false;
  std::vector<Event> events{};
};

// Searches for one serial order in which
//   - each committed transaction runs at one moment of its lifetime, which is during its commit
//     if it changes anything;
//   - each prefix of each attempt, aborted or not, runs without effect at a moment before that prefix ended.
// That implies opacity of the history and of all its prefixes. It is a depth-first search, after Wing and
// Gong, that visits no configuration twice.
//
// The Rules say what the objects do:
//   initial()               the State of all of them
//   fits(state, event)      makes the call, and says whether it returns what the event has
//   may_change(event)
//   identity(state)         something with ==, which tells states apart
//   describe(state), describe(event)
template <class Rules, class Event>
class Search {
 public:
  // `budget` bounds the states searched.
  Search(const Rules& rules, const std::vector<Attempt<Event>>& history, std::size_t budget)
      : rules_(rules), budget_(budget) {
    for (const Attempt<Event>& attempt : history) add_items(attempt);
    std::stable_sort(items_.begin(), items_.end(),
                     [](const Item& a, const Item& b) { return a.attempt->began < b.attempt->began; });
    placed_.resize(items_.size());
  }

  Judgement run() {
    if (complete(rules_.initial(), 0)) return {Verdict::opaque};
    if (visits_ > budget_) return {Verdict::undecided, "the search for a serial order ran out of budget"};
    return {Verdict::violation, explanation_};
  }

 private:
  using State = decltype(std::declval<const Rules&>().initial());
  using Identity = decltype(std::declval<const Rules&>().identity(std::declval<const State&>()));

  // Something to be placed in the serial order: a whole committed transaction, or a prefix of an attempt.
  struct Item {
    const Attempt<Event>* attempt;
    std::size_t events;
    std::uint64_t deadline;
    bool takes_effect;
  };

  // The items that may come next, and the moment by which the next one must happen.
  struct Frontier {
    std::vector<std::size_t> items;
    std::uint64_t deadline = std::numeric_limits<std::uint64_t>::max();
  };

  void add_items(const Attempt<Event>& attempt) {
    const auto& events = attempt.events;
    for (std::size_t i = 0; i < events.size(); ++i)
      items_.push_back({&attempt, i + 1, events[i].returned, false});
    const auto may_change = [this](const auto& event) { return rules_.may_change(event); };
    if (attempt.committed && std::any_of(events.begin(), events.end(), may_change))
      items_.push_back({&attempt, events.size(), attempt.ended, true});
  }

  bool complete(const State& state, std::size_t first) {
    const std::size_t mark = order_.size();
    const Frontier frontier = place_observers(state, first);
    if (frontier.items.empty()) return true;
    if (first_visit(state) && visits_ <= budget_) {
      for (const std::size_t index : updates_by_commit_time(frontier)) {
        const std::optional<State> after = replay(items_[index], state);
        if (!after || (items_[index].attempt->body_ended > frontier.deadline && *after != state)) continue;
        place(index);
        if (complete(*after, frontier.items.front())) return true;
        take_back_to(order_.size() - 1);
      }
      if (order_.size() >= furthest_) explain(frontier, state);
    }
    take_back_to(mark);
    return false;
  }

  // An item without effect can go in as soon as it fits, for it cannot be in the way of any other.
  Frontier place_observers(const State& state, std::size_t first) {
    std::vector<std::size_t> refused;
    for (;;) {
      Frontier frontier = frontier_from(first);
      const std::size_t before = order_.size();
      for (const std::size_t index : frontier.items) {
        if (items_[index].takes_effect || std::count(refused.begin(), refused.end(), index) != 0) continue;
        if (replay(items_[index], state)) {
          place(index);
        } else {
          refused.push_back(index);
        }
      }
      if (order_.size() == before) return frontier;
    }
  }

  [[nodiscard]] Frontier frontier_from(std::size_t first) const {
    Frontier frontier;
    for (std::size_t i = first; i < items_.size() && items_[i].attempt->began < frontier.deadline; ++i) {
      if (placed_[i]) continue;
      frontier.items.push_back(i);
      frontier.deadline = std::min(frontier.deadline, items_[i].deadline);
    }
    return frontier;
  }

  [[nodiscard]] std::vector<std::size_t> updates_by_commit_time(const Frontier& frontier) const {
    std::vector<std::size_t> updates = frontier.items;
    std::erase_if(updates, [&](std::size_t index) { return !items_[index].takes_effect; });
    std::sort(updates.begin(), updates.end(),
              [&](std::size_t a, std::size_t b) { return items_[a].deadline < items_[b].deadline; });
    return updates;
  }

  // The state after the item, if every call returns there what it returned in the history.
  [[nodiscard]] std::optional<State> replay(const Item& item, State state) const {
    std::optional<State> before_part;
    unsigned part = 0;
    for (const auto& event : std::span(item.attempt->events).first(item.events)) {
      if (event.undone_part != part) {
        if (part != 0) state = std::move(*before_part);
        part = event.undone_part;
        if (part != 0) before_part = state;
      }
      if (!rules_.fits(state, event)) return std::nullopt;
    }
    if (part != 0) return before_part;
    return state;
  }

  void place(std::size_t index) {
    order_.push_back(index);
    flip(index);
  }

  void take_back_to(std::size_t size) {
    for (; order_.size() > size; order_.pop_back()) flip(order_.back());
  }

  void flip(std::size_t index) {
    placed_[index].flip();
    std::uint64_t bits = index + 1;
    for (int round = 0; round < 3; ++round) bits = (bits ^ (bits >> 29)) * 0x9e3779b97f4a7c15;
    placed_hash_ ^= bits;
  }

  // A collision of the 64-bit hashes could only prune a valid order, never accept an invalid one.
  bool first_visit(const State& state) {
    std::vector<Identity>& seen = visited_[placed_hash_];
    Identity identity = rules_.identity(state);
    if (std::find(seen.begin(), seen.end(), identity) != seen.end()) return false;
    if (++visits_ <= budget_) seen.push_back(std::move(identity));
    return true;
  }

  void explain(const Frontier& frontier, const State& state) {
    furthest_ = order_.size();
    explanation_ = "no serial order explains the history. The longest one reaches " + rules_.describe(state) +
                   ", where none of these can go on:";
    const Attempt<Event>* last = nullptr;  // the items of an attempt are neighbours
    for (const std::size_t index : frontier.items) {
      if (std::exchange(last, items_[index].attempt) != items_[index].attempt)
        explanation_ += "\n  " + last->text([this](const Event& event) { return rules_.describe(event); });
    }
  }

  const Rules& rules_;
  std::vector<Item> items_;
  std::vector<bool> placed_;
  std::vector<std::size_t> order_;
  std::uint64_t placed_hash_ = 0;
  std::unordered_map<std::uint64_t, std::vector<Identity>> visited_;
  std::size_t visits_ = 0;
  std::size_t budget_;
  std::size_t furthest_ = 0;
  std::string explanation_;
};

}  // namespace proust::opacity
