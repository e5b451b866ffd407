// Locations whose number follows the size of a keyed container. docs/internals/guarantees.md shows that this
// loses no conflict of the table.
//
// Each stripe of the container holds a location, but which of them stands for a key is a second mapping,
// which follows the first at the start of later calls. So a transaction that inserts millions of keys commits
// under the few locations that it began with. One step brings the next location into use, or takes the last
// one out:
//   1. Stop if this attempt has used the location or its parent, since it would not notice its own stamp
//      (remap_only_unused).
//   2. Hold both in mode wr, or stop, and never wait. Whoever holds one keeps it.
//   3. Publish the new mapping, which each look reads anew. A look that read the old mapping fails its
//      check, because of the next step.
//   4. Stamp both, release them and wake their sleepers, so that attempts that used either run again
//      (stamp_remapped).
//   5. Move the horizon if a stamp beyond it was replaced, since the attempt's own stamp would hide that
//      change (catch_up_after_remap).
// Writers to the stripes after the first 4,096 also modify a summary (report_far_writes), so a for_each
// claims at most 4,098 locations.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "proust/support/stripe_layout.hpp"
#include "proust/wrap/locations.hpp"

namespace proust::PROUST_BUILD::detail {

// Marks a table whose calls either name one key, and then use no stripe but 1 + hash % (M - 1), or name none.
// The state of a call with a key has a PlacedHash, `key_hash`, which its look has just worked out.
template <class Table>
struct FollowingSize : Table {};

// Index 0 is the table's location 0, index 1 the summary, and each further one a stripe of the base. The base
// moves its keys between stripes when it likes. Their locations follow later, when no one holds them.
template <class Table, class Base>
class Locations<FollowingSize<Table>, Base> {
  using Stripes = std::remove_cvref_t<decltype(std::declval<const Base&>().stripes())>;

 public:
  explicit Locations(const Base& base) : base_(base), common_(base.stripes().common_locations().data()) {}

  PROUST_INLINE Location& operator[](std::size_t index) const noexcept {
    if (index < first_stripe) return common_[index];
    return stripe(static_cast<std::uint32_t>(index - first_stripe));
  }

  template <class State>
    requires requires(const State& state) { state.key_hash; }
  PROUST_INLINE Location& locate(std::size_t index, const State& state) const noexcept {
    return index < first_stripe ? (*this)[index] : Stripes::at(state.key_hash).location;
  }

  // A stripe is not worth lanes, so its calls need not look for them.
  PROUST_INLINE static bool may_split(std::size_t index) noexcept { return index < first_stripe; }

  PROUST_INLINE void prepare(Transaction& tx) {
    const Stripes& stripes = base_.stripes();
    if (stripes.location_layout().load(std::memory_order_acquire) != stripes.layout()) [[unlikely]]
      adjust(tx);
  }

  // An attempt that runs again meets the commit that it lost to.
  [[gnu::noinline]] void note_refusal(Transaction& tx) {
    if (tx.attempt() == 1 || layout().count() >= Stripes::small) return;
    relieve_conflicts();
    prepare(tx);
  }

  template <MethodName name, class State, class Visit, class K, class... Args>
  PROUST_INLINE void visit(const State& state, Visit visitor, const K& key, const Args&... args) const {
    const auto [on_size, on_stripe] = rows<name>(state, key, args...);
    const std::uint32_t index = state.key_hash.index;
    if (on_stripe != Sides::none) visitor(on_stripe, first_stripe + index);
    if (modifies(on_size)) return visitor(on_size, 0);
    if (on_size != Sides::none) visitor(on_size, 0);
    if (index >= near && modifies(on_stripe) && PROUST_RULE(report_far_writes))
      visitor(Sides::modifies, summary);
  }

  // A call with no key is a call on every shard.
  template <MethodName name, class State, class Visit>
  PROUST_INLINE void visit(const State& state, Visit visitor) const {
    auto [on_size, on_stripes] = rows<name>(state);
    std::uint32_t count = on_stripes == Sides::none ? 0 : layout().count();
    if (on_stripes == Sides::observes && count > near) {
      // Whoever modifies a far stripe also modifies one of these two.
      on_size = on_size | Sides::observes;
      visitor(Sides::observes, summary);
      count = near;
    }
    if (on_size != Sides::none) visitor(on_size, 0);
    for (std::uint32_t index = 0; index < count; ++index) visitor(on_stripes, first_stripe + index);
  }

  // With those that are out of use.
  [[nodiscard]] std::size_t size() const noexcept { return first_stripe + base_.stripes().made(); }

  [[nodiscard]] static std::size_t in_table(std::size_t index) noexcept {
    return index < first_stripe ? 0 : 1 + (index - first_stripe) % table_stripes;
  }

 private:
  static constexpr std::size_t summary = 1;
  static constexpr std::size_t first_stripe = 2;
  static constexpr std::size_t table_stripes = Table::locations - 1;
  static constexpr std::uint32_t near = Stripes::medium;  // the stripes that a scan observes one by one
  static constexpr unsigned most_steps_per_call = hooks::miniature ? 3 : 8192;  // bounds a pause

