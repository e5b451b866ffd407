#pragma once

#include <map>

#include "verifier/model/model.hpp"

namespace proust::synth {

/// The names of the first `count` hashes that the synthesizer adds to a model.
std::vector<std::string> new_hash_names(const verify::Model& model, std::size_t count);

/// The hash functions of one synthesized table: the model's own, and one more for each sort that needs it.
class Hashes {
 public:
  explicit Hashes(const verify::Model& model) : model_(model) {}

  /// Null if `:proust-hash` lists none for this sort.
  [[nodiscard]] const smt::Function* declared_for(smt::Sort sort) const;
  /// An Int that is equal for equal values of `key`: itself if it is an Int, and the model asks for no hash.
  smt::Term number_for(smt::Term key);

 private:
  const verify::Model& model_;
  std::map<smt::Sort, const smt::Function*> added_;
};

}  // namespace proust::synth
