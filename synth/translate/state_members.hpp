#pragma once

#include <map>

#include "synth/translate/identifiers.hpp"
#include "verifier/model/model.hpp"

namespace proust::synth {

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
