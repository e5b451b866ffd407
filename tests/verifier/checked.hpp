#pragma once

#include "verifier/check/checked_model.hpp"

namespace proust::test {

/// The model after its checks by Z3, with no time limit.
inline verify::CheckedModel checked(const verify::Model& model) {
  smt::Pool pool({smt::Backend::Z3}, 1);
  return check_model(model, pool, Deadline::never());
}

}  // namespace proust::test
