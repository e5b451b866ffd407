#pragma once

#include "verifier/model/executor.hpp"
#include "verifier/workload/workload.hpp"

namespace proust::verify {

/// What was chosen for a symbol that the model declares and leaves open, for people.
struct Choice {
  std::string name;
  std::string value;
};

/// Where a workload's runs begin.
struct Start {
  Values state;
  smt::Interpretation constants;  ///< For the model's declared constants and functions.
  std::vector<Choice> constant_choices{};
  std::vector<Choice> function_choices{};
  bool approximate = false;  ///< The state may miss a quantified part of what was asked for.
};

/// The smallest state that the workload allows. As far as the model's assertions let them, declared numbers
/// leave the object some room, and declared functions scatter their arguments.
/// Throws InputError if there is no such state, and SolverFailure if none is found.
Start find_start(const Model& model, const Workload& workload, smt::Decider& decider, Deadline deadline);

/// One application of each declared constant and function that the model's meaning depends on.
Terms declared_symbols(const Model& model);

/// What a good hash function would give: not negative, and unrelated to the operands' neighbours.
std::int64_t scrambled(const Values& operands, std::string_view salt = {});

}  // namespace proust::verify
