#pragma once

#include <string>

namespace proust::cli {

/// One line on standard error that each update overwrites, and that is wiped at the end.
/// It shows nothing unless standard error is a terminal.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { show(""); }

  void show(const std::string& text) const;

 private:
  bool on_terminal_;
};

}  // namespace proust::cli
