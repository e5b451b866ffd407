#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <stdexcept>
#include <string>
#include <utility>

#include "bench/report/report.hpp"

namespace proust::bench {

namespace fs = std::filesystem;

ReportFile::ReportFile(fs::path path) : path_(std::move(path)) {
  std::error_code error;
  target_ = fs::weakly_canonical(path_, error);
  draft_ = target_.string() + ".draft" + std::to_string(getpid());
  const std::string refusal = "cannot write to " + path_.string();
  if (error) throw std::invalid_argument(refusal + ": " + error.message());
  if (fs::exists(path_) && !fs::is_regular_file(path_))
    throw std::invalid_argument(refusal + ": it is not a regular file");
  if (!std::ofstream(draft_))
    throw std::invalid_argument(refusal + ": " + std::generic_category().message(errno));
  fs::remove(draft_);
}

void ReportFile::save(const std::string& text) const {
  std::ofstream draft(draft_);
  draft << text;
  draft.close();
  std::error_code error;
  if (draft) fs::rename(draft_, target_, error);
  if (draft && !error) return;
  fs::remove(draft_, error);
  throw std::runtime_error("could not finish writing " + path_.string() + ", which is unchanged");
}

}  // namespace proust::bench
