// Values that count themselves, and a way to stop a thread in the middle of a lookup.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <thread>
#include <utility>

#include "support/overlap.hpp"

namespace proust::testing {

// Runs a function on another thread, and returns once that has come to Stall::here().
class Stall {
 public:
  template <class Function>
  explicit Stall(Function function)
      : thread_([this, function] {
          of_this_thread = this;
          function();
          done_ = true;
          await([&] { return may_end_.load(); });
        }) {
    await([&] { return arrived_ || done_; });
  }
  Stall(const Stall&) = delete;
  Stall& operator=(const Stall&) = delete;
  ~Stall() {
    may_go_on_ = may_end_ = true;
    thread_.join();
  }

  // The function returns, and its thread stays.
  void finish() {
    may_go_on_ = true;
    await([&] { return done_.load(); });
  }
  [[nodiscard]] bool is_stalled() const { return arrived_ && !may_go_on_; }

  static void here() {
    Stall* self = std::exchange(of_this_thread, nullptr);
    if (self == nullptr) return;
    self->arrived_ = true;
    await([&] { return self->may_go_on_.load(); });
  }

 private:
  static inline thread_local Stall* of_this_thread = nullptr;

  std::atomic<bool> arrived_ = false;
  std::atomic<bool> may_go_on_ = false;
  std::atomic<bool> done_ = false;
  std::atomic<bool> may_end_ = false;
  std::thread thread_;
};

// A copy stalls, and then reads memory that the original owns.
class Mortal {
 public:
  static inline std::atomic<long> alive = 0;

  explicit Mortal(long number = 0) : number_(std::make_unique<long>(number)) { ++alive; }
  Mortal(const Mortal& other) : Mortal((Stall::here(), other.number())) {}
  Mortal& operator=(const Mortal& other) {
    if (this != &other) *number_ = other.number();
    return *this;
  }
  ~Mortal() { --alive; }

  [[nodiscard]] long number() const { return *number_; }

 private:
  std::unique_ptr<long> number_;
};

// A key that points at its number.
struct Pointing {
  [[nodiscard]] long number() const { return Stall::here(), *target; }
  friend bool operator<(Pointing a, Pointing b) { return a.number() < b.number(); }
  friend bool operator==(Pointing a, Pointing b) { return a.number() == b.number(); }

  const long* target;
};

struct PointingHash {
  std::size_t operator()(Pointing key) const { return static_cast<std::size_t>(*key.target); }
};

// Each holds Mortals under the keys 0 and 1.
template <class Container>
struct MortalsIn {
  MortalsIn() {
    atomically([&](Txn& tx) { set(tx, 0, 0), set(tx, 1, 0); });
  }
  void set(Txn& tx, long key, long number) { map.put(tx, key, Mortal(number)); }
  long get(Txn& tx, long key) const { return map.at(tx, key).number(); }

  Container map;
};

struct MortalsInRefs {
  void set(Txn& tx, long key, long number) { refs[key].set(tx, Mortal(number)); }
  long get(Txn& tx, long key) const { return refs[key].get(tx).number(); }

  Ref<Mortal> refs[2];
};

using MortalsInMap = MortalsIn<Map<long, Mortal>>;
using MortalsInTree = MortalsIn<OrderedMap<long, Mortal>>;

}  // namespace proust::testing
