#pragma once

#include <set>
#include <string>
#include <string_view>

// Makes text from a model safe to put in C++ source.
namespace proust::synth {

/// Hands out the identifiers of one C++ scope.
class Identifiers {
 public:
  explicit Identifiers(std::set<std::string> reserved = {}) : taken_(std::move(reserved)) {}

  /// A valid identifier like `name` that is no keyword, no likely macro, and not yet taken.
  std::string claim(std::string_view name);
  [[nodiscard]] bool has(const std::string& identifier) const { return taken_.contains(identifier); }

 private:
  std::set<std::string> taken_;
};

/// Why C++ takes no member of this name; empty if it does. A macro may still have it.
std::string_view obstacle_to_name(std::string_view name);
bool may_be_macro(std::string_view name);

/// Throws InputError with the reason unless `name` can be that of a type. It suggests `instead`.
void expect_type_name(const std::string& name, std::string_view of_what, bool is_taken,
                      const std::string& instead);

/// A string literal, quotes included, with exactly the bytes of `text`.
std::string cpp_string(std::string_view text);

/// `text` reduced to what cannot end, continue or reorder a `//` comment.
std::string cpp_comment(std::string_view text);

/// The directive for a header of the user's. Throws InputError if there can be none.
std::string cpp_include(std::string_view path);

/// The directives for `headers`, and for the standard containers that `code` names.
std::string standard_includes(std::string_view code, std::set<std::string> headers);

}  // namespace proust::synth
