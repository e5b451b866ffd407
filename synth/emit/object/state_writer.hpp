#pragma once

#include "synth/emit/object/model_code.hpp"

namespace proust::synth {

/// Writes the struct `State_`, and the members of the model's struct that save and restore one.
class StateWriter {
 public:
  explicit StateWriter(const ModelCode& code);

  [[nodiscard]] std::string definition() const;
  /// Throws NotComputable.
  [[nodiscard]] std::string members() const;
  /// The constants in a variable `state_`, each with a comma before it.
  [[nodiscard]] std::string constants() const;

 private:
  /// For each array, the variable that collects its stored keys, by the keys of the arrays around it.
  using KeySets = std::unordered_map<Term, std::string>;

  [[nodiscard]] std::string type_of(const Outline& outline) const;
  void list_keys(const Outline& outline, std::vector<const Outline*> around, KeySets& sets,
                 BodyWriter& cpp) const;
  void save(const Outline& outline, const std::string& target, const KeySets& sets, BodyWriter& cpp) const;
  void restore(const Outline& outline, const std::string& source, BodyWriter& cpp) const;

  const ModelCode& code_;
  const Program& program_;
  const CppTypes& types_;
  std::vector<std::string> constants_;
  std::vector<std::string> fields_;  // Of the outlines.
};

}  // namespace proust::synth
