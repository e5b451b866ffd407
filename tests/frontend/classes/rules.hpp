// One method for each rule of the translation, and named after it. Each shows a fault in its rule by itself.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

class Rules {
 public:
  int division_truncates(int a) { return (quotient_ = a - 2) / 3; }
  int remainder_keeps_sign(int a) { return (remainder_ = a - 2) % 3; }
  int right_shift_floors(int a) const { return (a - 2) >> 1; }
  bool unsigned_wraps(unsigned a) { return (wrapped_ -= a) > 7U; }
  long narrowing_wraps(std::uint8_t a) { return narrowed_ = static_cast<std::int8_t>(a + 126); }
  bool signs_convert(int a) const { return static_cast<unsigned>(a - 1) < 5U; }
  int compound_converts_back(std::uint8_t a) {
    std::uint8_t sum = 254;
    return sum += a;
  }
  int bits_combine(int a, int b) const { return (a | b) + (~a & 6); }
  int postfix_gives_the_old_value() { return ticket_++; }

  bool logic_stops_early(bool a) {
    const int before = probes_;
    static_cast<void>(a && ++probes_ > 0);
    return probes_ == before;
  }
  int right_side_comes_first(int a) {
    int order = a % 2;
    sides_[std::exchange(order, 5) / 2] = order;
    return sides_[0];
  }

  int references_alias(int key, int a) {
    int& first = aliased_[key];
    first = a;
    return aliased_[key];
  }
  int copies_do_not_alias(int a) {
    Point copy = point_;
    copy.x = a;
    return point_.x + copy.y;
  }
  int parameters_alias(int a) const {
    int own = 0;
    set(own, a);
    return own;
  }
  int fields_start_as_written(int key) { return points_[key].y; }
  int constructors_run(int a) const { return Span(a % 9).end; }

  bool subscript_inserts(int key) {
    defaults_.erase(key);
    return defaults_[key] == 0 && defaults_.contains(key);
  }
  int at_throws(int key) { return checked_.at(key); }
  int emplace_keeps(int key, int a) { return kept_.try_emplace(key, a).first->second; }
  int assignment_replaces(int key, int a) { return replaced_.insert_or_assign(key, a).first->second; }
  std::size_t erase_counts(int a, int b) {
    members_.insert(a);
    return members_.erase(b);
  }
  bool clear_empties(int a) {
    cleared_.insert(a);
    cleared_.clear();
    return cleared_.empty();
  }

  int queues_keep_order(int a, int b) {
    queue_.push_back(a);
    queue_.push_front(b);
    const int first = queue_.front();
    queue_.pop_front();
    queue_.pop_front();
    return first;
  }
  std::size_t moves_empty_their_source(const std::string& text) {
    text_ = text;
    const std::string taken = std::move(text_);
    return 2 * taken.size() + text_.size();
  }
  int optionals_fall_back(std::optional<int> a) const { return a.value_or(7); }
  bool tuples_compare_in_order(int a, int b) const { return std::pair(a, 1) < std::pair(b, 0); }
  int min_takes_the_lesser(int a, int b) const { return std::min(a, b); }
  bool texts_join_in_order(const std::string& a) const { return (a + "b").starts_with("a"); }

  int cases_fall_through(int a) const {
    int sum = 0;
    switch (a) {
      case 0: sum += 1; [[fallthrough]];
      case 1: sum += 2; break;
      default: sum += 4;
    }
    return sum;
  }
  int do_runs_once(int a) const {
    int rounds = 0;
    do ++rounds;
    while (rounds < a % 4);
    return rounds;
  }
  int continue_goes_on(const std::vector<int>& items) const {
    int count = 0;
    for (const int item : items) {
      if (item == 0) continue;
      ++count;
    }
    return count;
  }
  int exceptions_keep_their_text(int a) const { return a == 1 ? throw std::domain_error("one") : a; }
  int exceptions_undo(int a) {
    const int before = std::exchange(undone_, a);
    if (a == 1) throw std::domain_error("one");
    return before;
  }
  int exceptions_undo_loops(int a) {
    const int before = rounds_;
    for (int i = 0; i < a % 4; ++i) {
      ++rounds_;
      if (i == 1) throw std::domain_error("two");
    }
    return before;
  }

 private:
  struct Point {
    int x = 0;
    int y = 4;
  };
  struct Span {
    explicit Span(int first) { end = first + 1; }
    int end = 0;
  };

  static void set(int& target, int value) { target = value; }

  int quotient_ = 0;
  int remainder_ = 0;
  unsigned wrapped_ = 0;
  long narrowed_ = 0;
  int ticket_ = 0;
  int probes_ = 0;
  int undone_ = 0;
  int rounds_ = 0;
  Point point_;
  std::map<int, int> sides_, aliased_, defaults_, checked_, kept_, replaced_;
  std::map<int, Point> points_;
  std::set<int> members_, cleared_;
  std::deque<int> queue_;
  std::string text_;
};
