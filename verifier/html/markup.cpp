#include "verifier/html/markup.hpp"

#include <fmt/format.h>

#include "verifier/base/text.hpp"

namespace proust::html {

Html::Html(std::string_view text) {
  for (const char c : printable(text)) {
    switch (c) {
      case '&': markup_ += "&amp;"; break;
      case '<': markup_ += "&lt;"; break;
      case '>': markup_ += "&gt;"; break;
      case '"': markup_ += "&quot;"; break;
      case '\'': markup_ += "&#39;"; break;
      default: markup_ += c;
    }
  }
}

Html Html::element(Name tag, const Html& content, std::initializer_list<Attribute> attributes) {
  const auto written = [](const Attribute& attribute) {
    return fmt::format(" {}=\"{}\"", attribute.name.text, Html(attribute.value).markup_);
  };
  Html result;
  result.markup_ = fmt::format("<{0}{1}>{2}</{0}>", tag.text, join(attributes, "", written), content.markup_);
  return result;
}

Html& Html::operator+=(const Html& more) {
  markup_ += more.markup_;
  return *this;
}

}  // namespace proust::html
