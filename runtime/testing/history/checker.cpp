#include "testing/history/checker.hpp"

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <set>
#include <unordered_set>
#include <utility>

namespace proust::testing {
namespace {

using States = std::vector<State>;

// Something to be placed in the serial order: a whole committed transaction, or a prefix of an attempt.
struct Item {
  const Attempt* attempt;
  std::size_t events;
  std::uint64_t deadline;
  bool takes_effect;
};

std::vector<Item> items_of(const History& history) {
  std::vector<Item> items;
  for (const Attempt& attempt : history) {
    const std::vector<Event>& events = attempt.events;
    for (std::size_t i = 0; i < events.size(); ++i)
      items.push_back({&attempt, i + 1, events[i].returned, false});
    const auto may_change = [](const Event& event) { return !never_changes(event.call.op); };
    if (attempt.committed && std::any_of(events.begin(), events.end(), may_change)) {
      items.push_back({&attempt, events.size(), attempt.ended, true});
    }
  }
  std::stable_sort(items.begin(), items.end(),
                   [](const Item& a, const Item& b) { return a.attempt->began < b.attempt->began; });
  return items;
}

// A depth-first search over serial orders, after Wing and Gong, that visits no configuration twice.
class Search {
 public:
  Search(const History& history, const std::vector<Specification>& objects, std::size_t budget)
      : objects_(objects), items_(items_of(history)), placed_(items_.size()), budget_(budget) {}

  Judgement run() {
    States initial;
    initial.reserve(objects_.size());
    for (const Specification& object : objects_) initial.push_back(object.initial);
    if (complete(initial, 0)) return {Verdict::opaque};
    if (visited_.size() > budget_)
      return {Verdict::undecided, "the search for a serial order ran out of budget"};
    return {Verdict::violation, explanation_};
  }

 private:
  // The items that may come next, and the moment by which the next one must happen.
  struct Frontier {
    std::vector<std::size_t> items;
    std::uint64_t deadline = std::numeric_limits<std::uint64_t>::max();
  };

  bool complete(const States& states, std::size_t first) {
    const std::size_t mark = order_.size();
    const Frontier frontier = place_observers(states, first);
    if (frontier.items.empty()) return true;
    if (first_visit(states) && visited_.size() <= budget_) {
      for (const std::size_t index : updates_by_commit_time(frontier)) {
        const std::optional<States> after = replay(items_[index], states);
        if (!after || (*after != states && items_[index].attempt->body_ended > frontier.deadline)) continue;
        place(index);
        if (complete(*after, frontier.items.front())) return true;
        take_back_to(order_.size() - 1);
      }
      if (order_.size() >= furthest_) explain(frontier, states);
    }
    take_back_to(mark);
    return false;
  }

  // An item without effect can go in as soon as it fits, for it cannot be in the way of any other.
  Frontier place_observers(const States& states, std::size_t first) {
    std::vector<std::size_t> refused;
    for (;;) {
      Frontier frontier = frontier_from(first);
      const std::size_t before = order_.size();
      for (const std::size_t index : frontier.items) {
        if (items_[index].takes_effect || std::count(refused.begin(), refused.end(), index) != 0) continue;
        if (replay(items_[index], states)) {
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

  // The states after the item, if every call returns there what it returned in the history.
  [[nodiscard]] std::optional<States> replay(const Item& item, States states) const {
    States before_part;
    unsigned part = 0;
    for (std::size_t i = 0; i < item.events; ++i) {
      const Event& event = item.attempt->events[i];
      if (event.undone_part != part) {
        if (part != 0) states = before_part;
        part = event.undone_part;
        if (part != 0) before_part = states;
      }
      if (objects_[event.object].apply(states[event.object], event.call) != event.result) return std::nullopt;
    }
    return part != 0 ? before_part : states;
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
    placed_hash_ ^= Random::scramble(index + 1);
  }

  // A collision of these 64-bit hashes could only prune a valid order, never accept an invalid one.
  bool first_visit(const States& states) {
    std::uint64_t hash = placed_hash_;
    for (const State& state : states) {
      hash = Random::scramble(hash + state.size());
      for (const Value value : state) hash = Random::scramble(hash + static_cast<std::uint64_t>(value));
    }
    return visited_.insert(hash).second;
  }

  void explain(const Frontier& frontier, const States& states) {
    furthest_ = order_.size();
    explanation_ = "no serial order explains the history. The longest one reaches the state";
    for (std::size_t object = 0; object < states.size(); ++object) {
      explanation_ += " #" + std::to_string(object) + "=[";
      for (const Value value : states[object]) explanation_ += std::to_string(value) + ' ';
      explanation_ += ']';
    }
    explanation_ += ", where none of these can go on:";
    std::set<const Attempt*> stuck;
    for (const std::size_t index : frontier.items) stuck.insert(items_[index].attempt);
    for (const Attempt* attempt : stuck) explanation_ += "\n  " + describe(*attempt);
  }

  const std::vector<Specification>& objects_;
  std::vector<Item> items_;
  std::vector<bool> placed_;
  std::vector<std::size_t> order_;
  std::uint64_t placed_hash_ = 0;
  std::unordered_set<std::uint64_t> visited_;
  std::size_t budget_;
  std::size_t furthest_ = 0;
  std::string explanation_;
};

}  // namespace

Judgement check_opacity(const History& history, const std::vector<Specification>& objects,
                        std::size_t budget) {
  return Search(history, objects, budget).run();
}

}  // namespace proust::testing
