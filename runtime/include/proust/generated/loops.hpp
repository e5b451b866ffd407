// The loops in the code that proust-synth makes of a model. Each stops at the first key that passes `test`,
// and says whether there was one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <stdexcept>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/generated/slices.hpp"

namespace proust::PROUST_BUILD::generated {

// The integers from `first` to `last`, in order. Bounds from a mix of two states may be far apart, so a long
// loop asks now and then whether its run still counts.
template <class Number, class View, class Test>
bool any_between(View& view, Int first, Int last, Test test) {
  for (Int at = first, next_check = first + 1024; at <= last; ++at) {
    if (test(fit_as<Number>(at))) return true;
    if (at != next_check) continue;
    if (view.is_void()) return false;
    next_check += at - first;
  }
  return false;
}

// The keys of a slice that have an entry, in no order, and perhaps a few that have none.
template <class View, class Cells, class Test>
bool any_stored(View& view, const Cells& cells, Mask mask, const typename Cells::Key& slice, Test test) {
  return std::ranges::any_of(view.keys(cells, mask, slice), test);
}

// any_between() for a test that only keys with an entry pass. The integer is the one part of the key that the
// mask leaves out. A range that is wider than the array is not gone through.
template <class Number, std::size_t part, class View, class Cells, class Test>
bool any_stored_between(View& view, const Cells& cells, Mask mask, const typename Cells::Key& slice,
                        Int first, Int last, Test test) {
  if (last < first + 1024 || last < first + Int{cells.size()})
    return any_between<Number>(view, first, last, test);
  std::vector<Number> numbers;
  for (const auto& key : view.keys(cells, mask, slice)) {
    if constexpr (std::is_same_v<typename Cells::Key, Number>) {
      numbers.push_back(key);
    } else {
      numbers.push_back(std::get<part>(key));
    }
  }
  std::erase_if(numbers, [&](Number number) { return number < first || last < number; });
  std::sort(numbers.begin(), numbers.end());
  return std::ranges::any_of(numbers, test);
}

template <class Sequence, class Number, class View, class Element>
Sequence tabulate(View& view, Int length, Element element) {
  Sequence all;
  any_between<Number>(view, 0, length - 1, [&](Number at) { return all.push_back(element(at)), false; });
  return all;
}

template <class T>
std::int64_t length(const std::vector<T>& sequence) {
  return static_cast<std::int64_t>(sequence.size());
}

// SMT-LIB leaves a position outside the sequence open, and a proof holds for any choice.
template <class T>
T nth(const std::vector<T>& sequence, Int at) {
  return at < 0 || at >= length(sequence) ? T{} : T(sequence[static_cast<std::size_t>(at)]);
}

// For a result that a method searches for in vain. Like an overflow, it may be due to a mix of two states.
template <class T>
[[noreturn]] T no_outcome() {
  throw std::overflow_error("proust: no value satisfies the model of this call");
}

// The writes of a loop, which must wait until the method has made all its reads.
template <class Cells>
class Writes {
 public:
  explicit Writes(Cells& cells) : cells_(cells) {}

  void add(typename Cells::Key key, typename Cells::Value value) {
    writes_.emplace_back(std::move(key), std::move(value));
  }

  template <class View>
  void make(View& view) {
    for (auto& [key, value] : writes_) view.set(cells_, key, std::move(value));
  }

 private:
  Cells& cells_;
  std::vector<std::pair<typename Cells::Key, typename Cells::Value>> writes_;
};

}  // namespace proust::PROUST_BUILD::generated
