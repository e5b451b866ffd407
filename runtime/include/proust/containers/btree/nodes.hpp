// The nodes of a B+-tree, and the search within one. A writer holds a node to change it, and a reader checks
// its version afterwards.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "proust/containers/cell.hpp"

namespace proust::PROUST_BUILD::detail::btree {

// A number that an entry keeps for life. The tree only stores it.
using Mark = std::uint32_t;
inline constexpr Mark no_entry = 0;

class Node {
 public:
  using Version = std::uint64_t;  // odd while the node is held, and for good once it is unlinked

  explicit Node(unsigned height) noexcept : level(static_cast<std::uint8_t>(height)) {}

  static bool is_held(Version version) noexcept { return (version & 1U) != 0; }
  [[nodiscard]] Version version() const noexcept { return version_.load(std::memory_order_acquire); }

  bool try_hold(Version seen) noexcept {
    return version_.compare_exchange_strong(seen, seen + 1, std::memory_order_acquire);
  }
  void hold() noexcept {
    for (Waiter waiter; !try_hold(version() & ~Version{1});) waiter.pause();
  }
  // The version moves on even if nothing has changed, since a search that saw the hold has cut itself short.
  void release() noexcept { version_.store(version() + 1, std::memory_order_release); }

  // The number of keys. A writer fills a slot before it counts it, so a reader meets no empty one.
  [[nodiscard]] unsigned count() const noexcept { return count_.load(std::memory_order_acquire); }
  void set_count(unsigned count) noexcept { count_.store(count, std::memory_order_release); }

  const std::uint8_t level;  // 0 for a leaf

 private:
  std::atomic<unsigned> count_{0};
  std::atomic<Version> version_{0};
};

// Each key of an inner node is the least key in the subtree to its right, and shares that key's box. So no
// copy of a key outlasts its entry, and no leaf but the root is empty.
template <class K, class V, unsigned leaf_keys, unsigned inner_keys>
struct Nodes {
  static_assert(leaf_keys >= 2 && inner_keys >= 3);

  using KeyCell = Cell<K>;
  using ValueCell = Cell<V>;

  struct Row {
    explicit operator bool() const noexcept { return mark != no_entry; }
    [[nodiscard]] std::uint64_t name() const noexcept { return mark == no_entry ? 0 : key.name(); }

    typename KeyCell::Copy key;
    typename ValueCell::Copy value;
    Mark mark;
  };

  struct alignas(cache_line) Leaf : Node {
    static constexpr unsigned capacity = leaf_keys;

    Leaf() noexcept : Node(0) {}

    [[nodiscard]] PROUST_INLINE Row row(std::size_t i) const noexcept {
      return {keys[i].load(), values[i].load(), marks[i].load(std::memory_order_acquire)};
    }

    PROUST_INLINE void set_row(std::size_t i, const Row& row) noexcept {
      keys[i].store(row.key);
      values[i].store(row.value);
      marks[i].store(row.mark, std::memory_order_release);
    }

    PROUST_INLINE void insert(unsigned index, const Row& added) noexcept {
      const unsigned rows = count();
      for (std::size_t i = rows; i > index; --i) set_row(i, row(i - 1));
      set_row(index, added);
      set_count(rows + 1);
      after_last_insert = index + 1;
    }

    void erase(unsigned index) noexcept {
      const unsigned rows = count() - 1;
      for (std::size_t i = index; i < rows; ++i) set_row(i, row(i + 1));
      set_count(rows);
      if (index < after_last_insert) --after_last_insert;
    }

    // Copies the rows from `first` on to the end of `other`.
    void append_to(Leaf& other, unsigned first) const noexcept {
      unsigned rows = other.count();
      for (unsigned i = first; i < count(); ++i) other.set_row(rows++, row(i));
      other.set_count(rows);
    }

    std::atomic<Leaf*> next{nullptr};
    unsigned after_last_insert = 0;  // for holders only
    std::array<KeyCell, capacity> keys{};
    std::array<std::atomic<Mark>, capacity> marks{};
    std::array<ValueCell, capacity> values{};
  };

  struct alignas(cache_line) Inner : Node {
    static constexpr unsigned capacity = inner_keys;

    explicit Inner(unsigned height) noexcept : Node(height) {}

    [[nodiscard]] Node* child(unsigned i) const noexcept {
      return children[i].load(std::memory_order_acquire);
    }
    void set_child(unsigned i, Node* node) noexcept { children[i].store(node, std::memory_order_release); }

    // Adds a child, with its least key, to the right of child `index`.
    void insert_after(unsigned index, const typename KeyCell::Copy& key, Node* node) noexcept {
      for (unsigned i = count(); i > index; --i) {
        keys[i].store(keys[i - 1].load());
        set_child(i + 1, child(i));
      }
      keys[index].store(key);
      set_child(index + 1, node);
      set_count(count() + 1);
    }

    // Drops a child with the key to its left, or the first child with the key to its right.
    void erase(unsigned index) noexcept {
      const unsigned left = count() - 1;
      for (unsigned i = index == 0 ? 0 : index - 1; i < left; ++i) keys[i].store(keys[i + 1].load());
      for (unsigned i = index; i <= left; ++i) set_child(i, child(i + 1));
      set_count(left);
    }

    std::array<KeyCell, capacity> keys{};
    std::array<std::atomic<Node*>, capacity + 1> children{};
  };
};

// What every search reads first.
struct Top {
  std::atomic<Node*> root{nullptr};
  std::atomic<Node*> first_leaf{nullptr};  // none of its keys is in an inner node
  std::atomic<std::uint64_t> unlinked{0};  // nodes so far; while it stands still, none is freed
};

// The way from the root to a leaf.
struct Path {
  struct Turn {
    Node* node;
    unsigned child;
  };

  // A level is added only after twice as many splits as the last one took.
  static constexpr unsigned most_levels = 64;

  std::array<Turn, most_levels> turns;
  unsigned depth = 0;
};

// What one removal has taken out of the tree: at most the path, the leaf and a neighbour.
struct Unlinked {
  std::array<Node*, Path::most_levels + 2> nodes;
  unsigned count = 0;
};

// In place of a predicate, this seeks some point far from both ends.
struct Middle {};

// The predicate for the end of the order, or for its start. The second also serves to take no row.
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
                                      std::size_t index) {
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
  const auto test = [&](std::size_t index)
                        PROUST_INLINE { return precedes_at(node, version, precedes, index); };
  if constexpr (std::is_arithmetic_v<std::remove_cvref_t<decltype(*node.keys[0].load())>>) {
    // For numbers, two rounds of independent tests beat five that wait for each other.
    const auto clamped = [&](unsigned index)
                             PROUST_INLINE { return unsigned{test(std::min(index, count - 1))}; };
    const unsigned first = [&]<unsigned... group>(std::integer_sequence<unsigned, group...>) PROUST_INLINE {
      return 4 * (0U + ... + clamped(4 * group + 3));
    }(std::make_integer_sequence<unsigned, AnyNode::capacity / 4>());
    return std::min(first + clamped(first) + clamped(first + 1) + clamped(first + 2), count);
  } else {
    // Each test leaves `step - 1` keys to choose from.
    std::size_t step = std::size_t{1} << (31U ^ static_cast<unsigned>(__builtin_clz(count)));
    std::size_t first = (count - step + 1) & -std::size_t{test(step - 1)};
    while ((step /= 2) != 0) first += step & -std::size_t{test(first + step - 1)};
    return static_cast<unsigned>(first);
  }
}

}  // namespace proust::PROUST_BUILD::detail::btree
