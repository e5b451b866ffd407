#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <sstream>
#include <string_view>

#include "bench/report/report.hpp"

namespace proust::bench {
namespace {

std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : text)
    result += c == '<' ? "&lt;" : c == '>' ? "&gt;" : c == '&' ? "&amp;" : std::string(1, c);
  return result;
}

std::string shortest(double number) {
  std::ostringstream text;
  text << number;
  return text.str();
}

class Grid {
 public:
  Grid(std::ostream& out, const Report& report) : out_(out), report_(report) {
    for (const Result& result : report.results) {
      if (std::find(impls_.begin(), impls_.end(), result.impl) == impls_.end()) impls_.push_back(result.impl);
      threads_.insert(result.workload.threads);
      rows_.insert(result.workload.ops_per_txn);
      columns_.insert(result.workload.updates);
      const double log_ms = std::log10(std::max(summarize(result.timing.runs_ms).median, 1e-3));
      lowest_ = std::min(lowest_, log_ms - 0.15);
      highest_ = std::max(highest_, log_ms + 0.15);
    }
    width_ = std::max(680.0, margin + panel_width * static_cast<double>(columns_.size()));
  }

  void draw() {
    const auto per_line = static_cast<std::size_t>((width_ - margin) / legend_width);
    const std::size_t legend_lines = (impls_.size() + per_line - 1) / per_line;
    const double top = 58 + 18 * static_cast<double>(legend_lines);
    const double height = top + panel_height * static_cast<double>(rows_.size());
    out_ << R"(<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" font-size="11" viewBox="0 0 )"
         << width_ << ' ' << height << R"(" width=")" << width_ << R"(">)" << '\n'
         << R"(<rect width="100%" height="100%" fill="white"/>)" << '\n';
    label(margin, 16, "start", describe_setting(report_) + ". Median time; lower is better.");
    label(margin, 32, "start", describe(report_.machine));
    for (std::size_t i = 0; i < impls_.size(); ++i) {
      const std::size_t line = i / per_line;
      const double x = margin + legend_width * static_cast<double>(i % per_line);
      const double y = 52 + 18 * static_cast<double>(line);
      open_series(i);
      segment(x, y, x + 26, y, "");
      label(x + 32, y + 4, "start", impls_[i]);
      out_ << "</g>\n";
    }
    double y = top;
    for (const std::size_t row : rows_) {
      double x = margin;
      for (const double column : columns_) {
        draw_panel(x, y, row, column);
        x += panel_width;
      }
      y += panel_height;
    }
    out_ << "</svg>\n";
  }

 private:
  static constexpr double margin = 12;
  static constexpr double legend_width = 190;
  static constexpr double panel_width = 290;
  static constexpr double panel_height = 260;
  static constexpr double left = 46;
  static constexpr double plot_width = 230;
  static constexpr double plot_top = 22;
  static constexpr double plot_height = 196;

  void draw_panel(double x, double y, std::size_t ops_per_txn, double updates) {
    out_ << "<g transform=\"translate(" << x << ' ' << y << ")\">\n";
    label(left + plot_width / 2, 14, "middle",
          std::to_string(ops_per_txn) + " per transaction, " + shortest(100 * updates) + "% updates");
    draw_axes();
    for (std::size_t i = 0; i < impls_.size(); ++i) {
      std::vector<const Result*> points;
      for (const Result& result : report_.results) {
        const Workload& workload = result.workload;
        if (result.impl == impls_[i] && workload.ops_per_txn == ops_per_txn && workload.updates == updates) {
          points.push_back(&result);
        }
      }
      std::sort(points.begin(), points.end(),
                [](auto* a, auto* b) { return a->workload.threads < b->workload.threads; });
      draw_series(i, points);
    }
    out_ << "</g>\n";
  }

  void draw_axes() {
    constexpr double bottom = plot_top + plot_height;
    constexpr double right = left + plot_width;
    if (const auto first = threads_.upper_bound(report_.machine.cpus); first != threads_.end()) {
      const double from = first == threads_.begin() ? left : (x_of(*first) + x_of(*std::prev(first))) / 2;
      out_ << "<path d=\"M" << from << ' ' << plot_top << 'H' << right << 'V' << bottom << 'H' << from
           << "Z\" fill=\"#f2f2f2\"/>\n";
      label(right - 4, bottom - 5, "end", "oversubscribed");
    }
    for (int exponent = -3; exponent < 8; ++exponent) {
      for (const int digit : {1, 2, 5}) {
        const double ms = digit * std::pow(10, exponent);
        if (std::log10(ms) < lowest_ || std::log10(ms) > highest_) continue;
        segment(left, y_of(ms), right, y_of(ms), R"( stroke="#ddd")");
        label(left - 4, y_of(ms) + 4, "end", shortest(ms));
      }
    }
    segment(left, bottom, right, bottom, R"( stroke="#555")");
    for (const std::size_t threads : threads_)
      label(x_of(threads), bottom + 14, "middle", std::to_string(threads));
    label(left + plot_width / 2, bottom + 28, "middle", "threads");
    label(left - 4, 14, "end", "ms");
  }

  void draw_series(std::size_t index, const std::vector<const Result*>& points) {
    open_series(index);
    out_ << R"(<polyline fill="none" points=")";
    for (const Result* point : points) {
      out_ << x_of(point->workload.threads) << ',' << y_of(summarize(point->timing.runs_ms).median) << ' ';
    }
    out_ << "\"/>\n";
    for (const Result* point : points) {
      const Summary ms = summarize(point->timing.runs_ms);
      const double x = x_of(point->workload.threads);
      segment(x, y_of(ms.mean - ms.deviation), x, y_of(ms.mean + ms.deviation),
              R"( stroke-width="0.7" stroke-dasharray="none")");
      out_ << R"(<circle stroke="none" r="2.5" cx=")" << x << R"(" cy=")" << y_of(ms.median) << "\"><title>"
           << escaped(point->impl) << ": " << with_decimals(ms.median, 1) << " ms</title></circle>\n";
    }
    out_ << "</g>\n";
  }

  // Okabe and Ito's palette, which colour-blind readers can tell apart, and then again with dashes.
  void open_series(std::size_t index) {
    constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"};
    constexpr std::array dashes{"none", "6 3", "2 2", "8 2 2 2"};
    const char* colour = colours[index % colours.size()];
    out_ << "<g class=\"series s" << index << "\" stroke=\"" << colour << "\" fill=\"" << colour
         << "\" stroke-width=\"" << (index == 0 ? 2.6 : 1.4) << "\" stroke-dasharray=\""
         << dashes[index / colours.size() % dashes.size()] << "\">\n";
  }

  void segment(double x1, double y1, double x2, double y2, std::string_view style) {
    out_ << "<path d=\"M" << x1 << ' ' << y1 << 'L' << x2 << ' ' << y2 << '"' << style << "/>\n";
  }

  void label(double x, double y, std::string_view anchor, const std::string& text) {
    out_ << R"(<text stroke="none" fill="#222" x=")" << x << R"(" y=")" << y << R"(" text-anchor=")" << anchor
         << "\">" << escaped(text) << "</text>\n";
  }

  // Both axes are logarithmic.
  [[nodiscard]] double x_of(std::size_t threads) const {
    const auto first = static_cast<double>(*threads_.begin());
    const double span = std::log(static_cast<double>(*threads_.rbegin()) / first);
    return left + 12 +
           (plot_width - 24) * (span == 0 ? 0.5 : std::log(static_cast<double>(threads) / first) / span);
  }

  [[nodiscard]] double y_of(double ms) const {
    const double height = (std::log10(std::max(ms, 1e-6)) - lowest_) / (highest_ - lowest_);
    return plot_top + plot_height * (1 - std::clamp(height, 0.0, 1.0));
  }

  std::ostream& out_;
  const Report& report_;
  std::vector<std::string> impls_;
  std::set<std::size_t> threads_;
  std::set<std::size_t> rows_;
  std::set<double> columns_;
  double lowest_ = 100;
  double highest_ = -100;
  double width_ = 0;
};

}  // namespace

