#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>

namespace proust::smt {

/// Tells the places of a derived text in terms of the file that the user wrote; see Source.
class Origin {
 public:
  virtual ~Origin() = default;

  [[nodiscard]] virtual std::string place(std::size_t offset) const = 0;
  [[nodiscard]] virtual std::string diagnostic(std::size_t offset, std::string_view severity,
                                               std::string_view message) const = 0;
};

/// The text of one input, as UTF-8 with LF line ends however it was saved.
class Source {
 public:
  static constexpr std::size_t max_bytes = std::size_t{32} << 20U;

  /// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. Bytes that are not valid UTF-8 are
  /// read as Latin-1. Throws InputError.
  Source(std::string name, std::string_view bytes);
  /// UTF-8 text that was derived from another file, to which `origin` leads every place and diagnostic.
  Source(std::string name, std::string text, std::shared_ptr<const Origin> origin)
      : name_(std::move(name)), text_(std::move(text)), origin_(std::move(origin)) {}
  static Source from_stream(std::string name, std::istream& stream);
  static Source from_file(const std::filesystem::path& path);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& text() const { return text_; }

  /// "name:line:column"
  [[nodiscard]] std::string place(std::size_t offset) const;
  /// The place, the severity and the message, then the source line with a caret under `offset`.
  [[nodiscard]] std::string diagnostic(std::size_t offset, std::string_view severity,
                                       std::string_view message) const;
  /// Throws InputError with that diagnostic.
  [[noreturn]] void fail(std::size_t offset, std::string_view message) const;

 private:
  [[nodiscard]] std::size_t line_start(std::size_t offset) const;

  std::string name_;
  std::string text_;
  std::shared_ptr<const Origin> origin_;
};

}  // namespace proust::smt
