// What a thread's recent attempts did, written down while a ConflictLog is open. All of it is plain data and
// text, so it outlasts the keys, the objects and the libraries that it tells of.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <new>
#include <string_view>

#include "proust/core/location.hpp"
#include "proust/support/latch.hpp"

namespace proust::PROUST_BUILD::detail {

// Text in place. What does not fit is cut off, which three dots show.
template <std::size_t capacity>
class Text {
 public:
  Text() = default;
  explicit Text(std::string_view text) noexcept { append(text); }

  [[gnu::noinline]] void append(std::string_view more) noexcept {
    const std::size_t copied = more.copy(letters_.data() + size_, capacity - size_);
    size_ = static_cast<std::uint8_t>(size_ + copied);
    if (copied < more.size()) std::fill(letters_.end() - 3, letters_.end(), '.');
  }

  [[nodiscard]] std::string_view view() const noexcept { return {letters_.data(), size_}; }
  bool operator==(const Text&) const = default;

 private:
  std::uint8_t size_ = 0;
  std::array<char, capacity> letters_{};
};

using Label = Text<47>;

struct KeyNote {
  [[gnu::noinline]] void append(std::string_view more) noexcept {
    text.append(more);
    for (const char letter : more) digest = (digest + static_cast<unsigned char>(letter) + 1) * golden_ratio;
  }

  std::uint64_t digest = 0;  // of the whole text
  std::uint64_t hash = 0;    // by the object's own function, or 0
  Label text{};
  bool exact = true;    // equal keys have equal texts
  bool blank = false;   // different keys may have them too
  bool changed = true;  // false if the call is known to leave this key's entry alone
};

struct CallNote {
  static constexpr std::size_t most_keys = 4;

  [[gnu::noinline]] void add(const KeyNote& key) noexcept {
    std::size_t at = 0;
    while (at < key_count && keys[at].digest != key.digest) ++at;
    if (at < key_count) {
      keys[at].changed |= key.changed;
    } else if (at < most_keys) {
      keys[key_count++] = key;
    } else {
      has_more = true;
    }
  }

  const void* object = nullptr;
  Text<31> model;
  Text<31> method;
  std::array<KeyNote, most_keys> keys{};
  std::array<const Location*, most_keys + 2> key_locations{};
  std::uint8_t key_count = 0;
  std::uint8_t location_count = 0;
  bool has_more = false;  // keys or locations than there is room for
  bool doubtful = false;  // its keys are arguments that may have nothing to do with its locations
  bool scans = false;     // it uses a range of locations, or of keys
};

// One claim of a call.
struct UseNote {
  const Location* location;
  std::int64_t time;
  std::uint64_t call;
  Sides sides;
  bool update;
  bool repeatable;
  bool keyed;        // the call's keys chose the location
  bool after_remap;  // the attempt had already stamped the location, to move keys to or from it
  bool admitted = false;
  bool held = false;
};

struct AttemptNote {
  static constexpr std::int64_t open = INT64_MAX;

  [[nodiscard]] bool wrote(Stamp stamp) const noexcept { return stamp_before < stamp && stamp <= last_stamp; }

  Label name;
  std::int64_t began;
  std::int64_t ended = open;
  Stamp stamp_before;
  Stamp last_stamp;
  std::uint64_t first_use;
  std::uint64_t end_use;
  bool whole;  // or else it had made calls before the log was opened
  bool holds_everything = false;
  bool committing = false;
  bool committed = false;
};

// The latest `size` of all the items that were ever added, by their numbers. Unused room is never touched.
template <class Item, std::size_t size>
class Ring {
 public:
  Ring() {}

  Item& add(const Item& item) noexcept { return *::new (&items_[end_++ % size]) Item(item); }
  [[nodiscard]] std::uint64_t begin() const noexcept { return end_ - std::min<std::uint64_t>(end_, size); }
  [[nodiscard]] std::uint64_t end() const noexcept { return end_; }
  Item& operator[](std::uint64_t number) noexcept { return items_[number % size]; }
  Item& newest() noexcept { return (*this)[end_ - 1]; }

 private:
  std::uint64_t end_ = 0;
  union {
    Item items_[size];
  };
};

struct History {
  Ring<AttemptNote, 2048> attempts;
  Ring<CallNote, 4096> calls;
  Ring<UseNote, 16384> uses;
};

// Only the thread itself writes its history. The latch keeps off the losers that read it, and the closing of
// the last log, which frees it.
class Notes {
 public:
  // Starts the attempt's page unless it has one. Returns false if no log is open, or memory is short.
  [[gnu::cold, gnu::noinline]] bool begin_attempt(Stamp last_written, bool whole) noexcept {
    const std::lock_guard lock(latch_);
    if (attempt() != nullptr) return true;
    if (wanted_ && history_ == nullptr) history_.reset(new (std::nothrow) History);
    if (history_ == nullptr) return false;
    const std::uint64_t uses = history_->uses.end();
    const Stamp highest = last_written | ((Stamp{1} << serial_bits) - 1);
    history_->attempts.add({name_, now(), AttemptNote::open, last_written, highest, uses, uses, whole});
    return true;
  }

