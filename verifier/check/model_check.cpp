#include "verifier/check/model_check.hpp"

namespace proust::verify {

ModelStatus check_model(const Model& model, smt::Pool& pool, Deadline deadline) {
  ModelStatus status;
  const smt::Answer answer = pool.decider().decide({model.valid(model.state)}, deadline);
  if (answer.status == smt::Status::Unsat) {
    const smt::Script::Entry* invariant = model.script.find("invariant");
    model.source->fail(invariant == nullptr ? 0 : invariant->name_at,
                       "no state satisfies the invariant and the assertions, so every table would pass");
  }
  if (answer.status == smt::Status::Unknown)
    status.undecided.push_back("the invariant is satisfiable: " + answer.reason);
  return status;
}

}  // namespace proust::verify
