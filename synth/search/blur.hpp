#pragma once

#include <map>

#include "synth/space/space.hpp"

namespace proust::synth {

/// Leaves uninterpreted the arithmetic with which a model scatters its keys, such as `(mod (* 31 k) 8191)`.
/// Solvers lose their way in it, and a table that is sound for any function there is sound.
class Blur {
 public:
  explicit Blur(const Space& space);

  /// A blurred formula has a model if the original has one.
  [[nodiscard]] Term operator()(Term term) const;

 private:
  std::map<std::pair<smt::Op, smt::Sort>, const smt::Function*> functions_;
};

}  // namespace proust::synth
