#pragma once

#include <cstdint>
#include <utility>

#include "proust/core/moment.hpp"
#include "proust/support/arena.hpp"

namespace proust::PROUST_BUILD::detail {

struct Record;

// Installs or uninstalls a record, once each of these moments has saved what it needs.
struct Change {
  PROUST_INLINE inline void operator()() const;

  Record& record;
  Moment* moments;
  bool undoes;
};

// One step of an attempt, as the base of a struct that has these members:
//   install()    applies it at commit; may throw, having changed nothing
//   uninstall()  takes install() back, because a later one threw
//   rollback()   takes the step itself back
// If its object takes part in snapshots, it also has keep(Moment&, const Change&), which ends with that
// change. It may have a constant `repeatable`, which is true if Repeats can make the step again.
struct Record {
  struct Actions {
    void (*install)(Record&);
    void (*uninstall)(Record&) noexcept;
    void (*rollback)(Record&) noexcept;
    void (*keep)(Record&, Moment&, const Change&);
    bool repeatable;
  };

  const Actions* actions;
  Record* older;
  Record* newer;

  // Its object is gone, so there is nothing to apply or take back.
  void cancel() noexcept {
    static constexpr auto nothing = [](Record& /*record*/) noexcept {};
    static constexpr Actions none{nothing, nothing, nothing, nullptr, false};
    actions = &none;
  }
};

inline void Change::operator()() const {
  if (moments == nullptr || record.actions->keep == nullptr)
    return undoes ? record.actions->uninstall(record) : record.actions->install(record);
  Moment* const rest = PROUST_RULE(keep_for_every_snapshot) ? moments->next_open() : nullptr;
  record.actions->keep(record, *moments, {record, rest, undoes});
}

template <class Step>
concept Repeatable = Step::repeatable;

// The steps of an attempt, over all objects, in order.
class Journal {
 public:
  using Mark = Record*;

  Journal() = default;
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;

  // The record must live until clear().
  template <class Step>
  PROUST_INLINE void append(Step& step) noexcept {
    static constexpr Record::Actions actions{
        [](Record& record) { static_cast<Step&>(record).install(); },
        [](Record& record) noexcept { static_cast<Step&>(record).uninstall(); },
        [](Record& record) noexcept { static_cast<Step&>(record).rollback(); }, keep_of<Step>(),
        Repeatable<Step>};
    Record& record = step;
    record.actions = &actions;
    record.older = newest_;
    newest_->newer = &record;
    newest_ = &record;
  }

  [[nodiscard]] bool empty() const noexcept { return newest_ == &origin_; }
  [[nodiscard]] Mark mark() const noexcept { return newest_; }

  // A record may be overwritten in place while this number is what it was when the record was made.
  [[nodiscard]] std::uint64_t scope() const noexcept { return scope_; }
  std::uint64_t new_scope() noexcept { return ++scope_; }

  // Installs every record, or none if one throws.
  PROUST_INLINE void install(Moment* open_moments = nullptr) {
    Record* done = &origin_;
    try {
      for (; done != newest_; done = done->newer) {
        hooks::step();
        Change{*done->newer, open_moments, false}();
      }
    } catch (...) {
      for (; done != &origin_; done = done->older) {
        hooks::step();
        Change{*done, open_moments, true}();
      }
      throw;
    }
  }

  void roll_back_to(Mark mark) noexcept {
    for (; newest_ != mark; newest_ = newest_->older) {
      hooks::step();
      newest_->actions->rollback(*newest_);
    }
  }

  // The latest mark from `mark` back to `limit` that take_back_repeatable() would leave.
  static Mark skip_repeatable(Mark mark, Mark limit = nullptr) noexcept {
    while (mark != limit && mark->older != nullptr && mark->actions->repeatable) mark = mark->older;
    return mark;
  }

  void take_back_repeatable() noexcept {
    for (Record* record = newest_; record != &origin_; record = record->older) {
      if (!record->actions->repeatable) continue;
      record->actions->rollback(*record);
      if (record == newest_) {
        newest_ = record->older;
      } else {
        record->older->newer = record->newer;
        record->newer->older = record->older;
      }
    }
  }

  // Moves the records since `mark` to just after the earlier `place`. Returns the mark that follows them.
  Mark move_newest(Mark mark, Mark place) noexcept {
    if (mark == newest_) return place;
    if (mark == place) return newest_;
    Record* const first = mark->newer;
    Record* const last = std::exchange(newest_, mark);
    last->newer = std::exchange(place->newer, first);
    last->newer->older = last;
    first->older = place;
    return last;
  }

  void roll_back() noexcept { roll_back_to(&origin_); }
  void clear() noexcept { newest_ = &origin_; }

 private:
  template <class Step>
  static constexpr decltype(Record::Actions::keep) keep_of() noexcept {
    if constexpr (requires { &Step::keep; }) {
      return [](Record& record, Moment& moment, const Change& change) {
        static_cast<Step&>(record).keep(moment, change);
      };
    } else {
      return nullptr;
    }
  }

  Record origin_{};
  Record* newest_ = &origin_;
  std::uint64_t scope_ = 0;
};

}  // namespace proust::PROUST_BUILD::detail
