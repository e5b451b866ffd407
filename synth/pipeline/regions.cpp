#include "synth/pipeline/regions.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

void note_once(std::vector<std::string>& notes, const std::string& note) {
  if (std::ranges::count(notes, note) == 0) notes.push_back(note);
}

void note_key(RegionNote& note, const verify::Model& model, const Draft::Piece& piece, std::size_t method,
              std::size_t position) {
  const MethodSpace& space = piece.space.methods[method];
  const MethodSpace::Key& key = space.keys[position];
  const Terms& numbers = piece.space.families[key.family].numbers;
  const auto text = [&](Term term) { return short_text(model, piece.part.methods[method], term); };
  const bool listed = numbers.size() > 1 && key.term.is(smt::Op::Construct);
  note_once(note.keys, listed ? "[" + join(key.term->args, ", ", text) + "]" : text(key.term));
  for (const Term number : numbers) {
    if (number.is(smt::Op::Apply)) note_once(note.hashes, number->function->name);
  }
  for (const MethodSpace::Use& use : space.uses) {
    if (use.keys && use.keys->first == position)
      note_once(note.components, piece.part.model.state[use.component]->text);
  }
}

}  // namespace

std::string short_text(const verify::Model& model, std::size_t method, Term term) {
  constexpr std::size_t longest = 120;
  const std::string text = term_text(model, method, term);
  return text.size() > longest ? text.substr(0, longest) + "..." : text;
}

std::vector<RegionNote> regions_of(const verify::Model& model, const Draft& draft) {
  std::vector<RegionNote> notes;
  for (const Draft::Piece& piece : draft.pieces()) {
    const std::size_t before = notes.size();
    std::int64_t first = piece.first;
    for (const Region& region : piece.design.layout) {
      notes.push_back({region.kind, first, first + region.size - 1});
      first += region.size;
    }
    for (const Candidate& row : piece.design.rows) {
      for (const std::optional<std::size_t> key : {row.slot.low, row.slot.high}) {
        if (key) note_key(notes[before + row.slot.region], model, piece, row.method, *key);
      }
    }
  }
  return notes;
}

std::string_view to_string(Region::Kind kind) {
  return kind == Region::Kind::fixed     ? "fixed"
         : kind == Region::Kind::striped ? "stripes"
                                         : "ordered buckets";
}

std::string describe(const RegionNote& region) {
  const auto listed = [](std::string_view lead, const std::vector<std::string>& items) {
    return items.empty() ? "" : fmt::format("{}{}", lead, join(items, ", "));
  };
  return fmt::format("Locations {} to {}: {}{}{}{}.", region.first, region.last, to_string(region.kind),
                     listed(" of ", region.components), listed(", by ", region.keys),
                     listed(", through ", region.hashes));
}

}  // namespace proust::synth
