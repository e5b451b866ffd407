#pragma once

#include "frontend/graph/symbols.hpp"

namespace proust::frontend {

/// The types in which generated code holds values. They have the shapes and the field names of the user's,
/// but each is public, starts as zero and can be compared.
class Mirrors {
 public:
  /// `space` is the namespace for the definitions, and `self` the class, whose mirror is called State.
  Mirrors(std::string space, const Type& self) : space_(std::move(space)), self_(self) {}

  std::string spelling(const Type& type);
  /// Of the structs that have been spelled.
  [[nodiscard]] const std::string& definitions() const { return definitions_; }

 private:
  std::string define(const Type& record);

  std::string space_;
  const Type& self_;
  Names names_{{"State", "Class", "Guide", "Subject", "rt_"}};
  std::map<const Type*, std::string> structs_;
  std::string definitions_;
};

/// The expression for field `position` of `record`, whose expression is `owner`.
Code field_code(const Type& record, std::size_t position, const Code& owner);

}  // namespace proust::frontend
