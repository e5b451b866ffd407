#include "synth/translate/hashes.hpp"

#include <algorithm>

#include "verifier/smt/term/build.hpp"

namespace proust::synth {

std::vector<std::string> new_hash_names(const verify::Model& model, std::size_t count) {
  std::vector<std::string> names;
  for (std::size_t n = 1; names.size() < count; ++n) {
    const std::string name = n == 1 ? "hash" : "hash" + std::to_string(n);
    if (model.source->text().find(name) == std::string::npos) names.push_back(name);
  }
  return names;
}

const smt::Function* Hashes::declared_for(smt::Sort sort) const {
  const auto found =
      std::ranges::find(model_.hashes, sort, [](const smt::Function* hash) { return hash->domain[0]; });
  return found == model_.hashes.end() ? nullptr : *found;
}

smt::Term Hashes::number_for(smt::Term key) {
  if (const smt::Function* hash = declared_for(key->sort)) return call(hash, {key});
  if (key.is(smt::SortKind::Int)) return key;
  if (!added_.contains(key->sort)) {
    const std::string name = new_hash_names(model_, added_.size() + 1).back();
    added_.emplace(key->sort, model_.store->declare_function(name, {key->sort}, model_.store->int_sort()));
  }
  return call(added_.at(key->sort), {key});
}

}  // namespace proust::synth
