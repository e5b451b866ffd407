// Finds out from the threads' notes to whom an attempt has lost at a location, and over which key.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>

#include "proust/core/conflict_log/notes.hpp"

namespace proust::PROUST_BUILD {

enum class ConflictKind : std::uint8_t {
  same_key,         // both calls were on one key
  shared_location,  // they were on different keys, which only share a location
  no_key,           // they met at something else, such as the size, or one of them is a scan
  unknown,          // one of the two calls is no longer on record, or never was
};

namespace detail {

// One side of a conflict.
struct Party {
  bool operator==(const Party&) const = default;

  std::uint64_t digest = 0;  // of the keys
  Label name;
  Text<31> method;
  Text<103> keys;
  bool known = false;
  bool keyed = false;
  bool scans = false;
};

struct Finding {
  bool operator==(const Finding&) const = default;

  const void* object = nullptr;
  Party loser;
  Party winner;
  Text<31> model;
  ConflictKind kind = ConflictKind::unknown;
  bool remapped = false;  // the winner only changed which locations there are
};

struct Verdict {
  Finding finding;
  bool sure = true;
};

// The last stamp at a location need not be the first that spoilt the attempt, and a holder leaves none. So
// this weighs every opposing use that may have overlapped, and prefers one that is a conflict in its own
// right to one that only shares the location. It runs under the Watch's mutex, so no history is freed
// meanwhile.
class Inquiry {
 public:
  Inquiry(const Notes& loser, const Access& access, const Horizon& horizon, bool stale) noexcept
      : location_(*access.key), horizon_(horizon), stale_(stale) {
    const Sides sides = collect_own_uses(loser, stale && access.used != Sides::none) | access.used;
    const std::uint32_t opponents =
        (location_.state.load() - weight(access.held)) & Location::opponents(sides);
    holders_ = std::max(opponents >> 16U, opponents & Location::count_mask);
    const std::array stamps{observes(sides) ? location_.last_modified.load() : 0,
                            modifies(sides) ? location_.last_observed.load() : 0};
    for (std::size_t i = 0; i < stamps.size(); ++i) {
      if (horizon.covers(stamps[i])) continue;
      news_[i] = stamps[i];
      verdict_.finding.remapped |= author_of(stamps[i]) == system_author && holders_ == 0;
    }
    if (own_count_ == 0)
      own_[own_count_++] = {{&location_, since_, 0, sides, false, false, false, false, true}};
    if (own_[0].call != nullptr) describe(own_[0], all_keys, verdict_.finding.loser);
  }

  [[gnu::cold, gnu::noinline]] void question(Notes& rival) noexcept {
    const std::lock_guard lock(rival.latch_);
    if (rival.history_ == nullptr) return;
    auto& attempts = rival.history_->attempts;
    for (std::uint64_t i = attempts.end(); i-- > attempts.begin();) {
      const AttemptNote& attempt = attempts[i];
      const auto may_reach = [&](Stamp stamp) {
        return author_of(stamp) == author_of(attempt.last_stamp) && stamp <= attempt.last_stamp;
      };
      const bool stamped = attempt.wrote(news_[0]) || attempt.wrote(news_[1]);
      if (stamped || attempt.ended >= since_) {
        question(*rival.history_, attempt, stamped);
      } else if (!may_reach(news_[0]) && !may_reach(news_[1])) {
        return;
      }
    }
    complete_ &= attempts.begin() == 0;
  }

  [[nodiscard]] Verdict verdict() noexcept {
    const bool shared = verdict_.finding.kind == ConflictKind::shared_location;
    if (verdict_.finding.remapped) verdict_.finding.kind = ConflictKind::no_key;
    // An attempt that has just let go may still look like a holder.
    verdict_.sure &= !(by_holding_ && seeming_holders_ > holders_) && (complete_ || !shared);
    return verdict_;
  }

 private:
  enum class Evidence { none, possible, likely, sure };
  static constexpr unsigned all_keys = ~0U;

  struct Use : UseNote {
    const CallNote* call = nullptr;  // null if it has been overwritten
  };

