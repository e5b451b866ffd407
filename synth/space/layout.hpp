#pragma once

#include "synth/space/row.hpp"
#include "synth/space/space.hpp"

namespace proust::synth {

/// A part of the M locations with one purpose.
struct Region {
  enum class Kind {
    fixed,    ///< One location.
    striped,  ///< A key goes to its value or hash, modulo the size.
    ordered,  ///< A key goes to the bucket that holds its part of the key range.
  };
  /// A call may touch every bucket, so their number must not grow with M.
  static constexpr std::int64_t max_buckets = 64;
  static constexpr std::int64_t min_size = 2;  ///< Unless it is fixed.

  Kind kind = Kind::fixed;
  std::size_t family = 0;
  std::int64_t size = 1;
  std::vector<std::size_t> users{};  ///< The methods that may have rows here, in order; all if it is empty.

  friend bool operator==(const Region&, const Region&) = default;
};

/// Regions lie one after another from location 0.
using Layout = std::vector<Region>;

/// Which locations of a region a row touches. `low` and `high` are positions in the method's keys, and a
/// missing one is the region's end. In a striped region they are one key, or one of the method's ranges.
struct Slot {
  std::size_t region = 0;
  std::optional<std::size_t> low{};
  std::optional<std::size_t> high{};

  [[nodiscard]] bool is_point() const { return low && low == high; }
  friend bool operator==(const Slot&, const Slot&) = default;
};

/// A row that a table could have.
struct Candidate {
  std::size_t method = 0;
  verify::Mode mode = verify::Mode::rd;
  std::size_t guard = 0;
  Slot slot;
};

constexpr bool clash(verify::Mode a, verify::Mode b) {
  return (modifies(a) && observes(b)) || (observes(a) && modifies(b));
}

/// Every row that the space allows under `layout`, by method and slot.
std::vector<Candidate> candidates_for(const Space& space, const Layout& layout);

/// The guard of `candidate`, and that its keys are defined and in order.
Term guard_of(const Space& space, const Candidate& candidate);

/// For a layout that begins at location `first`. A range of stripes takes two rows, since it may wrap around.
std::vector<Row> rows_of(const Space& space, const Layout& layout, const Candidate& candidate,
                         std::int64_t first);

/// The fewest locations that `layout` fits in.
std::int64_t least_size(const Layout& layout);

/// Where in `region` an unhashed key falls.
Integer offset_of(const Integer& key, const Space& space, const Region& region);

/// Gives the locations that fixed regions leave to the other regions, so as to minimize the sum of
/// `pressure[r] / size`. False if they do not go round.
bool share_locations(Layout& layout, const std::vector<double>& pressure, std::int64_t locations);

/// "2 fixed, 62 stripes"
std::string describe(const Layout& layout);

/// The layouts to search that have `fixed` fixed locations, simplest first. The key regions share the rest of
/// the locations evenly.
std::vector<Layout> layouts_with(const Space& space, std::size_t fixed, std::int64_t locations);

/// `layout` as it is, without each of its regions, and with each region that could be added.
std::vector<Layout> layouts_near(const Space& space, Layout layout, std::int64_t locations);

}  // namespace proust::synth
