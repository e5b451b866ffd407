#pragma once

#include <atomic>
#include <functional>

#include "proust/proust.hpp"

namespace proust::testing {

// A wrapped class whose one update runs a function in its commit.
class Tripwire {
 public:
  void trip(Txn& tx, const std::function<void()>& function) {
    object_.post<"incr">(tx, Look{}, 0, Edit{&function});
  }
  int trips(Txn& tx) const { return object_.read<"value">(tx, Look{}).count; }

 private:
  struct Seen {
    [[nodiscard]] int c() const { return count; }
    int count;
  };
  struct Base {
    [[nodiscard]] Seen snapshot() const { return {count.load()}; }
    std::atomic<int> count{0};
  };
  struct Look {
    Seen operator()(const auto& view) const { return {view.count}; }
  };
  struct Edit {
    void apply(Base& base) const { (*function)(), ++base.count; }
    static void preview(Seen& copy) { ++copy.count; }
    const std::function<void()>* function;
  };

  Object<tables::counter_1, Base> object_;
};

}  // namespace proust::testing
