#include "synth/pipeline/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "synth/search/seed.hpp"
#include "synth/search/trials.hpp"
#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

constexpr std::size_t most_searched_parts = 24;
constexpr std::size_t most_searched_methods = 64;  // In one part.
// Parts that must share locations are searched together only up to this size: that is graph colouring.
constexpr std::size_t most_methods_to_colour = 8;

bool has_keys(const Layout& layout) {
  return std::ranges::any_of(layout, [](const Region& region) { return region.kind != Region::Kind::fixed; });
}

std::int64_t size_of(const Layout& layout) {
  std::int64_t size = 0;
  for (const Region& region : layout) size += region.size;
  return size;
}

}  // namespace

Draft::Draft(const verify::Model& model, const Request& request, const std::vector<bool>& pure,
             smt::Pool& pool, Deadline deadline)
    : model_(model), request_(request), pool_(pool), deadline_(deadline), hashes_(model) {
  cut_into(independent_parts(model, request.workload), pure);
  if (least_size(joint_layout()) > model.table.locations && model.methods.size() <= most_methods_to_colour)
    cut_into({whole_of(model)}, pure);
  share_out_room();
  retreat();
}

void Draft::cut_into(std::vector<Part> parts, const std::vector<bool>& pure) {
  pieces_.clear();
  for (Part& part : parts) {
    const bool searched =
        pieces_.size() < most_searched_parts && part.methods.size() <= most_searched_methods;
    Piece& piece = pieces_.emplace_back(Piece{std::move(part), searched});
    const verify::Model& model = piece.part.model;
    std::vector<bool> own_pure;
    own_pure.reserve(piece.part.methods.size());
    for (const std::size_t m : piece.part.methods) own_pure.push_back(pure[m]);
    piece.space = derive_space(model, restricted(request_.workload, piece.part.methods), own_pure,
                               {request_.updates, searched}, hashes_, pool_, deadline_);
    piece.design = seed_of(piece.space, model_.table.locations);
    for (std::size_t m = 0; m < model.methods.size() && request_.narrator.story; ++m) {
      const auto text = [&](Term term) { return term_text(model, m, term); };
      const MethodSpace& method = piece.space.methods[m];
      request_.narrator.tell(fmt::format(
          "{}: predicates [{}], keys [{}]", model.methods[m].name, join(method.predicates, ", ", text),
          join(method.keys, ", ", [&](const MethodSpace::Key& key) { return text(key.term); })));
    }
  }
}

// Sets the M that each part is searched at. The regions are sized again when all the designs are known.
void Draft::share_out_room() {
  const std::int64_t locations = model_.table.locations;
  const std::int64_t spare = locations - least_size(joint_layout());
  const auto is_keyed = [](const Piece& piece) { return has_keys(piece.design.layout); };
  const std::int64_t keyed = std::ranges::count_if(pieces_, is_keyed);
  const std::int64_t even = std::max<std::int64_t>(spare, 0) / std::ssize(pieces_);
  const std::int64_t few = keyed == 0 ? even : even / 2;
  for (Piece& piece : pieces_) {
    const std::int64_t more = is_keyed(piece) ? (spare - few * (std::ssize(pieces_) - keyed)) / keyed : few;
    piece.part.model.table.locations =
        spare < 0 && is_keyed(piece) ? locations
                                     : std::max<std::int64_t>(least_size(piece.design.layout) + more, 1);
  }
}

void Draft::retreat() {
  for (Piece& piece : pieces_) {
    piece.design = seed_of(piece.space, piece.part.model.table.locations);
    piece.proved = false;
    piece.pressure.assign(piece.design.layout.size(), piece.part.share * piece.part.share);
  }
  place();
}

void Draft::improve(const verify::Sample& sample) {
  std::size_t effort = request_.effort;
  auto left = static_cast<std::size_t>(std::ranges::count_if(pieces_, &Piece::searched));
  std::set<std::string> limits;
  for (Piece& piece : pieces_) {
    if (piece.searched) {
      limits.merge(improve(piece, sample, effort, left--));
      place();
    } else if (piece.part.methods.size() > most_searched_methods) {
      limits.insert(fmt::format("the cap of {} methods in a searched part", most_searched_methods));
    } else {
      limits.insert(fmt::format("the cap of {} searched parts", most_searched_parts));
    }
  }
  if (least_size(joint_layout()) > model_.table.locations)
    limits.insert("too few locations to keep the parts apart");
  tally_.limits = std::move(limits);
}

