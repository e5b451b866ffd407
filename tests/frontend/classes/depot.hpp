// Containers inside each other, as arguments and as results, with the ways in which people reach into them.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

namespace shop {

enum class Side : std::uint8_t { in, out = 200 };

struct Line {
  std::string item;
  short count = 1;
  std::optional<Side> side;
};

struct Shelf {
  int row;
  char letter;
  bool operator<(const Shelf& other) const {
    return std::tie(row, letter) < std::tie(other.row, other.letter);
  }
};

struct Short : std::runtime_error {
  Short(const std::string& item, long missing) : std::runtime_error(item + " " + std::to_string(missing)) {}
};

class Depot {
 public:
  struct Summary {
    long stock;
    std::vector<int> moves;
  };
  static constexpr int days = 6;

  explicit Depot(unsigned limit = 3, std::map<std::string, long> start = {})
      : limit_(limit), days_left_(2, 9) {
    if (limit == 1) throw std::invalid_argument("limit");
    start_ = std::move(start);
  }

  void deliver(const std::vector<Line>& lines) {
    for (const auto& [item, count, side] : lines) {
      Stock& stock = stock_[item];
      if (side == Side::out && stock.count < count) throw Short(item, count - stock.count);
      stock.count += side == Side::out ? -count : count;
      stock.moves.emplace_back(count);
    }
  }

  std::optional<Summary> summary(std::string_view item) const {
    const auto found = stock_.find(std::string(item));
    if (found == stock_.end()) return std::nullopt;
    return Summary{found->second.count, found->second.moves};
  }

  bool forget_move(const std::string& item, int count) {
    std::vector<int>& moves = stock(item).moves;
    const auto found = std::find(moves.begin(), moves.end(), count);
    if (found == moves.end()) return false;
    moves.erase(found);
    return true;
  }

  bool drop(const std::string& item, long& left) {
    auto found = stock_.find(item);
    if (found == stock_.end()) return false;
    left = found->second.count;
    stock_.erase(found);
    return true;
  }

  bool adopt(const std::string& item, std::vector<int> moves) {
    static const std::string reserved = "a";
    Stock stock{1, std::move(moves)};
    return item != reserved && stock_.emplace(item, std::move(stock)).second;
  }

  std::pair<bool, std::size_t> label(Shelf shelf, std::uint64_t tag) {
    std::set<std::uint64_t>& tags = tags_[shelf];
    return {tags.size() < limit_ && tags.insert(tag * 0x9e3779b97f4a7c15U).second, tags.size()};
  }

  std::tuple<int, int> queue(Side side, int day) {
    auto& waiting = side == Side::in ? arrivals_ : departures_;
    waiting.push_back(day);
    const int oldest = waiting.front();
    if (waiting.size() > 2) waiting.pop_front();
    return {oldest, ++busy_.at(day)};
  }

  int pass(std::size_t which) {
    assert(which != 3 && "no third");
    std::swap(days_left_[which], days_left_.back());
    return days_left_[0]--;
  }

  int toggle(unsigned door) {
    auto open = doors_.at(door);
    open = !open;
    int count = 0;
    for (const bool each : doors_) count += each;
    return count;
  }

  long start(const std::string& item, long otherwise = -1) const {
    return start_.count(item) != 0 ? start_.at(item) : otherwise;
  }
  const std::array<int, days>& busy() const { return busy_; }

 private:
  struct Stock {
    long count = 0;
    std::vector<int> moves;
  };

  Stock& stock(const std::string& item) { return stock_.at(item); }

  const unsigned limit_;
  std::unordered_map<std::string, Stock> stock_;
  std::map<std::string, long> start_;
  std::map<Shelf, std::set<std::uint64_t>> tags_;
  std::deque<int> arrivals_, departures_;
  std::array<int, days> busy_{1, 2};
  std::vector<int> days_left_;
  std::vector<bool> doors_{true, false, false};
};

}  // namespace shop
