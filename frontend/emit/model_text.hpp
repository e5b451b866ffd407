#pragma once

#include "frontend/steps/plan.hpp"

namespace proust::frontend {

struct ModelText {
  std::string text;
  std::vector<std::pair<std::size_t, Where>> places;  ///< The text from each offset on comes from that place.
};

ModelText model_text(Plan& plan);

}  // namespace proust::frontend
