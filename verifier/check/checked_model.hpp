#pragma once

#include "verifier/check/model_check.hpp"

namespace proust::verify {

/// A model whose invariant is proved, or else dropped, with what its checks left in doubt. Only the checks
/// make one. It converts to a `const Model&`, which lives as long as any copy of this does.
class CheckedModel {
 public:
  [[nodiscard]] const Model& model() const { return *model_; }
  operator const Model&() const { return *model_; }  // NOLINT(*-explicit-*)
  const Model* operator->() const { return model_.get(); }

  /// If any check here is undecided, no table counts as sound.
  [[nodiscard]] const ModelStatus& status() const { return status_; }

  /// Whether `model()` lacks the invariant of `as_written()`.
  [[nodiscard]] bool lost_invariant() const { return model_ != written_; }
  /// With the invariant even if that is not proved: fit to name the model or refute a table, and no more.
  [[nodiscard]] const Model& as_written() const { return *written_; }
  [[nodiscard]] const ModelStatus& status_as_written() const { return written_status_; }

  /// Reads `text`, which is this model's own with another table for the same M. Throws InputError.
  [[nodiscard]] CheckedModel with_table_of(smt::Source text) const;

 private:
  CheckedModel(Model written, ModelStatus status);
  void drop_invariant();

  friend CheckedModel check_model(const Model& model, smt::Pool& pool, Deadline deadline);
  friend CheckedModel skip_checks(const Model& model);

  std::shared_ptr<const Model> written_;
  std::shared_ptr<const Model> model_;
  ModelStatus written_status_;
  ModelStatus status_;
};

/// Checks that proofs about the model mean something: `check_states`, then `check_method` for each method.
/// Throws InputError if they would not. If some check stays undecided, they all run again without the
/// invariant. This leaves at least a third of the time.
CheckedModel check_model(const Model& model, smt::Pool& pool, Deadline deadline);

/// What is known with no solver: the invariant is dropped, and the checks are undecided.
CheckedModel skip_checks(const Model& model);

}  // namespace proust::verify
