#pragma once

#include <string>
#include <string_view>

namespace proust::smt {

struct Decoded {
  std::string text;   ///< UTF-8 with LF line ends and no byte-order mark, up to the fault if there is one.
  std::string fault;  ///< Empty if all of the input was decoded.
};

/// Tells UTF-16 and UTF-32 by their mark or their zero bytes; the rest is UTF-8, or Latin-1 where invalid.
Decoded decode_text(std::string_view bytes);

}  // namespace proust::smt
