// The ways to print measurements.
#pragma once

#include <filesystem>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "bench/measure/machine.hpp"
#include "bench/measure/timing.hpp"

namespace proust::bench {

// Results that differ only in implementation, threads, ops_per_txn and updates.
struct Report {
  std::string command;
  Machine machine;
  Method method;
  std::vector<Result> results;
};

std::string describe(const Machine& machine);
std::string describe_setting(const Report& report);
std::string with_decimals(double number, int decimals);
std::string percentage(std::optional<double> share, int decimals);  // "-" for none

void write_text_heading(std::ostream& out, const Report& report);
void write_text_row(std::ostream& out, const Result& result);
void write_csv(std::ostream& out, const Report& report);
void write_json(std::ostream& out, const Report& report);

// The paper's grid: a row for each ops_per_txn, a column for each share of updates, and time against threads.
std::string svg_chart(const Report& report);

// Parts of a web page, and the page around them.
std::string html_section(const Report& report);
std::string html_section(const std::string& command, const std::string& output);
std::string html_page(const std::string& sections);

// The file for a report.
class ReportFile {
 public:
  // Throws if the place is not writable, which is better known before an hour of measuring.
  explicit ReportFile(std::filesystem::path path);

  // Replaces the file whole, or throws and leaves it as it was.
  void save(const std::string& text) const;

 private:
  std::filesystem::path path_;
  std::filesystem::path target_;  // with links followed
  std::filesystem::path draft_;
};

}  // namespace proust::bench
