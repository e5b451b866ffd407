#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/core/transaction.hpp"
#include "proust/generated/rows.hpp"
#include "proust/generated/trace.hpp"
#include "proust/wrap/key_notes.hpp"

namespace proust::PROUST_BUILD::generated {

// How a view comes by one state of the object. With neither of these, it notes stamps to be checked later.
struct Source {
  LatchSet* held = nullptr;                // it reads under these latches
  const detail::Moment* moment = nullptr;  // it reads the state that this moment had
};

// The view through which a method runs in a transaction. It reads pending writes or else the object, changes
// neither, and leaves a trace and the rows of the table that apply.
class View : public Rows {
 public:
  // The trace goes to `arena`.
  View(const detail::Horizon& horizon, Arena& arena, const Latches& latches, Rows rows = {}) noexcept
      : Rows(rows), horizon_(horizon), arena_(arena), latches_(latches) {}

  // Begins a call that follows those of `before`.
  void start(const Trace& before, const WriteIndex* pending, Source source = {}) noexcept {
    trace_ = before;
    older_writes_ = before.writes;
    pending_ = pending;
    held_ = source.held;
    moment_ = source.moment;
    forget_rows();
  }

  // While a ConflictLog is open, the keys of the cells that the method uses are written down there.
  detail::Notes* notes = nullptr;

  [[nodiscard]] std::uint32_t thread() const noexcept { return horizon_.self(); }
  [[nodiscard]] Trace& trace() noexcept { return trace_; }
  [[nodiscard]] bool has_written() const noexcept { return trace_.writes != older_writes_; }

  // Whether this run has seen no one state, so that it is sure to be repeated or dropped.
  [[nodiscard]] bool is_void() noexcept {
    if (held_ != nullptr) return held_->lacks_any();
    return !still_holds(trace_.reads, nullptr);
  }

  template <class Cells>
  PROUST_INLINE typename Cells::Value get(const Cells& cells, const typename Cells::Key& key) {
    return read(cells, key);
  }
  template <class Cells, std::same_as<KeyText> Key>
  PROUST_INLINE typename Cells::Value get(const Cells& cells, const Key& key) {
    return read(cells, key);
  }

  // The keys of a slice that have an entry, and perhaps a few that have none.
  template <class Cells, class Key = typename Cells::Key>
  std::vector<Key> keys(const Cells& cells, Mask mask, const typename Cells::Key& slice) {
    if (notes != nullptr) notes->call().scans = true;
    std::vector<Key> found =
        moment_ != nullptr ? past_keys(cells, mask, slice) : present_keys(cells, mask, slice);
    if (pending_ == nullptr) return found;

    const void* const index = cells.slices().find(mask);
    std::erase_if(found, [&](const Key& key) { return pending_->find(cells, key, Hash()(key)) != nullptr; });
    const auto add = [&](const Write& write) {
      const auto& own = static_cast<const CellWrite<Cells>&>(write);
      if (!cells.is_default(own.value) && slice_of(mask, static_cast<const Key&>(own.key)) == slice &&
          pending_->find(cells, own.key, own.hash) == &own)
        found.push_back(own.key);
    };
    if (index == nullptr) {
      pending_->for_each(&cells, add);
    } else {
      pending_->for_each(index, Hash()(slice),
                         [&](const Write& write) { add(*static_cast<const SliceWrite&>(write).to_cell); });
    }
    return found;
  }

  template <class Cells>
  PROUST_INLINE void set(Cells& cells, const typename Cells::Key& key, typename Cells::Value value) {
    write(cells, key, value);
  }
  template <class Cells, std::same_as<KeyText> Key>
  PROUST_INLINE void set(Cells& cells, const Key& key, typename Cells::Value value) {
    write(cells, key, value);
  }

 private:
  template <class Cells, class Key>
  PROUST_INLINE typename Cells::Value read(const Cells& cells, const Key& key) {
    note_key(key, false);
    const std::size_t hash = Hash()(key);
    if (pending_ != nullptr) {
      if (const auto* own = pending_->find(cells, key, hash)) return own->value;
    }
    CellLatch& latch = cells.latch_of(latches_, hash);
    if (held_ != nullptr || moment_ != nullptr) [[unlikely]]
      return read_slowly(cells, key, hash, latch);
    const Stamp stamp = latch.word();
    typename Cells::Value value = cells.load(key, hash);
    if (CellLatch::is_mark(stamp) || latch.word() != stamp) [[unlikely]]
      return read_slowly(cells, key, hash, latch);
    note_read(latch, stamp);
    return value;
  }

  template <class Cells, class Key>
  [[gnu::noinline]] typename Cells::Value read_slowly(const Cells& cells, const Key& key, std::size_t hash,
                                                      CellLatch& latch) {
    if (moment_ != nullptr) return read_past(cells, key, hash);
    if (held_ != nullptr) {
      // A holder of latches must not wait. A run that lacks one will be repeated in any case.
      return watch(latch) == LatchSet::lacking ? typename Cells::Value{} : cells.load(key, hash);
    }
    for (;;) {
      const Stamp stamp = latch.stamp();
      typename Cells::Value value = cells.load(key, hash);
      if (latch.word() != stamp) continue;
      note_read(latch, stamp);
      return value;
    }
  }

