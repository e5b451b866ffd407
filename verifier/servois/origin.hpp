#pragma once

#include <map>
#include <memory>
#include <string>

#include "verifier/smt/parse/source.hpp"

namespace proust::servois {

/// Leads from SMT-LIB text back to the YAML file that it was taken or made from.
class YamlOrigin final : public smt::Origin {
 public:
  /// The part of the specification that a stretch of text belongs to.
  struct Part {
    std::string method{};
    std::string lead{};  ///< Goes before each message.
    std::string note{};  ///< Goes after each message.
  };

  explicit YamlOrigin(std::shared_ptr<const smt::Source> yaml) : yaml_(std::move(yaml)) {}

  /// The text from `offset` on comes from `yaml_offset`.
  void link(std::size_t offset, std::size_t yaml_offset) { links_[offset] = yaml_offset; }
  void begin_part(std::size_t offset, Part part) { parts_[offset] = std::move(part); }
  /// Messages that say `ours` are to say `theirs`.
  void reword(std::string ours, std::string theirs) { wording_[std::move(ours)] = std::move(theirs); }

  [[nodiscard]] std::size_t yaml_offset(std::size_t offset) const;
  [[nodiscard]] std::string place(std::size_t offset) const override;
  [[nodiscard]] std::string diagnostic(std::size_t offset, std::string_view severity,
                                       std::string_view message) const override;

 private:
  [[nodiscard]] std::string reworded(std::string_view message) const;

  std::shared_ptr<const smt::Source> yaml_;
  std::map<std::size_t, std::size_t> links_{{0, 0}};
  std::map<std::size_t, Part> parts_{{0, Part{{}, {}, {}}}};
  std::map<std::string, std::string> wording_;
};

/// "in method 'name': ", or nothing outside a method.
std::string in_method(const std::string& name);

}  // namespace proust::servois
