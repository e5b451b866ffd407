#include "tests/support/tools.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace proust::test {

verify::Model model_from(const std::string& text, const verify::LoadOptions& options) {
  return load_model(verify::read_document({"test.smt2", text}), options);
}

verify::Model model_named(const std::string& name, const verify::LoadOptions& options) {
  return load_model(verify::read_document(verify::open_model(name)), options);
}

std::filesystem::path project_file(const std::string& path) {
  return std::filesystem::path(PROUST_SOURCE_DIR) / path;
}

std::string read_file(const std::filesystem::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot open " + path.string());
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

std::string shell_word(const std::string& text) {
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "proust-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  root_ = pattern;
  folder_ = root_ / "work";
  create_directory(folder_);
}

Scratch::~Scratch() {
  std::error_code ignored;
  remove_all(root_, ignored);
}

void Scratch::write(const std::string& name, const std::string& content) const {
  std::ofstream(folder_ / name, std::ios::binary) << content;
}

Run Scratch::run(const std::string& command) const {
  const std::string line = fmt::format("cd {} && PATH={}:$PATH && ({}\n) </dev/null >../out 2>../err",
                                       shell_word(folder_), shell_word(PROUST_BIN_DIR), command);
  const int status = std::system(line.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(root_ / "out"), read_file(root_ / "err")};
}

}  // namespace proust::test