  // A commit saves a value before it replaces it. So if none is saved after the load, the load came first.
  template <class Cells, class Key>
  typename Cells::Value read_past(const Cells& cells, const Key& key, std::size_t hash) const {
    detail::hooks::step();
    typename Cells::Value present = cells.load(key, hash);
    detail::hooks::step();
    const auto* past = moment_->find<typename Cells::Past>(&cells);
    const auto* kept =
        past == nullptr ? nullptr : past->find(hash, [&key](const auto& own) { return key == own; });
    moment_->expect_intact();
    return kept == nullptr ? present : kept->old;
  }

  // Likewise. This takes time for each key of the array that has changed, and may list such a key twice.
  template <class Cells, class Key>
  std::vector<Key> past_keys(const Cells& cells, Mask mask, const Key& slice) const {
    detail::hooks::step();
    std::vector<Key> found = cells.keys(mask, slice);
    detail::hooks::step();
    const auto* past = moment_->find<typename Cells::Past>(&cells);
    if (past != nullptr && PROUST_RULE(list_removed_cells)) {
      past->list().for_each([&](const auto& kept) {
        if (slice_of(mask, kept.key) == slice) found.push_back(kept.key);
      });
      std::erase_if(found,
                    [&](const Key& key) { return cells.is_default(read_past(cells, key, Hash()(key))); });
    }
    moment_->expect_intact();
    return found;
  }

  template <class Cells, class Key>
  std::vector<Key> present_keys(const Cells& cells, Mask mask, const Key& slice) {
    const Read* const older = trace_.reads;
    if (cells.slices().find(mask) != nullptr) {
      watch(latches_.of(Hash()(slice)));
    } else {
      for (Latches::Host& host : latches_.all()) watch(host.latch);
    }
    std::vector<Key> found = cells.keys(mask, slice);
    if (held_ == nullptr) still_holds(trace_.reads, older);
    return found;
  }

  template <class Cells, class Key>
  PROUST_INLINE void write(Cells& cells, const Key& key, typename Cells::Value& value) {
    note_key(key, true);
    const std::size_t hash = Hash()(key);
    [[maybe_unused]] const Write& to_cell = note_write([&]() PROUST_INLINE {
      return CellWrite<Cells>{
          {&cells, hash, &cells.latch_of(latches_, hash), &CellWrite<Cells>::all, trace_.writes},
          generated::keep(arena_, key, hash),
          std::move(value)};
    });
    if constexpr (requires { cells.slices(); }) {
      for (const Mask mask : cells.slices().masks)
        write_slice(cells.slices().find(mask),
                    Hash()(slice_of(mask, static_cast<const typename Cells::Key&>(key))), to_cell);
    }
  }

  template <class Key>
  PROUST_INLINE void note_key([[maybe_unused]] const Key& key, [[maybe_unused]] bool changed) {
    if constexpr (std::is_same_v<Key, KeyText>) {
      note_key(key.view(), changed);
    } else if constexpr (!std::is_empty_v<Key>) {
      if (notes != nullptr) [[unlikely]]
        add_key<Key>(notes->call(), key, changed);
    }
  }

  template <class Key>
  [[gnu::cold, gnu::noinline]] static void add_key(detail::CallNote& call, detail::Cheaply<Key> key,
                                                   bool changed) {
    detail::KeyNote note{.changed = changed};
    detail::print_key(note, key);
    call.add(note);
  }

  template <class Make>
  PROUST_INLINE Write& note_write(Make make) {
    trace_.writes = &arena_.emplace(make);
    ++trace_.write_count;
    return *trace_.writes;
  }

  void write_slice(const void* index, std::size_t hash, const Write& to_cell) {
    if (!PROUST_RULE(stamp_slices)) return;
    note_write([&] {
      return SliceWrite{{index, hash, &latches_.of(hash), &SliceWrite::all, trace_.writes}, &to_cell};
    });
  }

  // Notes the read of a latch, before that of what it guards.
  Stamp watch(CellLatch& latch) {
    const Stamp stamp = held_ != nullptr ? held_->need(latch, false) : latch.stamp();
    note_read(latch, stamp);
    return stamp;
  }

  // If not, the trace is no longer taken for one state.
  bool still_holds(const Read* newest, const Read* end) noexcept {
    for (; newest != end; newest = newest->older) {
      // A holder may yet put the same stamp back, and a run that is cut short must never pass for valid.
      if (newest->latch->stamp() != newest->stamp) break;
    }
    if (newest != end) trace_.epoch = Trace::unconfirmed;
    return newest == end;
  }

  PROUST_INLINE void note_read(CellLatch& latch, Stamp stamp) {
    trace_.reads = &arena_.emplace([&] { return Read{&latch, stamp, trace_.reads}; });
    if (!horizon_.covers(stamp)) trace_.epoch = Trace::unconfirmed;
  }

  const detail::Horizon& horizon_;
  Arena& arena_;
  const Latches& latches_;
  Trace trace_;
  const Write* older_writes_ = nullptr;
  const WriteIndex* pending_ = nullptr;
  LatchSet* held_ = nullptr;
  const detail::Moment* moment_ = nullptr;
};

}  // namespace proust::PROUST_BUILD::generated
