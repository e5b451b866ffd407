#pragma once

#include <span>
#include <string_view>

namespace proust::verify {

struct BundledModel {
  std::string_view name;
  std::string_view text;
};

/// The files of models/, which the build embeds.
std::span<const BundledModel> bundled_models();

}  // namespace proust::verify
