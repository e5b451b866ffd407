// Random calls of a model's methods. A call is a few numbers, of which generated code makes the arguments.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

#include "proust/conformance/values.hpp"

namespace proust::PROUST_BUILD::conformance {

// Includes both ends. An empty range stands for the workload's keys.
struct Range {
  std::int64_t low = 0;
  std::int64_t high = -1;
};

struct Workload {
  struct Method {
    bool may_change;
    double share;
    double warmup_share;
    std::vector<Range> numbers;
  };

  std::vector<Method> methods;
  Range keys;
  double skew;
  std::size_t warmup_calls;
  std::size_t run_calls;
  std::vector<std::int64_t> literals;  // of the model
};

// A view of one call in a CallList.
class Drawn {
 public:
  explicit Drawn(const std::int64_t* words) noexcept : words_(words) {}

  [[nodiscard]] std::size_t method() const noexcept { return static_cast<std::size_t>(words_[0]); }
  std::int64_t operator[](std::size_t number) const noexcept { return words_[1 + number]; }

 private:
  const std::int64_t* words_;
};

using Random = std::mt19937_64;

inline std::int64_t uniform(Random& random, Range range) {
  return std::uniform_int_distribution<std::int64_t>(range.low, range.high)(random);
}

class CallList {
 public:
  // `number(range)` draws one number.
  template <class Number>
  CallList(const Workload& workload, const std::vector<double>& shares, std::size_t count, Random& random,
           Number number)
      : count_(count) {
    for (const Workload::Method& method : workload.methods)
      stride_ = std::max(stride_, 1 + method.numbers.size());
    std::discrete_distribution<std::size_t> methods(shares.begin(), shares.end());
    while (words_.size() < count * stride_) {
      const std::size_t end = words_.size() + stride_;
      const std::size_t method = methods(random);
      words_.push_back(static_cast<std::int64_t>(method));
      for (const Range range : workload.methods[method].numbers) words_.push_back(number(range));
      words_.resize(end);
    }
  }

  [[nodiscard]] std::size_t size() const noexcept { return count_; }
  Drawn operator[](std::size_t index) const noexcept { return Drawn(&words_[index * stride_]); }

 private:
  std::size_t count_;
  std::size_t stride_ = 1;
  std::vector<std::int64_t> words_;
};

// Draws calls as the workload says. With a skew, only the 2^22 most popular keys come up.
class CallSource {
 public:
  CallSource(const Workload& workload, std::uint64_t seed) : workload_(workload), random_(seed) {
    if (workload.skew == 0) return;
    constexpr std::uint64_t most_ranks = std::uint64_t{1} << 22;
    const auto last =
        static_cast<std::uint64_t>(workload.keys.high) - static_cast<std::uint64_t>(workload.keys.low);
    std::vector<double> weights(std::min(last, most_ranks - 1) + 1);
    for (std::size_t rank = 0; rank < weights.size(); ++rank)
      weights[rank] = std::pow(static_cast<double>(rank + 1), -workload.skew);
    ranks_ = {weights.begin(), weights.end()};
  }

  CallList calls(std::size_t count) { return draw(&Workload::Method::share, count); }
  CallList warmup() { return draw(&Workload::Method::warmup_share, workload_.warmup_calls); }

 private:
  CallList draw(double Workload::Method::* share, std::size_t count) {
    std::vector<double> shares;
    shares.reserve(workload_.methods.size());
    for (const Workload::Method& method : workload_.methods) shares.push_back(method.*share);
    return {workload_, shares, count, random_, [this](Range range) {
              if (range.low <= range.high) return uniform(random_, range);
              return workload_.skew == 0 ? uniform(random_, workload_.keys)
                                         : workload_.keys.low + ranks_(random_);
            }};
  }

  const Workload& workload_;
  Random random_;
  std::discrete_distribution<std::int64_t> ranks_;
};

template <class T>
std::vector<T> first_of(std::vector<T> items, std::int64_t count) {
  items.erase(items.begin() + count, items.end());
  return items;
}

// Keeps the compiler from dropping a result that a timed run ignores.
template <class T>
void keep(const T& result) {
  asm volatile("" : : "m"(result));
}

// `Calls` is the generated dispatcher. `context` is what the object's methods take before their arguments.
template <class Calls, class Object, class... Context>
std::string result_of(Drawn call, Object& object, Context&... context) {
  std::string result;
  Calls::make_(call, &result, object, context...);
  return result;
}

template <class Calls, class Object, class... Context>
void perform(Drawn call, Object& object, Context&... context) {
  Calls::make_(call, nullptr, object, context...);
}

}  // namespace proust::PROUST_BUILD::conformance
