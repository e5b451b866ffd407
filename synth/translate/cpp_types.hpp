#pragma once

#include <map>
#include <optional>

#include "synth/translate/identifiers.hpp"
#include "verifier/smt/eval/value.hpp"

namespace proust::synth {

/// The C++ types that stand for a model's sorts in a wrapper, and the forms of their values in its test.
class CppTypes {
 public:
  struct Definition {
    std::string name;
    std::string text;
    std::string remark{};  ///< For a user who may change it.
  };

  /// Type names are claimed from `scope`. With `wide_ints`, an Int has 128 bits and can be a uint64_t too.
  CppTypes(const std::vector<smt::Sort>& sorts, Identifiers& scope, bool wide_ints = false);
  void add(smt::Sort sort, Identifiers& scope);

  [[nodiscard]] const std::string& name(smt::Sort sort) const { return types_.at(sort).name; }
  [[nodiscard]] bool wide_ints() const { return wide_ints_; }
  /// The type as a function's parameter.
  [[nodiscard]] std::string parameter(smt::Sort sort) const;
  /// Each after those that it uses.
  [[nodiscard]] const std::vector<Definition>& definitions() const { return definitions_; }
  /// The datatypes among the sorts and their parts.
  [[nodiscard]] const std::vector<smt::Sort>& datatypes() const { return datatypes_; }

  /// Expressions over the C++ expression `value`. Nothing if the type is opaque.
  [[nodiscard]] std::optional<std::string> test(smt::Sort sort, std::size_t constructor,
                                                const std::string& value) const;
  [[nodiscard]] std::optional<std::string> field(smt::Sort sort, std::size_t constructor,
                                                 std::size_t position, const std::string& value) const;
  [[nodiscard]] std::optional<std::string> construct(smt::Sort sort, std::size_t constructor,
                                                     const std::string& fields) const;

  /// Whether the C++ type can hold `value`, which `literal` and `text` require.
  [[nodiscard]] bool holds(const smt::Value& value) const;
  [[nodiscard]] std::string literal(const smt::Value& value) const;
  [[nodiscard]] std::string text(const smt::Value& value) const;
  /// An expression that gives, from the C++ expression `value`, what `text` gives for the same value.
  [[nodiscard]] std::string text_of(smt::Sort sort, const std::string& value, std::size_t depth = 0) const;

 private:
  enum class Shape {
    boolean,
    number,
    real,
    string,
    element,
    enumeration,
    optional,
    record,
    variant,
    set,
    map,
    sequence,
    opaque
  };
  struct Type {
    Shape shape = Shape::opaque;
    std::string name{};
    std::vector<std::string> constructors{};  // Enumerators, or the names of structs.
    std::vector<std::vector<std::string>> fields{};
  };

  static Shape shape_of(smt::Sort sort);
  void define_structs(smt::Sort sort, Type& type, Identifiers& scope);

  bool wide_ints_;
  std::map<smt::Sort, Type> types_;
  std::vector<smt::Sort> datatypes_;
  std::vector<Definition> definitions_;
};

}  // namespace proust::synth
