#pragma once

#include "synth/translate/cpp_expression.hpp"
#include "synth/translate/cpp_types.hpp"

namespace proust::synth {

/// The C++ names on which a generated wrapper and its generated test agree.
class WrapperInterface {
 public:
  struct Method {
    std::string name;
    std::vector<std::string> args{};
    std::string result{};                      ///< The type that it returns.
    std::vector<std::string> result_fields{};  ///< If it has several results.
    std::string edit{};                        ///< A free name for its edit's type.
  };

  /// `wide_ints` is for a generated object; see CppTypes.
  explicit WrapperInterface(const verify::Model& model, bool wide_ints = false);

  /// Gives a type to a sort that only the state has. No name that is given already changes.
  void add_type(smt::Sort sort) { types_.add(sort, scope_); }
  /// A name for something more beside the types and the methods.
  std::string claim(std::string_view name) { return scope_.claim(name); }
  [[nodiscard]] const Identifiers& scope() const { return scope_; }

  [[nodiscard]] const std::string& space() const { return space_; }
  [[nodiscard]] const CppTypes& types() const { return types_; }
  [[nodiscard]] const Method& method(std::size_t index) const { return methods_[index]; }
  [[nodiscard]] const std::string& observer(std::size_t index) const { return members_.observer(index); }
  /// Whether an observer, a declaration or a field gives a look's result a member of this name.
  [[nodiscard]] bool is_member(const std::string& name) const { return member_names_.contains(name); }
  /// The member of a look's result that holds the call's own result.
  [[nodiscard]] const std::string& result_member() const { return result_member_; }
  /// The definitions of the structs for methods with several results.
  [[nodiscard]] std::vector<CppTypes::Definition> result_structs() const;
  /// An expression that gives the text of the method's result, which is in `value`.
  [[nodiscard]] std::string text_of_result(std::size_t method, const std::string& value) const;
  /// The name under which a table calls a declared function, or a datatype's test or field.
  const std::string& operation(Term application) { return members_.operation(application); }

 private:
  const verify::Model& model_;
  StateMembers members_;
  Identifiers scope_;
  CppTypes types_;
  std::string space_;
  std::set<std::string> member_names_;
  std::string result_member_;
  std::vector<Method> methods_;
};

/// Each declared constant and function but M, applied to its parameters.
Terms declarations_of(const verify::Model& model);

}  // namespace proust::synth
