#include "verifier/smt/parse/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/parse/encoding.hpp"

namespace proust::smt {
namespace {

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xc0U) != 0x80U; }

}  // namespace

Source::Source(std::string name, std::string_view bytes) : name_(std::move(name)) {
  if (bytes.size() > max_bytes) {
    throw InputError(
        fmt::format("{}: error: the input is larger than the limit of {} MiB", name_, max_bytes >> 20U));
  }
  const Decoded decoded = decode_text(bytes);
  text_ = decoded.text;
  if (!decoded.fault.empty()) fail(text_.size(), decoded.fault);
}

Source Source::from_stream(std::string name, std::istream& stream) {
  std::string bytes;
  std::array<char, 1U << 16U> chunk{};
  while (stream && bytes.size() <= max_bytes) {
    stream.read(chunk.data(), chunk.size());
    bytes.append(chunk.data(), static_cast<std::size_t>(stream.gcount()));
  }
  if (stream.bad()) {
    throw InputError(fmt::format("{}: error: cannot read: {}", name, std::generic_category().message(errno)));
  }
  return {std::move(name), bytes};
}

Source Source::from_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw InputError(
        fmt::format("{}: error: cannot open: {}", path.string(), std::generic_category().message(errno)));
  }
  return from_stream(path.string(), file);
}

std::size_t Source::line_start(std::size_t offset) const {
  return offset == 0 ? 0 : text_.rfind('\n', offset - 1) + 1;
}

std::string Source::place(std::size_t offset) const {
  if (origin_) return origin_->place(offset);
  const std::string_view before = std::string_view(text_).substr(0, offset);
  return fmt::format("{}:{}:{}", name_, std::ranges::count(before, '\n') + 1,
                     std::ranges::count_if(before.substr(line_start(before.size())), starts_character) + 1);
}

std::string Source::diagnostic(std::size_t offset, std::string_view severity,
                               std::string_view message) const {
  if (origin_) return origin_->diagnostic(offset, severity, message);
  constexpr std::size_t context = 100;  // Generated models can be one very long line.
  offset = std::min(offset, text_.size());
  std::size_t begin = std::max(line_start(offset), offset - std::min(offset, context));
  std::size_t end = std::min({text_.find('\n', offset), offset + context, text_.size()});
  while (begin < offset && !starts_character(text_[begin])) ++begin;
  while (end < text_.size() && !starts_character(text_[end])) ++end;
  std::string indent;
  for (std::size_t at = begin; at < offset; ++at) {
    if (starts_character(text_[at])) indent += text_[at] == '\t' ? '\t' : ' ';
  }
  return printable(fmt::format("{}: {}: {}\n  {}\n  {}^", place(offset), severity, message,
                               text_.substr(begin, end - begin), indent));
}

void Source::fail(std::size_t offset, std::string_view message) const {
  throw InputError(diagnostic(offset, "error", message));
}

}  // namespace proust::smt
