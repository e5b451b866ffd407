#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <ostream>
#include <span>
#include <sstream>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "proust/core/threads.hpp"
#include "proust/objects/conflict_report.hpp"
#include "proust/wrap/key_notes.hpp"

namespace proust::PROUST_BUILD {
namespace detail {

template <class T>
PROUST_PER_MODULE std::string stream_out(const T& key) {
  std::ostringstream out;
  out << key;
  return out.str();
}

// Lets print_key() use the operator<< of a T, or those of its parts.
template <class T>
PROUST_PER_MODULE void use_operators_of() {
  if constexpr (IsTuple<T>) {
    []<std::size_t... i>(std::index_sequence<i...>) {
      (use_operators_of<std::remove_cvref_t<std::tuple_element_t<i, T>>>(), ...);
    }(std::make_index_sequence<std::tuple_size_v<T>>());
  } else if constexpr (is_sequence<T> || is_a<T, std::optional>) {
    use_operators_of<std::remove_cv_t<typename T::value_type>>();
  } else if constexpr ((std::is_class_v<T> || std::is_union_v<T>) && !IsText<T> && !IsOwner<T>) {
    if constexpr (requires(std::ostream& out, const T& key) { out << key; }) own_printer<T> = &stream_out<T>;
  } else if constexpr (std::is_enum_v<T>) {
    if constexpr (requires(std::ostream& out, const T& key) { operator<<(out, key); })
      own_printer<T> = &stream_out<T>;
  }
}

template <class Object>
struct KeyOf {
  using type = void;
};
template <template <class...> class Container, class K, class... Rest>
  requires requires(const Container<K, Rest...>& object, Txn& tx, const K& key) { object.contains(tx, key); }
struct KeyOf<Container<K, Rest...>> {
  using type = K;
};

}  // namespace detail

// Records, while it exists, each attempt of any thread that a conflict aborts: on which object and key, and
// to which transaction it lost. A conflict that changed no result, and so caused no abort, is not recorded.
//
// With no log open this costs next to nothing. With one, each call writes its keys down, which makes it
// several times slower, and each thread that runs transactions keeps up to 2.6 MB of notes: its last 2,048
// attempts, 4,096 calls and 16,384 claims. What is older than those, or than the log, is `unknown`. A log
// takes 600 kB, for 1,024 rows. When it is full, a new row replaces a rare one, and counts from then on.
//
// A key prints as up to 47 bytes. Numbers, strings and their views, and pairs, tuples, optionals, vectors and
// arrays of keys need nothing. A pointer prints as its address. Any other key prints with its operator<< once
// name() has seen its type, and until then as its number, its bytes (`<3 4>`) or its hash.
//
// Logs may be made, used and destroyed on any thread at any time, and may outlive objects and plugins. In the
// child of a fork, a log goes on from what it had.
class ConflictLog {
 public:
  ConflictLog() {
    detail::process().gate.add_watcher();  // so that a commit says when it starts to hold
    watch().open(*ledger_);
  }
  ConflictLog(const ConflictLog&) = delete;
  ConflictLog& operator=(const ConflictLog&) = delete;
  ~ConflictLog() {
    watch().close(*ledger_);
    detail::process().gate.remove_watcher();
  }

  // Names a container, a Ref, a wrapper or a generated object, in earlier rows too. A struct or an array of
  // them gives its name to each that has none. The name ends when any of those is destroyed.
  //
  // From here on, calls in this program or library print the container's keys with their operator<<. For
  // any other object, list such types: `log.name<Cell>(board, "board")`. `name<void>` uses no operator.
  // An operator runs inside the calls, as a hash does, so it must use no transaction.
  template <class... Keys, class Object>
  void name(const Object& object, std::string_view name) {
    static_assert(!std::is_pointer_v<Object> && !detail::IsOwner<Object>,
                  "proust: name the object itself, not a pointer to it");
    if constexpr (sizeof...(Keys) == 0) {
      detail::use_operators_of<typename detail::KeyOf<Object>::type>();
    } else {
      (detail::use_operators_of<Keys>(), ...);
    }
    add_name({reinterpret_cast<std::uintptr_t>(std::addressof(object)), sizeof(Object), detail::Label(name)});
  }

  // Worst first. Objects that have one name have their rows in common.
  template <class Row = Conflict>
  [[nodiscard]] std::vector<Row> rows() const {
    return detail::Report<Row>(*ledger_, watch().mutex()).rows;
  }

  // All that it has recorded, in rows that were replaced too.
  [[nodiscard]] std::uint64_t aborts() const {
    const std::lock_guard lock(watch().mutex());
    return ledger_->aborts;
  }

  // A line of totals, and one for each row.
  template <class Traits, class Row = Conflict>
  friend std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out,
                                                      const ConflictLog& log) {
    return out << detail::Report<Row>(*log.ledger_, watch().mutex()).text();
  }

 private:
  static detail::Watch& watch() noexcept { return detail::process().watch; }

  void add_name(const detail::Ledger::Name& name) {
    const std::lock_guard lock(watch().mutex());
    const auto is_outdated = [&](const detail::Ledger::Name& old) {
      return old.size == 0 || (old.first == name.first && old.size == name.size);
    };
    std::erase_if(names_, is_outdated);
    ledger_->names = names_;
    names_.push_back(name);
    ledger_->names = names_;
    for (detail::Ledger::Entry& entry : std::span(ledger_->entries.data(), ledger_->used)) {
      if (name.covers(entry.finding.object)) entry.object_name = ledger_->name_of(entry.finding.object);
    }
  }

  std::unique_ptr<detail::Ledger> ledger_ = std::make_unique<detail::Ledger>();
  std::vector<detail::Ledger::Name> names_;
};

}  // namespace proust::PROUST_BUILD
