#pragma once

#include <cstddef>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>

#include "proust/generated/values.hpp"
#include "proust/wrap/current_attempt.hpp"

namespace proust::PROUST_BUILD::generated {

// A string that serves as a key for as long as an attempt lasts. It is copied and hashed only once.
class KeyText {
 public:
  // A snapshot keeps no call, so there it need not be copied.
  KeyText(Txn& txn, const std::string& text) : text_(text), hash_(Hash()(text)) {
    if (const CurrentAttempt attempt(txn); !attempt.is_snapshot())
      *this = KeyText(attempt.arena(), text, hash_);
  }
  PROUST_INLINE KeyText(Arena& arena, std::string_view text, std::size_t hash)
      : text_(static_cast<char*>(std::memcpy(arena.array<Letter>(text.size()), text.data(), text.size())),
              text.size()),
        hash_(hash) {}

  [[nodiscard]] std::size_t known_hash() const noexcept { return hash_; }
  [[nodiscard]] std::string_view view() const noexcept { return text_; }
  operator std::string() const { return std::string(text_); }  // NOLINT(google-explicit-constructor)

  friend bool operator==(const KeyText& a, const KeyText& b) noexcept {
    return a.hash_ == b.hash_ && a.text_ == b.text_;
  }
  friend bool operator==(const KeyText& a, const std::string& b) noexcept { return a.text_ == b; }

 private:
  struct Letter {
    Letter() {}  // NOLINT(modernize-use-equals-default): that would fill it with zero
    char byte;
  };

  std::string_view text_;
  std::size_t hash_;
};

// What a pending write keeps of its key.
template <class Key>
using KeptKey = std::conditional_t<std::is_same_v<Key, std::string>, KeyText, Key>;

template <class Key>
const Key& keep(Arena& /*arena*/, const Key& key, std::size_t /*hash*/) noexcept {
  return key;
}
inline KeyText keep(Arena& arena, const std::string& key, std::size_t hash) { return {arena, key, hash}; }

}  // namespace proust::PROUST_BUILD::generated
