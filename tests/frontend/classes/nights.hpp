// Methods that go through a range of keys, one step for each, and some whose values may overflow on the way.
#pragma once

#include <map>

class Nights {
 public:
  void add(int from, int to, int rooms) {
    for (int night = from; night < to; ++night) free_[night] += rooms;
    ++changes_;
  }

  long sum(int from, int to) const {
    long all = 0;
    for (int night = from; night < to; ++night) all += free_.at(night);
    return all;
  }

  void close_after(int night) { free_[night + 1] = 0; }
  bool would_pass(int night, int rooms, int limit) const { return free_.at(night) + rooms > limit; }
  static int middle(int from, int to) { return (from + to) / 2; }

  long changes() const { return changes_; }

 private:
  std::map<int, int> free_;
  long changes_ = 0;
};
