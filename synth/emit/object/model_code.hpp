#pragma once

#include "synth/emit/object/body_writer.hpp"
#include "synth/emit/table/exported_table.hpp"
#include "synth/emit/wrapper/interface.hpp"

namespace proust::synth {

/// Writes a model in C++, once: a struct whose methods work through a view, on plain or concurrent state.
/// The sequential class and the transactional one are thin layers over it.
class ModelCode {
 public:
  /// Whether the types of the interface are still to be defined, or come from a wrapper's header.
  /// Only with its own types does an object have a State.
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

  /// The object's name for a method: the model's own if C++ allows, and the class is not called so.
  [[nodiscard]] std::string method_name(std::size_t method) const;
  /// Comments that say what the constructor cannot check of a State.
  [[nodiscard]] std::string remarks() const;
  /// The names in the classes that may be macros, which the classes must be kept from.
  [[nodiscard]] std::set<std::string> likely_macros() const;

  [[nodiscard]] const Program& program() const { return program_; }
  [[nodiscard]] const WrapperInterface& interface() const { return cpp_; }
  [[nodiscard]] const std::string& sequential() const { return sequential_; }
  [[nodiscard]] const std::string& model_struct() const { return model_struct_; }
  [[nodiscard]] const std::string& op() const { return names_.op; }

  [[nodiscard]] std::vector<Row> rows_of(std::size_t method) const;
  [[nodiscard]] std::string constness(std::size_t method) const;
  /// Whether it is a string that the method only looks up, hashes and compares, so that a KeyText will do.
  [[nodiscard]] bool is_only_key(std::size_t method, Term argument) const;
  /// For a member function that will write `all`.
  [[nodiscard]] BodyWriter body(const Terms& all) const;

 private:
  /// Of a method, or of the constructor.
  struct Signature {
    std::string parameters;  // Each with a comma before it.
    std::string arguments;   // Likewise.
    std::string captures;    // Likewise, for a lambda that keeps the arguments,
    std::string captured;    // and what it calls them.
  };

  [[nodiscard]] Terms terms_of_methods() const;
  [[nodiscard]] std::vector<CppTypes::Definition> type_definitions() const;
  [[nodiscard]] Signature signature(const Terms& parameters, const smt::TermTest& is_key = nullptr) const;
  [[nodiscard]] std::string constructor() const;
  [[nodiscard]] std::string members() const;

  // The rest is in classes.cpp.
  [[nodiscard]] std::vector<std::string> names_of(std::size_t method, const std::string& class_name) const;
  [[nodiscard]] std::string free_name(std::string name) const;
  [[nodiscard]] std::string creation(const std::string& class_name, const std::string& prefix) const;
  [[nodiscard]] std::string sequential_class() const;

  const Program& program_;
  const verify::Model& model_;
  const ExportedTable* table_;
  std::vector<Row> rows_;
  WrapperInterface cpp_;
  std::size_t given_types_;  // How many of the definitions a wrapper has made.
  Types types_;
  MemberNames names_;
  std::string model_struct_;
  std::string sequential_;
};

}  // namespace proust::synth