std::string svg_chart(const Report& report) {
  std::ostringstream out;
  Grid(out, report).draw();
  return out.str();
}

std::string html_section(const Report& report) {
  std::ostringstream out;
  out << "<h2><code>" << escaped(report.command) << "</code></h2>\n"
      << svg_chart(report)
      << "<p>Bars show the mean and one standard deviation. Point at a name or a line to single it out.</p>\n"
         "<details><summary>The figures</summary>\n<table>\n"
         "<tr><th>implementation<th>threads<th>per transaction<th>updates<th>median ms<th>mean ms"
         "<th>deviation<th>aborts\n";
  for (const Result& result : report.results) {
    const Summary ms = summarize(result.timing.runs_ms);
    out << "<tr><td>" << escaped(result.impl) << "<td>" << (result.oversubscribed ? "oversubscribed " : "")
        << result.workload.threads << "<td>" << result.workload.ops_per_txn << "<td>"
        << result.workload.updates;
    for (const double figure : {ms.median, ms.mean, ms.deviation}) out << "<td>" << with_decimals(figure, 1);
    out << "<td>" << percentage(abort_rate(result.timing.counts), 2) << '\n';
  }
  return out.str() + "</table></details>\n";
}

std::string html_section(const std::string& command, const std::string& output) {
  return "<h2><code>" + escaped(command) + "</code></h2>\n<pre>" + escaped(output) + "</pre>\n";
}

std::string html_page(const std::string& sections) {
  std::ostringstream out;
  out << R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>proust-bench</title>
<style>
body { font: 14px sans-serif; margin: 1.5em; color: #222 }
svg { max-width: 100%; height: auto }
svg:has(.series:hover) .series { opacity: 0.15 }
th, td { padding: 2px 10px; text-align: right }
th:first-child, td:first-child { text-align: left }
tr:nth-child(even) { background: #f4f4f4 }
)";
  for (int i = 0; sections.find("series s" + std::to_string(i) + '"') != std::string::npos; ++i)
    out << "svg:has(.s" << i << ":hover) .series.s" << i << " { opacity: 1 }\n";
  return out.str() + "</style>\n<h1>proust-bench " PROUST_VERSION "</h1>\n" + sections + "</html>\n";
}

}  // namespace proust::bench
