#pragma once

#include <map>
#include "synth/translate/identifiers.hpp"
#include "verifier/model/model.hpp"

namespace proust::synth {

using smt::Term;
using smt::Terms;

/// An observer applied to arguments of a method.
struct Observation {
  Term term;  ///< Over the state and the method's arguments, or else one of its results.
  std::size_t observer = 0;
  Terms args;
};

/// Every way to apply the model's observers to the arguments of `method` that the sorts allow.
std::vector<Observation> observations_of(const verify::Model& model, std::size_t method);

/// The member functions that a table calls on the wrapper's state object, and their C++ names.
class StateMembers {
 public:
  explicit StateMembers(const verify::Model& model);

  [[nodiscard]] const std::string& observer(std::size_t index) const { return observers_[index]; }
  /// For a declared function, or a datatype's constructor, test or field.
  const std::string& operation(smt::Term application);

 private:
  Identifiers identifiers_;
  std::vector<std::string> observers_;
  std::map<std::string, std::string> operations_;
};

}  // namespace proust::synth