// Gives the limits that it met, and takes what it spends off `effort`.
std::set<std::string> Draft::improve(Piece& piece, const verify::Sample& whole, std::size_t& effort,
                                     std::size_t pieces_left) {
  const verify::Model& model = piece.part.model;
  verify::Sample sample(whole, model, piece.part.methods, piece.part.components);
  const Demand demand = measure_demand(model, piece.space, sample, deadline_);
  Critic critic(model, piece.space, request_.guarantee, pool_);
  const std::int64_t locations = model.table.locations;
  const Design coarse = seed_of(piece.space, locations);
  const Design fine = seed_of(piece.space, locations, true);
  const auto cost = [&](const Design& seed) { return fitted(seed, piece.space, demand, locations).cost; };
  const Problem problem{model,
                        piece.space,
                        demand,
                        critic,
                        cost(fine) < cost(coarse) ? fine : coarse,
                        run_trials(model, piece.space, sample, demand, request_.guarantee),
                        effort * 2 / (pieces_left + 1)};
  SearchResult found = search(problem, request_.narrator, deadline_);
  effort -= std::min(effort, found.effort);
  for (const Layout& layout : found.layouts) tally_.layouts.push_back(describe(layout));
  tally_.rounds += found.rounds;
  tally_.counterexamples += found.counterexamples;
  if (!found.best) return std::move(found.limits);
  piece.design = *found.best;
  piece.proved = true;
  piece.pressure = pressure_of(piece.design, piece.space, demand);
  for (double& pressure : piece.pressure) pressure *= demand.grain * piece.part.share * piece.part.share;
  for (std::size_t m = 0; m < model.methods.size() && piece.design.cost.false_conflicts > 0; ++m) {
    if (!piece.space.methods[m].lacks_conditions) continue;
    found.limits.insert(
        fmt::format("the cap of {} predicates for {}", MethodSpace::max_predicates, model.methods[m].name));
  }
  return std::move(found.limits);
}

Layout Draft::joint_layout() const {
  Layout layout;
  for (const Piece& piece : pieces_)
    layout.insert(layout.end(), piece.design.layout.begin(), piece.design.layout.end());
  return layout;
}

void Draft::place() {
  if (pieces_.size() == 1) return;
  Layout layout = joint_layout();
  std::vector<double> pressure;
  for (const Piece& piece : pieces_)
    pressure.insert(pressure.end(), piece.pressure.begin(), piece.pressure.end());
  if (!share_locations(layout, pressure, model_.table.locations)) return overlay();
  std::int64_t first = 0;
  auto next = layout.begin();
  for (Piece& piece : pieces_) {
    piece.first = first;
    for (Region& region : piece.design.layout) region = *next++;
    first += size_of(piece.design.layout);
  }
}

// With too few locations, each part lies where the others are least busy. That only adds conflicts.
void Draft::overlay() {
  std::vector<double> load(static_cast<std::size_t>(model_.table.locations));
  for (Piece& piece : pieces_) {
    const std::int64_t size = size_of(piece.design.layout);
    const auto load_from = [&](std::int64_t first) {
      return std::accumulate(load.begin() + first, load.begin() + first + size, 0.0);
    };
    piece.first = 0;
    for (std::int64_t first = 1; first + size <= std::ssize(load); ++first) {
      if (load_from(first) < load_from(piece.first)) piece.first = first;
    }
    for (double& own :
         std::span(load).subspan(static_cast<std::size_t>(piece.first), static_cast<std::size_t>(size)))
      own += piece.part.share / static_cast<double>(size);
  }
}

std::vector<Row> Draft::rows() const {
  std::vector<Row> rows;
  for (const Piece& piece : pieces_) {
    for (Row row : rows_of(piece.space, piece.design, piece.first)) {
      row.method = piece.part.methods[row.method];
      rows.push_back(row);
    }
  }
  std::ranges::stable_sort(rows, {}, &Row::method);
  return rows;
}

std::string Draft::layout_text() const {
  const Layout layout = joint_layout();
  return describe(layout) + (size_of(layout) > model_.table.locations ? ", overlaid" : "");
}

}  // namespace proust::synth