  // How two calls are related, with a bit for each of their keys that it concerns.
  struct Match {
    ConflictKind kind;
    bool sure = true;
    unsigned own_keys = 0;
    unsigned rival_keys = 0;
  };

  static Use use_in(History& history, std::uint64_t number) noexcept {
    const UseNote& use = history.uses[number];
    return {use, use.call < history.calls.begin() ? nullptr : &history.calls[use.call]};
  }

  // A refused call has seen nothing, so it is not what a validation finds out of date.
  Sides collect_own_uses(const Notes& loser, bool only_admitted) noexcept {
    const AttemptNote& attempt = *loser.attempt();
    History& history = *loser.history_;
    verdict_.finding.loser.known = true;
    since_ = attempt.began;
    complete_ = attempt.whole && attempt.first_use >= history.uses.begin();
    Sides sides = Sides::none;
    for (std::uint64_t i = std::max(attempt.first_use, history.uses.begin()); i < attempt.end_use; ++i) {
      const Use use = use_in(history, i);
      if (use.location != &location_ || (!use.admitted && (only_admitted || i + 1 != attempt.end_use)))
        continue;
      sides = sides | use.sides;
      complete_ &= use.call != nullptr && own_count_ < own_.size();
      if (own_count_ < own_.size()) own_[own_count_++] = use;
    }
    return sides;
  }

  void question(History& history, const AttemptNote& attempt, bool stamped) noexcept {
    complete_ &= attempt.whole && attempt.first_use >= history.uses.begin();
    bool seems_to_hold = false;
    for (std::uint64_t i = std::max(attempt.first_use, history.uses.begin()); i < attempt.end_use; ++i) {
      if (history.uses[i].location != &location_) continue;
      const Use theirs = use_in(history, i);
      complete_ &= theirs.call != nullptr;
      for (const Use& own : std::span(own_.data(), own_count_)) {
        if ((weight(theirs.sides) & Location::opponents(own.sides)) == 0) continue;
        const bool holds = is_holding(attempt, theirs);
        seems_to_hold |= holds;
        const Evidence evidence = holds ? Evidence::sure : weigh(attempt, stamped, theirs, own);
        if (evidence != Evidence::none && consider(attempt, theirs, own, evidence)) by_holding_ = holds;
      }
    }
    seeming_holders_ += seems_to_hold ? 1 : 0;
    if (!stamped || best_rank_ != 0 || !stale_) return;
    // Its stamp is there, but no use that would explain it.
    verdict_.finding.winner.known = true;
    verdict_.finding.winner.name = attempt.name;
    verdict_.finding.remapped = complete_;
  }

  [[nodiscard]] bool is_holding(const AttemptNote& attempt, const Use& use) const noexcept {
    return holders_ != 0 && attempt.ended == AttemptNote::open && use.admitted &&
           (use.held || attempt.holds_everything || (attempt.committing && use.update));
  }

  [[nodiscard]] Evidence weigh(const AttemptNote& attempt, bool stamped, const Use& theirs,
                               const Use& own) const noexcept {
    const bool changes = theirs.admitted && theirs.update;
    // A stamp spoils only what was admitted before it, unless stamps have kept the call from being admitted.
    if (changes && stamped && (own.admitted || stale_) && (attempt.committed || !theirs.after_remap))
      return Evidence::sure;
    if (attempt.ended == AttemptNote::open)
      return holders_ != 0 && changes ? Evidence::possible : Evidence::none;
    if (attempt.ended < own.time) return Evidence::none;
    if (changes && attempt.committed && !horizon_.covers(attempt.last_stamp))
      return own.call != nullptr && attempt.began > own.time ? Evidence::sure : Evidence::likely;
    // It may have been the holder, and have let go since.
    const bool held = theirs.held || attempt.holds_everything || (attempt.committing && changes);
    return !stale_ && held ? Evidence::possible : Evidence::none;
  }

