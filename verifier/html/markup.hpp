#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace proust::html {

/// A piece of a page. Any string becomes text; markup can come only from `element`, whose names are literals.
class Html {
 public:
  struct Name {
    consteval Name(const char* literal) : text(literal) {}
    const char* text;
  };
  struct Attribute {
    Name name;
    std::string value;
  };

  Html() = default;
  Html(std::string_view text);
  Html(const std::string& text) : Html(std::string_view(text)) {}
  Html(const char* text) : Html(std::string_view(text)) {}

  static Html element(Name tag, const Html& content, std::initializer_list<Attribute> attributes);

  Html& operator+=(const Html& more);
  friend Html operator+(Html first, const Html& second) { return first += second; }
  [[nodiscard]] const std::string& markup() const { return markup_; }

 private:
  std::string markup_;
};

inline Html element(Html::Name tag, const Html& content,
                    std::initializer_list<Html::Attribute> attributes = {}) {
  return Html::element(tag, content, attributes);
}

/// With the CSS class `style`.
inline Html styled(Html::Name tag, std::string_view style, const Html& content) {
  return element(tag, content, {{"class", std::string(style)}});
}

}  // namespace proust::html
