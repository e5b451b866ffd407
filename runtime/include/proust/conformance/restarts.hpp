// Lets a test save a generated object, and go on with another that was made from what it saved.
#pragma once

#include <cstddef>
#include <deque>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <utility>

#include "proust/core/atomically.hpp"
#include "proust/generated/state.hpp"

namespace proust::PROUST_BUILD::conformance {

template <class Object>
concept Savable = requires(Txn& tx, const Object& object) { Object(state_of(tx, object)); };

// No other thread may be using the object.
template <Savable Object>
void restart(std::unique_ptr<Object>& object) {
  const auto save = [&object] { return atomically([&](Txn& tx) { return state_of(tx, *object); }); };
  const auto saved = save();
  object = std::make_unique<Object>(saved);
  if (save() != saved)
    throw std::runtime_error("a restored object has another state than the one it was given");
}

// The states that transactions have seen. A history has a number for each.
class SavedStates {
 public:
  template <class State>
  std::string add(State state) {
    const std::lock_guard lock(mutex_);
    states_.push_back(std::make_shared<const State>(std::move(state)));
    return std::to_string(states_.size() - 1);
  }

  [[nodiscard]] const void* find(const std::string& number) const {
    return states_.at(std::stoul(number)).get();
  }

 private:
  std::mutex mutex_;
  std::deque<std::shared_ptr<const void>> states_;
};

}  // namespace proust::PROUST_BUILD::conformance
