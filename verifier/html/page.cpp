#include "verifier/html/page.hpp"

#include <fmt/format.h>

namespace proust::html {
namespace {

constexpr std::string_view style_sheet = R"(
:root { color-scheme: light dark; --ink: #1c2128; --faint: #59636e; --paper: #fff; --line: #d1d9e0;
  --good: #d3f3dc; --bad: #ffcfcb; --stale: #ffe2a8; --open: #e4e7eb; --lane: #dcebff;
  --heat1: #fff6d6; --heat2: #ffe2a8; --heat3: #ffbf8a; --heat4: #f99585; }
@media (prefers-color-scheme: dark) { :root { --ink: #e6edf3; --faint: #9ba7b4; --paper: #14181d; --line: #39414b;
  --good: #17402a; --bad: #6b2424; --stale: #5c4410; --open: #30363d; --lane: #1b3558;
  --heat1: #39361a; --heat2: #5c4410; --heat3: #753c14; --heat4: #86281f; } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper);
  max-width: 68rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1 { font-size: 1.6rem; margin-bottom: .3rem; }
h2 { font-size: 1.2rem; margin-top: 2.2rem; border-bottom: 1px solid var(--line); }
h3 { font-size: 1rem; margin: 1.6rem 0 .2rem; }
h3:target { background: var(--stale); }
p { margin: .5rem 0; }
a { color: inherit; }
pre { white-space: pre-wrap; }
.note { color: var(--faint); }
.scroll { overflow-x: auto; margin: .6rem 0; }
table { border-collapse: collapse; }
th, td { padding: .3rem .7rem; text-align: left; vertical-align: top; border-bottom: 1px solid var(--line); }
td.code, .matrix th, .timeline td { font: 13px/22px ui-monospace, monospace; }
.matrix th, .matrix td { text-align: center; vertical-align: middle; border: 2px solid var(--paper); min-width: 3rem; }
.matrix tbody th { text-align: right; }
.timeline td { border-left: 1px solid var(--line); }
.badge { display: inline-block; padding: .15rem .6rem; margin: 0 .4rem .3rem 0; border-radius: .3rem; }
.sound, .heat0 { background: var(--good); }
.unsound { background: var(--bad); }
.stale { background: var(--stale); }
.undecided { background: var(--open); }
.step { background: var(--lane); }
.differs { background: var(--bad); font-weight: bold !important; }
.heat1 { background: var(--heat1); }
.heat2 { background: var(--heat2); }
.heat3 { background: var(--heat3); }
.heat4 { background: var(--heat4); }
)";

}  // namespace

std::string page(const std::string& title, const Html& body) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
{}
<style>{}</style>
</head>
{}
</html>
)",
                     element("title", title).markup(), style_sheet,
                     element("body", element("h1", title) + body).markup());
}

std::string notice_page(const std::string& title, const std::string& message) {
  return page(title, element("pre", message));
}

Html section(const std::string& heading, const Html& content) {
  return element("section", element("h2", heading) + content) + "\n";
}

Html list_section(const std::string& heading, const std::vector<std::string>& items) {
  Html list;
  for (const std::string& item : items) list += element("li", element("pre", item));
  return items.empty() ? Html() : section(heading, element("ul", list));
}

Html table(const std::vector<std::string>& headings, const Html& rows, std::string_view style) {
  Html head;
  for (const std::string& heading : headings) head += element("th", heading, {{"scope", "col"}});
  return styled("div", "scroll",
                styled("table", style, element("thead", element("tr", head)) + element("tbody", rows)));
}

Html matrix(const std::string& corner, const std::vector<std::string>& names,
            const std::function<Html(std::size_t, std::size_t)>& cell) {
  Html rows;
  for (std::size_t row = 0; row < names.size(); ++row) {
    Html cells = element("th", names[row], {{"scope", "row"}});
    for (std::size_t column = 0; column < names.size(); ++column) cells += cell(row, column);
    rows += element("tr", cells);
  }
  std::vector<std::string> headings{corner};
  headings.insert(headings.end(), names.begin(), names.end());
  return table(headings, rows, "matrix");
}

Html code_cell(const std::string& text) { return styled("td", "code", text); }

}  // namespace proust::html
