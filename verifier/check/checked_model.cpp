#include "verifier/check/checked_model.hpp"

#include <stdexcept>

#include "verifier/base/error.hpp"
#include "verifier/model/load.hpp"

namespace proust::verify {
namespace {

ModelStatus run_checks(const Model& model, smt::Pool& pool, Deadline deadline) {
  ModelStatus status;
  std::vector<MethodStatus> methods(model.methods.size());
  pool.for_each(methods.size() + 1, [&](std::size_t task, smt::Decider& decider) {
    if (task == 0) {
      status = check_states(model, decider, deadline);
      return;
    }
    const MethodStatus& method = methods[task - 1] = check_method(model, task - 1, decider, deadline);
    if (method.fault) throw InputError(*method.fault);
  });
  for (const MethodStatus& method : methods) status.append(method);
  return status;
}

// Nothing if some check fails or is undecided. A fault in a state that the invariant rules out is none.
std::optional<ModelStatus> status_if_clean(const Model& model, smt::Pool& pool, Deadline deadline) try {
  ModelStatus status = run_checks(model, pool, deadline);
  return status.undecided.empty() ? std::optional(std::move(status)) : std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
}

}  // namespace

CheckedModel::CheckedModel(Model written, ModelStatus status)
    : written_(std::make_shared<const Model>(std::move(written))),
      model_(written_),
      written_status_(status),
      status_(std::move(status)) {}

void CheckedModel::drop_invariant() {
  if (written_->invariant.is_true()) return;
  Model bare = *written_;
  bare.invariant = bare.store->boolean(true);
  model_ = std::make_shared<const Model>(std::move(bare));
}

CheckedModel CheckedModel::with_table_of(smt::Source text) const {
  CheckedModel copy(load_model(read_document(std::move(text))), written_status_);
  if (copy->method_names() != written_->method_names() || copy->state.size() != written_->state.size() ||
      copy->table.locations != written_->table.locations)
    throw std::logic_error("internal fault: a new table changed its model");
  copy.status_ = status_;
  // Their formulas are over this model's terms.
  copy.status_.obligations.clear();
  copy.written_status_.obligations.clear();
  if (lost_invariant()) copy.drop_invariant();
  return copy;
}

CheckedModel check_model(const Model& model, smt::Pool& pool, Deadline deadline) {
  CheckedModel checked(model, run_checks(model, pool, deadline.within(deadline.remaining() / 2)));
  if (checked.status_.undecided.empty() || model.invariant.is_true()) return checked;
  CheckedModel bare = checked;
  bare.drop_invariant();
  std::optional<ModelStatus> clean = status_if_clean(bare, pool, deadline.within(deadline.remaining() / 3));
  if (clean) bare.status_ = std::move(*clean);
  return clean || checked.status_.doubts_invariant ? bare : checked;
}

CheckedModel skip_checks(const Model& model) {
  ModelStatus status;
  status.undecided.emplace_back("the model is well defined: not checked");
  CheckedModel checked(model, std::move(status));
  checked.drop_invariant();
  return checked;
}

}  // namespace proust::verify
