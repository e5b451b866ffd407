#pragma once

#include "synth/emit/program/program.hpp"
#include "synth/emit/table/exported_table.hpp"
#include "synth/emit/wrapper/interface.hpp"
#include "synth/translate/function/cpp_function.hpp"

namespace proust::synth {

/// Writes a model in C++, once: a struct whose methods work through a view, on plain or concurrent state.
/// The sequential class and the transactional one are thin layers over it.
class ModelCode {
 public:
  /// Whether the types of the interface are still to be defined, or come from a wrapper's header.
  enum class Types { own, of_wrapper };

  /// `table` may be null if there will be no transactional class. Throws InputError.
  ModelCode(Program& program, const ExportedTable* table, Types types);

  /// The types, the struct and the sequential class. They need <proust/generated/plain.hpp>.
  /// Throws InputError.
  [[nodiscard]] std::string definitions() const;
  /// The transactional class, which needs <proust/generated/engine.hpp>. It finds the definitions in the
  /// namespace `space`, or in its own if that is empty.
  [[nodiscard]] std::string object_class(const std::string& name, const std::string& space) const;
  /// The standard headers that the definitions need, as directives.
  [[nodiscard]] std::string includes() const;
  /// Whether a class of this name would clash with one of its own members.
  [[nodiscard]] bool has_member(const std::string& name) const;

  [[nodiscard]] const Program& program() const { return program_; }
  [[nodiscard]] const WrapperInterface& interface() const { return cpp_; }
  [[nodiscard]] const std::string& sequential() const { return sequential_; }
  [[nodiscard]] const std::string& model_struct() const { return model_struct_; }

 private:
  /// Of a method, or of the constructor.
  struct Signature {
    std::string parameters;  // Each with a comma before it.
    std::string arguments;   // Likewise.
  };

  [[nodiscard]] std::vector<CppTypes::Definition> type_definitions() const;
  [[nodiscard]] std::vector<Row> rows_of(std::size_t method) const;
  [[nodiscard]] Signature signature(const Terms& parameters) const;
  [[nodiscard]] CppFunction function(const Terms& all, const std::string& view) const;
  [[nodiscard]] std::string key(std::size_t part, const std::vector<std::string>& operands) const;
  [[nodiscard]] std::optional<std::size_t> part_of(Term read) const;
  [[nodiscard]] std::string constructor() const;
  [[nodiscard]] std::string members() const;
  [[nodiscard]] std::string sequential_class() const;
  [[nodiscard]] std::string constness(std::size_t method) const;

  class MethodWriter;

  const Program& program_;
  const verify::Model& model_;
  const ExportedTable* table_;
  std::vector<Row> rows_;
  WrapperInterface cpp_;
  std::size_t given_types_;  // How many of the definitions a wrapper has made.
  Types types_;
  std::string op_;
  std::string model_struct_;
  std::string sequential_;
  std::vector<std::string> constants_;
  std::vector<std::string> parts_;
};

}  // namespace proust::synth
