#pragma once

#include <filesystem>

#include "bench/report/report.hpp"

namespace proust::bench {

// Where the charts go: SVG if the name ends in .svg, or else HTML.
class ReportFile {
 public:
  // Throws if the place is not writable, which is better known before an hour of measuring.
  explicit ReportFile(std::filesystem::path path);

  // Replaces the file whole, or throws and leaves it as it was.
  void save(const Report& report) const;

 private:
  std::filesystem::path path_;
  std::filesystem::path target_;  // with links followed
  std::filesystem::path draft_;
};

}  // namespace proust::bench
