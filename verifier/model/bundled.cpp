#include "verifier/model/bundled.hpp"

#include <array>

namespace proust::verify {

std::span<const BundledModel> bundled_models() {
  static constexpr auto models = std::to_array<BundledModel>({
#include "bundled_models.inc"
  });
  return models;
}

}  // namespace proust::verify
