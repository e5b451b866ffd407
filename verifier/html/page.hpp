#pragma once

#include <functional>
#include <vector>

#include "verifier/html/markup.hpp"

// The frame of a report, and the blocks that its sections share.
namespace proust::html {

/// A whole document. It has no script and loads nothing.
std::string page(const std::string& title, const Html& body);
/// For a run whose only outcome is a message.
std::string notice_page(const std::string& title, const std::string& message);

Html section(const std::string& heading, const Html& content);
/// Nothing if there are no items.
Html list_section(const std::string& heading, const std::vector<std::string>& items);
/// `rows` are tr elements. A wide table scrolls by itself.
Html table(const std::vector<std::string>& headings, const Html& rows, std::string_view style = "list");
/// A square table with `names` on both sides. `cell(row, column)` gives a td element.
Html matrix(const std::string& corner, const std::vector<std::string>& names,
            const std::function<Html(std::size_t, std::size_t)>& cell);
/// A td element with text from a model.
Html code_cell(const std::string& text);

}  // namespace proust::html
