#pragma once

#include <yaml-cpp/yaml.h>

#include "verifier/servois/origin.hpp"
#include "verifier/smt/parse/sexpr.hpp"

namespace proust::servois {

/// A value of the file, with the key that it stands under.
struct Field {
  std::string key;
  YAML::Node value;
  std::size_t at = 0;  ///< Of the value, or of the key if the value is empty.
};

/// The entries of a mapping by key.
struct Fields {
  Field whole;
  std::map<std::string, Field> entries;

  [[nodiscard]] const Field* find(const std::string& key) const;
};

/// Takes typed values out of a YAML file. Every failure is an InputError with the place and the `part`.
class YamlFile {
 public:
  YamlFile(std::shared_ptr<const smt::Source> source, std::vector<std::string>& warnings)
      : source_(std::move(source)), warnings_(warnings) {}

  [[nodiscard]] Field root() const;
  /// The entries in order, with their keys as values of their own.
  [[nodiscard]] std::vector<std::pair<Field, Field>> pairs(const Field& mapping) const;
  /// A key that is not `known` is an error if it looks like a misspelling, and a warning otherwise.
  Fields fields(const Field& mapping, const std::vector<std::string>& known);
  [[nodiscard]] const Field& required(const Fields& fields, const std::string& key) const;
  /// A missing or empty value is an empty list.
  [[nodiscard]] std::vector<Field> items(const Field* list) const;
  [[nodiscard]] std::string text(const Field& scalar) const;
  [[nodiscard]] std::vector<smt::SExpr> expressions(const Field& scalar) const;
  [[nodiscard]] smt::SExpr expression(const Field& scalar) const;

  [[noreturn]] void fail(std::size_t at, const std::string& message) const;
  void warn(std::size_t at, const std::string& message);

  YamlOrigin::Part part{};  ///< What is being read.

 private:
  [[nodiscard]] std::shared_ptr<YamlOrigin> origin_of(const Field& scalar) const;

  std::shared_ptr<const smt::Source> source_;
  std::vector<std::string>& warnings_;
};

}  // namespace proust::servois