  // What the table says that a call does to location 0, and to the other locations that it uses.
  template <MethodName name, class State, class... Args>
  PROUST_INLINE static std::pair<Sides, Sides> rows(const State& state, const Args&... args) {
    Sides on_size = Sides::none;
    Sides on_stripes = Sides::none;
    const auto row = [&](Sides sides, std::size_t location) PROUST_INLINE {
      if (location == 0) on_size = on_size | sides;
      if (location != 0) on_stripes = on_stripes | sides;
    };
    visit_footprint<Table, name>(state, row, args...);
    return {on_size, on_stripes};
  }

  [[nodiscard]] StripeLayout layout() const noexcept {
    return base_.stripes().location_layout().load(std::memory_order_acquire);
  }
  PROUST_INLINE Location& stripe(std::uint32_t index) const noexcept {
    return base_.stripes()[index].location;
  }

  [[gnu::noinline]] void adjust(Transaction& tx) {
    tx.claims.index_recent();
    // Most calls that find the way blocked should write nothing.
    if (!next_step(tx) || changing_.exchange(true, std::memory_order_acquire)) return;
    bool hid_news = false;
    for (unsigned steps = 0; steps < most_steps_per_call && take_step(tx, hid_news);) ++steps;
    changing_.store(false, std::memory_order_release);
    tx.claims.publish_stamps();
    // The attempt does not notice its own stamps, so its horizon must move past those they replaced.
    if (hid_news && PROUST_RULE(catch_up_after_remap)) tx.catch_up(0);
  }

  // A small map that causes aborts gets more locations than its size calls for.
  void relieve_conflicts() noexcept {
    const std::uint32_t count = layout().count();
    const std::uint32_t enough = std::max(count / 8, 1U);
    if (count != base_.stripes().layout().count() ||
        repeats_.fetch_add(1, std::memory_order_relaxed) % enough != 0)
      return;
    std::uint64_t aborts = 0;
    for (std::uint32_t i = 0; i < count; ++i) aborts += stripe(i).aborts.load(std::memory_order_relaxed);
    if (aborts >= count - Stripes::fewest + 1) base_.want_stripes(std::min(2 * count, Stripes::small));
  }

  // Brings the last location into use or takes it out, which moves keys between it and its parent.
  struct Step {
    explicit operator bool() const noexcept { return child != nullptr; }

    Location* parent = nullptr;
    Location* child = nullptr;
    std::uint32_t count = 0;  // afterwards
  };

  // None if someone holds one of the two, or if this attempt has used one and so would miss its own stamp.
  [[nodiscard]] Step next_step(const Transaction& tx) const noexcept {
    const std::uint32_t count = layout().count();
    const std::uint32_t wanted = base_.stripes().layout().count();
    if (count == wanted) return {};
    const std::uint32_t last = count < wanted ? count : count - 1;
    const Step step{&stripe(StripeLayout::parent_of(last)), &stripe(last), count < wanted ? count + 1 : last};
    const auto busy = [&](Location* location) {
      return (location->state.load(std::memory_order_relaxed) & Location::opponents(Sides::both)) != 0 ||
             (tx.claims.accesses().find(location) != nullptr && PROUST_RULE(remap_only_unused));
    };
    return busy(step.parent) || busy(step.child) ? Step{} : step;
  }

  // To everyone else this is a commit that writes both locations. It never waits.
  bool take_step(Transaction& tx, bool& hid_news) noexcept {
    const Step step = next_step(tx);
    hooks::step();
    if (!step || !step.parent->try_hold(Sides::both, Sides::none)) return false;
    hooks::step();
    const bool held = step.child->try_hold(Sides::both, Sides::none);
    if (held) {
      hooks::step();
      base_.stripes().location_layout().store(StripeLayout(step.count), std::memory_order_release);
      hid_news |= announce(tx, *step.child);
      hid_news |= announce(tx, *step.parent);
      let_go(tx, *step.child);
    }
    let_go(tx, *step.parent);
    return held;
  }

  // Returns whether the location had changed since the horizon.
  static bool announce(Transaction& tx, Location& location) noexcept {
    Horizon& horizon = tx.claims.horizon();
    const bool known = horizon.covers(location.last_modified.load(std::memory_order_acquire)) &&
                       horizon.covers(location.last_observed.load(std::memory_order_acquire));
    hooks::step();
    if (PROUST_RULE(stamp_remapped)) location.stamp(Sides::both, horizon.next_stamp());
    return !known;
  }

  // A sleeper's key may now belong to the other location, so it has to look again.
  static void let_go(Transaction& tx, Location& location) noexcept {
    hooks::step();
    if (location.release(Sides::both)) tx.commons.sleepers.wake_all_on(location);
  }

  const Base& base_;
  Location* common_;
  std::atomic<std::uint32_t> repeats_{0};  // refusals in attempts after the first, while the map is small
  std::atomic<bool> changing_{false};
};

}  // namespace proust::PROUST_BUILD::detail
