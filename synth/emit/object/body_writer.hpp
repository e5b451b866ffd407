#pragma once

#include <functional>

#include "synth/emit/program/program.hpp"
#include "synth/translate/cpp_function.hpp"

namespace proust::synth {

/// What the model's struct calls its members, and the runtime.
struct MemberNames {
  std::string op;
  std::vector<std::string> constants;
  std::vector<std::string> parts;
};

/// Bit i is set if a loop with this head, which goes through stored cells, keeps part i of their key fixed.
std::uint64_t mask_of(Term head);

/// Writes the statements of a member function of the model's struct, which reaches the cells through `view_`.
class BodyWriter final : public CppFunction {
 public:
  /// Adds the statements of one round, and returns the condition on which the loop stops.
  using Round = std::function<std::string(BodyWriter&)>;

  BodyWriter(const Program& program, const CppTypes& types, const Identifiers& scope,
             const MemberNames& names, const Terms& all);

  /// The statement goes after the declarations that are pending.
  void add(const std::string& statement = {});
  /// Adds `opening`, the statements that `body` adds in an inner scope, and a closing brace.
  void add_block(const std::string& opening, const Terms& all, const std::function<void(BodyWriter&)>& body);
  /// All that they read or that can throw comes before the first write.
  void add_assignments(const std::vector<Assignment>& assignments);
  /// The statements so far, one a line.
  std::string text(std::string_view indent);

  /// Whether any round stops the loop. `all` are the terms that a round writes.
  std::string loop(Term head, const Terms& all, const Round& round);

 protected:
  std::string application(Term term) override;
  // To read a total in vain would be to read all its shares.
  [[nodiscard]] bool is_harmless(Term application) const override {
    return !form_of(application) && !is_total(application);
  }

 private:
  [[nodiscard]] BodyWriter inner(const Terms& all) const;
  [[nodiscard]] std::optional<std::size_t> part_of(Term read) const;
  [[nodiscard]] bool is_total(Term read) const;
  [[nodiscard]] const std::string& cells_of(Term read) const { return names_->parts[part_of(read).value()]; }
  static std::string key_of(const std::vector<std::string>& scalars);
  std::string slice_of(Term head, Term read);
  std::string lambda(const std::string& parameter, const std::string& result, const std::string& value);
  std::string counterexample(Term quantifier, const std::string& found = {});
  std::string tabulation(Term term);
  std::string collect(const Assignment& assignment, std::size_t level, const std::string& batch);

  const Program* program_;
  const CppTypes* cpp_types_;
  const MemberNames* names_;
  std::vector<std::string> lines_;
};

}  // namespace proust::synth
