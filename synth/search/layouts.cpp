#include "synth/search/layouts.hpp"

#include <algorithm>
#include <cmath>

namespace proust::synth {
namespace {

constexpr std::size_t max_freely_combined = 3;

Layout key_regions(const Space& space) {
  Layout options;
  for (std::size_t f = 0; f < space.families.size(); ++f) {
    options.push_back({Region::Kind::striped, f});
    if (space.families[f].ordered) options.push_back({Region::Kind::ordered, f});
  }
  return options;
}

std::vector<Layout> key_region_sets(const Space& space) {
  const Layout options = key_regions(space);
  std::vector<Layout> sets(1);
  if (options.size() <= max_freely_combined) {
    for (const Region& option : options) {
      for (std::size_t i = 0, known = sets.size(); i < known; ++i)
        sets.emplace_back(Layout(sets[i])).push_back(option);
    }
  } else {
    for (const Region& option : options) sets.push_back({option});
    sets.push_back(options);
  }
  // Two regions for one family keep apart two things that go by the same key, such as presence and value.
  if (options.size() == 1) sets.push_back({options[0], options[0]});
  std::ranges::stable_sort(sets, {}, &Layout::size);
  return sets;
}

}  // namespace

std::vector<Layout> layouts_with(const Space& space, std::size_t fixed, std::int64_t locations) {
  std::vector<Layout> layouts;
  for (Layout layout : key_region_sets(space)) {
    layout.insert(layout.begin(), fixed, Region{});
    if (!layout.empty() && share_locations(layout, std::vector<double>(layout.size(), 1), locations))
      layouts.push_back(layout);
  }
  return layouts;
}

std::vector<Layout> layouts_near(const Space& space, Layout layout, std::int64_t locations) {
  constexpr std::int64_t parts_of_a_newcomer = 6;  // It gets about one in this many locations.
  for (Region& region : layout) region.users.clear();
  std::vector<Layout> layouts{layout};
  const auto add = [&](Layout changed) {
    std::ranges::stable_sort(changed, {},
                             [](const Region& region) { return region.kind != Region::Kind::fixed; });
    std::vector<double> pressure;  // Such that the regions keep their proportions.
    for (const Region& region : changed) pressure.push_back(std::pow(static_cast<double>(region.size), 2));
    if (share_locations(changed, pressure, locations)) layouts.push_back(std::move(changed));
  };
  for (std::size_t r = 0; r < layout.size(); ++r) {
    Layout fewer = layout;
    fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(r));
    add(std::move(fewer));
  }
  Layout options = key_regions(space);
  options.emplace_back();
  for (Region option : options) {
    const auto is_alike = [&](const Region& region) {
      return region.kind == option.kind && region.family == option.family;
    };
    if (option.kind != Region::Kind::fixed && std::ranges::any_of(layout, is_alike)) continue;
    option.size = locations / parts_of_a_newcomer;
    Layout more = layout;
    more.push_back(option);
    add(std::move(more));
  }
  return layouts;
}

}  // namespace proust::synth
