#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <mutex>
#include <type_traits>
#include <utility>

#include "proust/core/threads.hpp"
#include "proust/support/latch.hpp"
#include "proust/support/shared.hpp"
#include "proust/support/words.hpp"

namespace proust::PROUST_BUILD {
namespace detail {

// Holds a value that cannot be copied while it is being written, with the interface of Words.
template <class T>
class Box {
 public:
  using Image = Shared<const T>;

  static Image encode(T value) { return Image::make(std::move(value)); }
  static T decode(const Image& image) {
    if constexpr (std::copy_constructible<T>) return *image;
    __builtin_unreachable();  // Ref has refused the type, and one error is enough
  }

  [[nodiscard]] Image load() const noexcept {
    const std::lock_guard lock(latch_);
    return image_;
  }

  void store(Image image) noexcept {
    const std::lock_guard lock(latch_);
    image_.swap(image);
  }

 private:
  mutable Latch latch_;
  Image image_;
};

}  // namespace detail

// One transactional variable. Reads are invisible and writes are buffered until commit; each is O(1).
// A trivially copyable T of up to 256 bytes is stored in place, and any other is allocated by each set.
template <class T>
class Ref {
  static_assert(std::copy_constructible<T>,
                "proust: the value of a Ref must be copy-constructible; hold it in a std::shared_ptr");

 public:
  Ref() : Ref(T()) {}
  explicit Ref(T initial) { cell_.store(Cell::encode(std::move(initial))); }
  Ref(const Ref&) = delete;
  Ref& operator=(const Ref&) = delete;

  // An attempt of this thread that has used the variable goes on without it.
  ~Ref() {
    detail::for_each_open_attempt([this](detail::Transaction& tx) {
      for (Write* write = pending_write(tx); write != nullptr; write = write->shadowed) write->cancel();
      tx.claims.forget(location_);
    });
  }

  [[nodiscard]] T get(Txn& txn) const {
    detail::Transaction& tx = home_.enter(txn);
    if (const Write* pending = pending_write(tx)) return Cell::decode(pending->image);
    return Cell::decode(load(tx, [&]() PROUST_INLINE { return tx.claims.admit_reader(location_); }));
  }

  void set(Txn& txn, T value) {
    detail::Transaction& tx = home_.enter(txn);
    detail::prefetch_for_write(&location_);
    Image image = Cell::encode(std::move(value));
    for (unsigned round = 0;; tx.catch_up(round++)) {
      if (detail::Access* access = admit_writer(tx)) [[likely]]
        return write(tx, *access, std::move(image));
    }
  }

  // Sets the value and returns the previous one.
  T exchange(Txn& txn, T value) {
    detail::Transaction& tx = home_.enter(txn);
    Image image = Cell::encode(std::move(value));
    detail::Access* access = nullptr;
    Image old = load(tx, [&]() PROUST_INLINE { return (access = admit_writer(tx)) != nullptr; });
    T previous = Cell::decode(access->pending == nullptr ? old : static_cast<Write*>(access->pending)->image);
    // Copying a T may have destroyed other variables, which moves items.
    write(tx, in_place ? *access : *tx.claims.accesses().find(&location_), std::move(image));
    return previous;
  }

  // Replaces the value with change(value), and returns the new one.
  template <std::invocable<T> Change>
  T modify(Txn& txn, Change&& change) {
    T value = std::invoke(std::forward<Change>(change), get(txn));
    set(txn, value);
    return value;
  }

  // How many aborts this variable has caused, modulo 2^32.
  [[nodiscard]] std::uint32_t aborts() const noexcept {
    return location_.aborts.load(std::memory_order_relaxed);
  }

 private:
  static constexpr bool in_place =
      std::copy_constructible<T> && std::is_trivially_copyable_v<T> && sizeof(T) <= 256;
  using Cell = std::conditional_t<in_place, detail::Words<T>, detail::Box<T>>;
  using Image = typename Cell::Image;

  struct Write : detail::Record {
    Write(Ref& target, detail::Transaction& owner, Image value, Write* previous)
        : ref(target), tx(owner), image(std::move(value)), shadowed(previous), scope(owner.scope()) {}

    void install() noexcept {
      Image previous = ref.cell_.load();
      ref.cell_.store(std::exchange(image, std::move(previous)));
    }
    void uninstall() noexcept { install(); }
    void rollback() noexcept { tx.claims.accesses().find(&ref.location_)->pending = shadowed; }

    Ref& ref;
    detail::Transaction& tx;
    Image image;
    Write* shadowed;
    std::uint64_t scope;
  };

  PROUST_INLINE Write* pending_write(const detail::Transaction& tx) const noexcept {
    const detail::Access* access = tx.claims.has_updates() ? tx.claims.accesses().find(&location_) : nullptr;
    return access == nullptr ? nullptr : static_cast<Write*>(access->pending);
  }

  PROUST_INLINE detail::Access* admit_writer(detail::Transaction& tx) {
    return tx.claims.admit(location_, {.sides = detail::Sides::both, .update = true});
  }

  template <class Admit>
  PROUST_INLINE Image load(detail::Transaction& tx, Admit admit) const {
    for (unsigned round = 0;; ++round) {
      detail::hooks::step();
      Image image = cell_.load();
      if (admit()) [[likely]] {
        // The value may own other Refs, whose locations this attempt goes on to use.
        if constexpr (!in_place) tx.arena.hold(image);
        return image;
      }
      tx.catch_up(round);
    }
  }

  PROUST_INLINE void write(detail::Transaction& tx, detail::Access& access, Image image) {
    auto* pending = static_cast<Write*>(access.pending);
    if (in_place && pending != nullptr && pending->scope == tx.scope()) {
      pending->image = std::move(image);
      return;
    }
    Write& record = tx.arena.emplace([&] { return Write(*this, tx, std::move(image), pending); });
    tx.journal.append(record);
    access.pending = &record;
  }

  detail::Home home_;  // first, where a module of any version finds it
  mutable detail::Location location_;
  Cell cell_;
};

}  // namespace proust::PROUST_BUILD
