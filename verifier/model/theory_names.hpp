#pragma once

#include <map>

#include "verifier/model/model.hpp"

namespace proust::verify {

/// Writes terms for the end of a model's text. There a name of the model's own, such as its `mod`, may hide a
/// theory's function, which then gets a second name.
class TheoryNames {
 public:
  struct Alias {
    std::string name;
    std::string definition;  ///< A line of text.
    smt::Span before;        ///< The command that hides the function.
  };

  explicit TheoryNames(const smt::Script& script) : script_(script) {}

  std::string write(Term term);
  /// Those that the terms so far need.
  [[nodiscard]] const std::vector<Alias>& aliases() const { return aliases_; }

 private:
  [[nodiscard]] std::optional<smt::Span> hider(const std::string& name,
                                               const std::vector<smt::Sort>& operands) const;
  std::string spell(const std::string& name, const std::vector<smt::Sort>& operands, smt::Sort result);

  const smt::Script& script_;
  std::vector<Alias> aliases_;
  std::map<std::pair<std::string, std::vector<smt::Sort>>, std::size_t> positions_;
};

}  // namespace proust::verify
