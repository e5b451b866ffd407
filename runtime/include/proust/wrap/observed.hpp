#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>

#include "proust/core/errors.hpp"

namespace proust::PROUST_BUILD {

// What one look saw of an observer, at up to `capacity` keys. The look sets it, and the table calls it.
template <class Signature, std::size_t capacity = 1>
class Observed;

template <class Value, class... Keys, std::size_t capacity>
class Observed<Value(Keys...), capacity> {
 public:
  void set(const Keys&... keys, Value value) {
    for (auto& entry : entries_) {
      if (entry && entry->first != std::tie(keys...)) continue;
      entry.emplace(std::tuple<Keys...>(keys...), std::move(value));
      return;
    }
    throw UsageError("proust: the look set an observer at more keys than it has room for");
  }

  [[nodiscard]] bool is_set(const Keys&... keys) const { return find(keys...) != nullptr; }

  const Value& operator()(const Keys&... keys) const {
    if (const Value* value = find(keys...)) return *value;
    throw UsageError("proust: the table asks for an observer that the look did not set");
  }

 private:
  [[nodiscard]] const Value* find(const Keys&... keys) const {
    for (const auto& entry : entries_) {
      if (entry && entry->first == std::tie(keys...)) return std::addressof(entry->second);
    }
    return nullptr;
  }

  std::array<std::optional<std::pair<std::tuple<Keys...>, Value>>, capacity> entries_;
};

}  // namespace proust::PROUST_BUILD
