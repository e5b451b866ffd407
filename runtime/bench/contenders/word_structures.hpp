// Sequential structures over cells with get(context) and set(context, value). Over Refs they are the `stm`
// baseline; over plain variables they are what `mutex` and `gnu-tm` protect. All are sized beforehand.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "bench/measure/contender.hpp"
#include "proust/containers/keyed.hpp"

namespace proust::bench {

struct NoContext {};

template <class T>
struct Plain {
  [[nodiscard]] T get(NoContext /*none*/) const { return value; }
  void set(NoContext /*none*/, T next) { value = next; }

  T value{};
};

// A size that is kept only if the workload asks for it, so that a baseline does not pay for it otherwise.
template <template <class> class Cell>
class OptionalSize {
 public:
  explicit OptionalSize(const Workload& workload) : kept_(workload.sizes > 0) {}

  std::int64_t get(auto& context) const { return size_.get(context); }
  void add(auto& context, std::int64_t amount) {
    if (kept_) size_.set(context, size_.get(context) + amount);
  }

 private:
  bool kept_;
  alignas(128) Cell<std::int64_t> size_;
};

// Open addressing with one cell for each entry, so that most calls touch one cell and none allocates.
template <template <class> class Cell>
class WordMap {
 public:
  static constexpr bool sized_for_workload = true;

  explicit WordMap(const Workload& workload)
      : mask_(std::bit_ceil(2 * workload.keys) - 1),
        slots_(std::make_unique<Slot[]>(mask_ + 1)),
        size_(workload) {}

  std::optional<Value> get(auto& context, Key key) const { return value_of(find(context, key).entry); }

  std::optional<Value> put(auto& context, Key key, Value value) {
    const Found found = find(context, key);
    slots_[found.index].cell.set(context, {key + 1, value});
    if (found.entry.tag == 0) size_.add(context, 1);
    return value_of(found.entry);
  }

  std::optional<Value> remove(auto& context, Key key) {
    const Found found = find(context, key);
    if (found.entry.tag == 0) return std::nullopt;
    std::size_t gap = found.index;
    // Later entries move back into the gap, unless that would put them before their home.
    for (std::size_t i = next(gap);; i = next(i)) {
      const Entry entry = slots_[i].cell.get(context);
      if (entry.tag == 0) break;
      if (((i - home(entry.tag - 1)) & mask_) < ((i - gap) & mask_)) continue;
      slots_[gap].cell.set(context, entry);
      gap = i;
    }
    slots_[gap].cell.set(context, {});
    size_.add(context, -1);
    return found.entry.value;
  }

  std::int64_t size(auto& context) const { return size_.get(context); }

  std::int64_t count(auto& context) const {
    std::int64_t entries = 0;
    for (std::size_t i = 0; i <= mask_; ++i) entries += slots_[i].cell.get(context).tag != 0;
    return entries;
  }

 private:
  struct Entry {
    Key tag = 0;  // the key plus one, or 0 if vacant
    Value value = 0;
  };
  struct alignas(std::bit_ceil(sizeof(Cell<Entry>))) Slot {
    Cell<Entry> cell;
  };
  struct Found {
    std::size_t index;
    Entry entry;
  };

  static std::optional<Value> value_of(Entry entry) {
    return entry.tag == 0 ? std::nullopt : std::optional(entry.value);
  }

  // Even slots only, so that a removal among dense keys finds the next slot vacant.
  [[nodiscard]] std::size_t home(Key key) const { return 2 * spread(static_cast<std::size_t>(key)) & mask_; }
  [[nodiscard]] std::size_t next(std::size_t index) const { return (index + 1) & mask_; }

  Found find(auto& context, Key key) const {
    for (std::size_t i = home(key);; i = next(i)) {
      const Entry entry = slots_[i].cell.get(context);
      if (entry.tag == 0 || entry.tag == key + 1) return {i, entry};
    }
  }

  std::size_t mask_;
  std::unique_ptr<Slot[]> slots_;
  OptionalSize<Cell> size_;
};

// A binary heap in an array.
template <template <class> class Cell>
class WordHeap {
 public:
  static constexpr bool sized_for_workload = true;

  explicit WordHeap(const Workload& workload)
      : cells_(std::make_unique<Cell<Key>[]>(workload.keys + workload.operations)) {}

  std::optional<Key> min(auto& context) const {
    return size(context) == 0 ? std::nullopt : std::optional(cells_[0].get(context));
  }

  void insert(auto& context, Key key) {
    std::size_t hole = size(context);
    size_.set(context, hole + 1);
    for (; hole > 0; hole = (hole - 1) / 2) {
      const Key above = cells_[(hole - 1) / 2].get(context);
      if (above <= key) break;
      cells_[hole].set(context, above);
    }
    cells_[hole].set(context, key);
  }

  std::optional<Key> remove_min(auto& context) {
    const std::optional<Key> least = min(context);
    if (!least) return least;
    const std::size_t last = size(context) - 1;
    size_.set(context, last);
    const Key key = cells_[last].get(context);
    std::size_t hole = 0;
    for (std::size_t child = 1; child < last; child = 2 * hole + 1) {
      if (child + 1 < last && cells_[child + 1].get(context) < cells_[child].get(context)) ++child;
      const Key below = cells_[child].get(context);
      if (key <= below) break;
      cells_[hole].set(context, below);
      hole = child;
    }
    cells_[hole].set(context, key);
    return least;
  }

  std::size_t size(auto& context) const { return size_.get(context); }

 private:
  std::unique_ptr<Cell<Key>[]> cells_;
  alignas(128) Cell<std::size_t> size_;
};

template <template <class> class Cell>
class WordCounter {
 public:
  void add(auto& context, std::int64_t amount) { count_.set(context, value(context) + amount); }
  void incr(auto& context) { add(context, 1); }

  bool decr(auto& context) {
    const std::int64_t before = value(context);
    if (before > 0) count_.set(context, before - 1);
    return before > 0;
  }

  std::int64_t value(auto& context) const { return count_.get(context); }

 private:
  Cell<std::int64_t> count_;
};

}  // namespace proust::bench
