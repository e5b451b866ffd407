#pragma once

#include <filesystem>
#include <string>

#include "verifier/model/load.hpp"

// Helpers for the tests of proust-verify and proust-synth.
namespace proust::test {

/// A model from SMT-LIB text, under the name "test.smt2".
verify::Model model_from(const std::string& text, const verify::LoadOptions& options = {});
/// A model from a path or a bundled name.
verify::Model model_named(const std::string& name, const verify::LoadOptions& options = {});

/// A file of the project, by its path from the root.
std::filesystem::path project_file(const std::string& path);
std::string read_file(const std::filesystem::path& path);

struct Run {
  int status = 0;
  std::string out;
  std::string err;
};

/// A folder that is removed, with all in it, when the test ends.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] const std::filesystem::path& path() const { return folder_; }
  void write(const std::string& name, const std::string& content) const;
  /// Runs a shell command in this folder, with the built programs first on PATH and no standard input.
  [[nodiscard]] Run run(const std::string& command) const;

 private:
  std::filesystem::path root_;
  std::filesystem::path folder_;
};

/// `text` as one word for the shell.
std::string shell_word(const std::string& text);

}  // namespace proust::test
