#pragma once

#include "verifier/model/model.hpp"

namespace proust::verify {

/// The part of the state that a method's relation is about. Components are positions in Model::state.
struct Frame {
  std::vector<std::size_t> used;     ///< Those that it reads or may change.
  std::vector<std::size_t> changed;  ///< Those that it does not say outright are kept.
  Term core;                         ///< The relation over the `used` components alone.
};

Frame frame_of(const Model& model, const Method& method);

/// Tells, without a solver, which methods cannot affect each other.
class Independence {
 public:
  explicit Independence(const Model& model);
  /// Also counts what a method's footprint in `table` depends on as read by it.
  Independence(const Model& model, const Table& table);

  /// Neither changes what the other uses. If both are deterministic, their calls then always commute and
  /// leave each other's footprints alone.
  [[nodiscard]] bool operator()(std::size_t first, std::size_t second) const {
    return !affects(first, second) && !affects(second, first);
  }

 private:
  [[nodiscard]] bool affects(std::size_t writer, std::size_t reader) const;

  std::vector<std::vector<std::size_t>> changed_;  // By method.
  std::vector<std::vector<bool>> uses_;            // By method and component.
};

}  // namespace proust::verify
