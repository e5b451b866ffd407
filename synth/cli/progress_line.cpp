#include "synth/cli/progress_line.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>

namespace proust::cli {

ProgressLine::ProgressLine() {
  const char* terminal = std::getenv("TERM");
  on_terminal_ = isatty(STDERR_FILENO) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

void ProgressLine::show(const std::string& text) const {
  if (!on_terminal_) return;
  winsize window{};
  const std::size_t columns =
      ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 ? window.ws_col : 80;
  // A line that wraps could not be overwritten.
  std::cerr << "\r\033[K" + text.substr(0, columns - 1) << std::flush;
}

}  // namespace proust::cli