  // Returns whether this is the best explanation so far. Of two as good, that is the one that ended first.
  bool consider(const AttemptNote& attempt, const Use& theirs, const Use& own, Evidence evidence) noexcept {
    const Match match = compare(own, theirs);
    const bool real = match.kind != ConflictKind::shared_location;
    const int rank =
        evidence == Evidence::possible ? (real ? 2 : 1) : static_cast<int>(evidence) + (real ? 3 : 1);
    if (rank < best_rank_ || (rank == best_rank_ && attempt.ended >= best_ended_)) return false;
    best_rank_ = rank;
    best_ended_ = attempt.ended;
    verdict_ = {{}, evidence == Evidence::sure && match.sure};
    Finding& finding = verdict_.finding;
    finding.kind = match.kind;
    finding.loser.known = finding.winner.known = true;
    finding.winner.name = attempt.name;
    if (own.call != nullptr) describe(own, match.own_keys, finding.loser);
    if (theirs.call != nullptr) describe(theirs, match.rival_keys, finding.winner);
    return true;
  }

  static Match compare(const Use& own, const Use& theirs) noexcept {
    if ((own.call != nullptr && !own.keyed) || (theirs.call != nullptr && !theirs.keyed))
      return {ConflictKind::no_key};
    if (own.call == nullptr || theirs.call == nullptr)
      return {ConflictKind::unknown, true, all_keys, all_keys};
    const CallNote& a = *own.call;
    const CallNote& b = *theirs.call;
    const bool plain = !a.doubtful && !b.doubtful && !a.has_more && !b.has_more;
    Match same{ConflictKind::same_key, plain};
    Match shared{ConflictKind::shared_location, plain, all_keys, all_keys};
    std::size_t common_keys = 0;
    for (unsigned i = 0; i < a.key_count; ++i) {
      for (unsigned j = 0; j < b.key_count; ++j) {
        const KeyNote& x = a.keys[i];
        const KeyNote& y = b.keys[j];
        if (x.hash != y.hash && x.hash != 0 && y.hash != 0) continue;
        if (x.digest != y.digest) {
          shared.sure &= x.exact && y.exact;
        } else if (x.changed || y.changed) {
          same = {same.kind, same.sure && !x.blank, same.own_keys | 1U << i, same.rival_keys | 1U << j};
          ++common_keys;
        }
      }
    }
    if (common_keys == 0) return a.doubtful || b.doubtful ? Match{ConflictKind::no_key, false} : shared;
    // Calls with several keys may have one in common, and yet meet where two others share a location.
    if (a.key_count > common_keys || b.key_count > common_keys) {
      std::size_t common_locations = 0;
      for (const Location* location : std::span(a.key_locations.data(), a.location_count))
        common_locations += Notes::is_among(b.key_locations, b.location_count, *location) ? 1U : 0U;
      same.sure &= common_locations <= common_keys && a.location_count >= a.key_count &&
                   b.location_count >= b.key_count;
    }
    return same;
  }

  [[gnu::noinline]] void describe(const Use& use, unsigned keys, Party& party) noexcept {
    const CallNote& call = *use.call;
    verdict_.finding.object = call.object;
    verdict_.finding.model = call.model;
    party.method = call.method;
    party.keyed = use.keyed;
    party.scans = call.scans;
    for (unsigned i = 0; use.keyed && i < call.key_count; ++i) {
      if ((keys >> i & 1U) == 0) continue;
      if (!party.keys.view().empty()) party.keys.append(" or ");
      party.keys.append(call.keys[i].text.view());
      party.digest += call.keys[i].digest;
    }
  }

  const Location& location_;
  const Horizon& horizon_;
  bool stale_;
  std::array<Use, 32> own_;
  std::size_t own_count_ = 0;
  std::int64_t since_ = 0;
  std::array<Stamp, 2> news_{};  // the opposing stamps beyond the horizon, or 0
  std::uint32_t holders_ = 0;
  std::uint32_t seeming_holders_ = 0;
  bool complete_ = true;  // no use that might matter has been missed or overwritten
  bool by_holding_ = false;
  int best_rank_ = 0;
  std::int64_t best_ended_ = 0;
  Verdict verdict_;
};

}  // namespace detail
}  // namespace proust::PROUST_BUILD
