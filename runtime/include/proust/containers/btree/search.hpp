// The search within one node, which a writer may be changing.
#pragma once

#include <algorithm>
#include <type_traits>
#include <utility>

#include "proust/containers/btree/nodes.hpp"

namespace proust::PROUST_BUILD::detail::btree {

// In place of a predicate, this seeks some point far from both ends.
struct Middle {};

// The predicate for the end of the order, or for its start.
template <bool answer>
struct Always {
  bool operator()(const auto& /*key*/) const noexcept { return answer; }
};

// A predicate whose look names each key before it is compared, so that a removal waits for no other.
template <class Precedes>
struct Naming {
  const Precedes& precedes;
  const Reclaimer::Reading& reading;
};

// A key that may be torn, or whose removal may have missed its name, is never compared.
template <class AnyNode, class Precedes>
PROUST_INLINE inline bool precedes_at(const AnyNode& node, Node::Version version, const Precedes& precedes,
                                      unsigned index) {
  if constexpr (std::is_same_v<Precedes, Middle>) {
    return false;
  } else if constexpr (requires { precedes.reading; }) {
    const auto key = node.keys[index].load();
    precedes.reading.name_key(0, key.name());
    return node.version() == version && precedes.precedes(*key);
  } else {
    const auto key = node.keys[index].load();
    return (!node.keys[0].may_tear || node.version() == version) && precedes(*key);
  }
}

// How many of the node's keys precede the point. It is some number up to their count if the node has changed.
template <class AnyNode, class Precedes>
PROUST_INLINE inline unsigned search(const AnyNode& node, Node::Version version, const Precedes& precedes) {
  const unsigned count = node.count();
  if (count == 0 || std::is_same_v<Precedes, Always<true>>) return count;
  if (std::is_same_v<Precedes, Middle>) return count / 2;
  const auto test = [&](unsigned index)
                        PROUST_INLINE { return unsigned{precedes_at(node, version, precedes, index)}; };
  if constexpr (std::is_arithmetic_v<std::remove_cvref_t<decltype(*node.keys[0].load())>>) {
    // For numbers, two rounds of independent tests beat five that wait for each other.
    const auto clamped = [&](unsigned index) PROUST_INLINE { return test(std::min(index, count - 1)); };
    const unsigned first = [&]<unsigned... group>(std::integer_sequence<unsigned, group...>) PROUST_INLINE {
      return 4 * (0U + ... + clamped(4 * group + 3));
    }(std::make_integer_sequence<unsigned, AnyNode::capacity / 4>());
    return std::min(first + clamped(first) + clamped(first + 1) + clamped(first + 2), count);
  } else {
    unsigned first = 0;
    for (unsigned left = count; left > 1; left -= left / 2) first += left / 2 & -test(first + left / 2);
    return first + test(first);
  }
}

}  // namespace proust::PROUST_BUILD::detail::btree
