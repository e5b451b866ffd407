#pragma once

#include "synth/search/cegis.hpp"

namespace proust::synth {

struct Request {
  verify::Guarantee guarantee = verify::Guarantee::transactional;
  bool updates = true;  ///< Rows may have the mode `up`.
  verify::Workload workload;
  std::vector<smt::Backend> backends{smt::Backend::Z3};
  Narrator narrator{};
  Deadline deadline = Deadline::never();
  std::size_t effort = 400'000'000;  ///< For all parts together. See Problem::effort.
};

}  // namespace proust::synth
