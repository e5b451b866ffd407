#pragma once

#include "synth/pipeline/draft.hpp"

// What a table's reader should know of its locations.
namespace proust::synth {

struct RegionNote {
  Region::Kind kind = Region::Kind::fixed;
  std::int64_t first = 0;
  std::int64_t last = 0;
  std::vector<std::string> components{};  ///< The arrays that its keys index.
  std::vector<std::string> keys{};        ///< In SMT-LIB; a key of several parts is a list in brackets.
  std::vector<std::string> hashes{};
};

std::vector<RegionNote> regions_of(const verify::Model& model, const Draft& draft);

/// `term_text`, cut to a length that fits in a sentence.
std::string short_text(const verify::Model& model, std::size_t method, Term term);

std::string_view to_string(Region::Kind kind);
/// "Locations 1 to 63: stripes of entries, by k, through hash."
std::string describe(const RegionNote& region);

}  // namespace proust::synth