  [[gnu::cold, gnu::noinline]] void end_attempt(Stamp last_written, bool committed) noexcept {
    amend([&](AttemptNote& note) {
      note.ended = now();
      note.last_stamp = last_written;
      note.committed = committed;
    });
  }

  [[gnu::cold, gnu::noinline]] void note_holding_everything() noexcept {
    amend([](AttemptNote& note) { note.holds_everything = true; });
  }
  [[gnu::cold, gnu::noinline]] void note_committing() noexcept {
    amend([](AttemptNote& note) { note.committing = true; });
  }

  // The name lasts for the transaction's further attempts.
  [[nodiscard]] bool has_name() const noexcept { return !name_.view().empty(); }
  [[gnu::cold, gnu::noinline]] void set_name(std::string_view name) noexcept {
    name_ = Label(name);
    amend([&](AttemptNote& note) { note.name = name_; });
  }

  // The uses that follow belong to this call.
  [[gnu::cold, gnu::noinline]] void begin_call(const CallNote& call) noexcept {
    current_.call = call;
    current_.is_new = true;
    current_.keyless_count = 0;
  }
  CallNote& call() noexcept { return current_.call; }

  // Around the repeats of earlier calls, which may come in the middle of one.
  [[gnu::cold, gnu::noinline]] void set_call_aside() noexcept { aside_ = current_; }
  [[gnu::cold, gnu::noinline]] void resume_call() noexcept {
    current_ = aside_;
    current_.is_new = true;
  }

  // For a location that the call uses whatever its keys are.
  void note_keyless(const Location& location) noexcept {
    if (is_among(current_.keyless, current_.keyless_count, location)) return;
    if (current_.keyless_count < current_.keyless.size()) {
      current_.keyless[current_.keyless_count++] = &location;
    } else {
      call().doubtful = true;
    }
  }

  [[gnu::cold, gnu::noinline]] void note_use(const Location& location, Sides sides, bool update,
                                             bool repeatable) noexcept {
    CallNote& call = current_.call;
    const bool keyed =
        call.key_count != 0 && !call.scans && !is_among(current_.keyless, current_.keyless_count, location);
    if (keyed && !is_among(call.key_locations, call.location_count, location)) {
      call.has_more |= call.location_count == call.key_locations.size();
      if (!call.has_more) call.key_locations[call.location_count++] = &location;
    }
    amend([&](AttemptNote& note) {
      auto& calls = history_->calls;
      if (note.end_use == note.first_use || (current_.is_new && !share_a_note(calls.newest(), call)))
        calls.add(call);
      calls.newest() = call;
      history_->uses.add({&location, now(), calls.end() - 1, sides, update, repeatable, keyed,
                          note.wrote(location.last_modified.load(std::memory_order_relaxed))});
      ++note.end_use;
    });
    current_.is_new = false;
  }

  // For the latest use.
  [[gnu::cold, gnu::noinline]] void note_admission(bool held) noexcept {
    amend([&](const AttemptNote& /*note*/) {
      UseNote& use = history_->uses.newest();
      use.time = now();
      use.admitted = true;
      use.held = held;
    });
  }

  // The calls that are about to be made again will claim anew.
  [[gnu::cold, gnu::noinline]] void drop_repeatable() noexcept {
    amend([&](const AttemptNote& note) {
      auto& uses = history_->uses;
      for (std::uint64_t i = std::max(note.first_use, uses.begin()); i < note.end_use; ++i) {
        if (uses[i].repeatable) uses[i].location = nullptr;
      }
    });
  }

 private:
  friend class Inquiry;
  friend class Watch;

  struct CurrentCall {
    CallNote call;
    bool is_new = false;
    std::size_t keyless_count = 0;
    std::array<const Location*, 4 * (1 + std::size_t{most_lanes})> keyless{};
  };

  template <class Change>
  void amend(Change change) noexcept {
    const std::lock_guard lock(latch_);
    if (AttemptNote* note = attempt()) change(*note);
  }

  static std::int64_t now() noexcept { return std::chrono::steady_clock::now().time_since_epoch().count(); }

  template <std::size_t size>
  static bool is_among(const std::array<const Location*, size>& all, std::size_t count,
                       const Location& location) noexcept {
    while (count != 0 && all[count - 1] != &location) --count;
    return count != 0;
  }

  // As the steps of a scan do.
  static bool share_a_note(const CallNote& a, const CallNote& b) noexcept {
    return a.key_count == 0 && b.key_count == 0 && a.object == b.object && a.method == b.method &&
           a.scans == b.scans;
  }

  // The one under way, if it has a page.
  [[nodiscard]] AttemptNote* attempt() const noexcept {
    if (history_ == nullptr || history_->attempts.end() == 0) return nullptr;
    AttemptNote& note = history_->attempts.newest();
    return note.ended == AttemptNote::open ? &note : nullptr;
  }

  Latch latch_;
  bool wanted_ = false;
  std::unique_ptr<History> history_;

  Label name_;
  CurrentCall current_;
  CurrentCall aside_;
};

}  // namespace proust::PROUST_BUILD::detail
