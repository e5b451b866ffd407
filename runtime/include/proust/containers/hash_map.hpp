#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <type_traits>
#include <utility>

#include "proust/containers/element_count.hpp"
#include "proust/containers/flat_stripe.hpp"
#include "proust/containers/keyed.hpp"
#include "proust/containers/node_stripe.hpp"

namespace proust::PROUST_BUILD {
namespace detail {

struct DefaultStriping {
  static constexpr std::size_t stripes = 1024;

  template <class K>
  static std::size_t stripe_of(const K& /*key*/, std::size_t hash) noexcept {
    return hash % stripes;
  }
};

}  // namespace detail

// The default container: a hash table in stripes of one cache line, each of which grows on its own. Inside a
// Map it has one stripe for each location of the table, and keeps the location in that same line.
template <class K, class V, class Hash = std::hash<K>, class Equal = std::equal_to<K>,
          class Striping = detail::DefaultStriping>
class HashMap {
  using Stripe =
      std::conditional_t<detail::FlatEntry<K, V, Equal>, detail::FlatStripe<K, V>, detail::NodeStripe<K, V>>;

 public:
  using key_type = K;
  using mapped_type = V;
  static constexpr bool replaces_entries = true;

  template <class OtherStriping>
  using Restriped = HashMap<K, V, Hash, Equal, OtherStriping>;
  static constexpr std::size_t hosted_locations = Striping::stripes;
  [[nodiscard]] Stripe* location_hosts() const noexcept { return stripes_.get(); }

  explicit HashMap(Hash hash = Hash(), Equal equal = Equal())
      : hash_(std::move(hash)), equal_(std::move(equal)) {}

  [[nodiscard]] const Hash& hash_function() const noexcept { return hash_; }
  [[nodiscard]] const Equal& key_eq() const noexcept { return equal_; }

  template <class Found>
  [[gnu::always_inline]] bool find(const K& key, std::size_t hash, Found&& found) const {
    if constexpr (detail::FlatEntry<K, V, Equal>) {
      return stripe(key, hash).find(key, hash, equal_, found);
    } else {
      return find_entry(key, hash, [&](const K& /*stored*/, const V& value) { found(value); });
    }
  }

  template <class Found>
    requires(!detail::FlatEntry<K, V, Equal>)
  bool find_entry(const K& key, std::size_t hash, Found&& found) const {
    return stripe(key, hash).find(key, hash, equal_, found);
  }

  // These return whether the set of keys changed.
  bool put(const K& key, std::size_t hash, V&& value) {
    const bool added = stripe(key, hash).put(key, hash, equal_, std::move(value));
    if (added) size_.add(1);
    return added;
  }

  bool erase(const K& key, std::size_t hash) {
    const bool removed = stripe(key, hash).erase(key, hash, equal_);
    if (removed) size_.add(-1);
    return removed;
  }

  // put if `bound`, or else erase.
  [[gnu::always_inline]] void assign(const K& key, std::size_t hash, const V& value, bool bound)
    requires detail::FlatEntry<K, V, Equal>
  {
    size_.add(stripe(key, hash).assign(key, value, bound));
  }

  [[nodiscard]] std::size_t size() const noexcept { return size_.load(); }
  [[nodiscard]] detail::Location& lend_lane(std::size_t lane) const noexcept { return size_.lend_lane(lane); }

  template <class Visit>
  void for_each(Visit&& visit) const {
    for (std::size_t i = 0; i < Striping::stripes; ++i) stripes_[i].for_each(visit);
  }

 private:
  [[gnu::always_inline]] Stripe& stripe(const K& key, std::size_t hash) const {
    return stripes_[Striping::stripe_of(key, hash)];
  }

  std::unique_ptr<Stripe[]> stripes_ = std::make_unique<Stripe[]>(Striping::stripes);
  detail::ElementCount size_;
  [[no_unique_address]] Hash hash_;
  [[no_unique_address]] Equal equal_;
};

}  // namespace proust::PROUST_BUILD
