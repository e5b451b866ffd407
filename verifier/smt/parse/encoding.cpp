#include "verifier/smt/parse/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <system_error>

namespace proust::smt {
namespace {

using namespace std::string_view_literals;

const char* detect_encoding(std::string_view bytes) {
  const auto zeros_match = [bytes](std::string_view pattern) {
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      if (i >= bytes.size() || (bytes[i] == '\0') != (pattern[i] == '0')) return false;
    }
    return true;
  };
  if (bytes.starts_with("\xff\xfe\0\0"sv) || zeros_match("x000")) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv) || zeros_match("000x")) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe") || zeros_match("x0")) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || zeros_match("0x")) return "UTF-16BE";
  return "UTF-8";
}

class Converter {
 public:
  explicit Converter(const char* encoding) : handle_(iconv_open("UTF-32LE", encoding)) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1)
      throw std::system_error(errno, std::generic_category(), encoding);
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { iconv_close(handle_); }

  // Moves characters from `bytes` to `out` until either the input ends or is invalid.
  void convert(std::string_view& bytes, std::u32string& out) {
    std::array<char, 4096> buffer{};
    for (bool more = true; more && !bytes.empty();) {
      char* in = const_cast<char*>(bytes.data());  // iconv's signature lacks the const.
      char* next = buffer.data();
      std::size_t in_left = bytes.size();
      std::size_t out_left = buffer.size();
      more = iconv(handle_, &in, &in_left, &next, &out_left) != SIZE_MAX || errno == E2BIG;
      bytes.remove_prefix(bytes.size() - in_left);
      for (const char* unit = buffer.data(); unit != next; unit += 4) {
        char32_t code = 0;
        for (int i = 3; i >= 0; --i) code = code << 8U | static_cast<unsigned char>(unit[i]);
        out += code;
      }
    }
  }

 private:
  iconv_t handle_;
};

void append_utf8(std::string& text, char32_t code) {
  const unsigned tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<unsigned, 4> lead{0x00, 0xc0, 0xe0, 0xf0};
  text += static_cast<char>(lead[tail] | code >> (6 * tail));
  for (unsigned i = tail; i > 0; --i) text += static_cast<char>(0x80U | (code >> (6 * (i - 1)) & 0x3fU));
}

}  // namespace

Decoded decode_text(std::string_view bytes) {
  const char* encoding = detect_encoding(bytes);
  Converter converter(encoding);
  std::u32string characters;
  Decoded decoded;
  for (converter.convert(bytes, characters); !bytes.empty(); converter.convert(bytes, characters)) {
    if (encoding != "UTF-8"sv) {
      decoded.fault = fmt::format("the text is not valid {} from here on", encoding);
      break;
    }
    characters += static_cast<unsigned char>(bytes.front());
    bytes.remove_prefix(1);
  }
  char32_t previous = 0;
  for (const char32_t code : characters) {
    if (code == 0) return {decoded.text, "found a zero byte: this is not a text file"};
    // Marks also turn up in the middle, where files were joined.
    if (code != 0xfeff && (code != '\n' || previous != '\r'))
      append_utf8(decoded.text, code == '\r' ? '\n' : code);
    previous = code;
  }
  return decoded;
}

}  // namespace proust::smt
