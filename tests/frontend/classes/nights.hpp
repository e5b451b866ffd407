// Each method goes through a range of keys, one step for each.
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

  long changes() const { return changes_; }

 private:
  std::map<int, int> free_;
  long changes_ = 0;
};
