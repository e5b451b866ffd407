#include "synth/cli/class_output.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "synth/emit/object/model_code.hpp"
#include "synth/emit/object/object.hpp"
#include "verifier/base/text.hpp"

namespace proust::cli {
namespace {

// From the folder of the output, so that the two files can move together.
std::string path_from(const std::string& output, const std::string& header) {
  namespace fs = std::filesystem;
  if (output.empty() || output == "-") return header;
  const fs::path target = fs::weakly_canonical(fs::absolute(header));
  const fs::path folder = fs::weakly_canonical(fs::absolute(output)).parent_path();
  const auto top = [](const fs::path& path) { return *path.relative_path().begin(); };
  return folder.has_relative_path() && top(target) == top(folder) ? target.lexically_relative(folder)
                                                                  : target;
}

std::string make_word(const std::string& path) {
  std::string word;
  for (const char c : path)
    word += c == '$' ? "$$" : c == ' ' || c == '#' ? std::string{'\\', c} : std::string(1, c);
  return word;
}

}  // namespace

std::string steps_name(synth::Program& program, const classes::Translation& translation) {
  return synth::object_name(program, synth::Identifiers().claim(translation.object_name + " steps"));
}

std::string class_header(synth::Program& program, const synth::ExportedTable& table, const std::string& steps,
                         const classes::Translation& translation, const std::string& output) {
  const synth::ModelCode code(program, &table, synth::ModelCode::Types::own);
  std::string text =
      object_header(program, table, steps) + "\n" + synth::cpp_include(path_from(output, translation.header));
  const std::string& form = translation.class_text;
  std::size_t at = 0;
  for (std::size_t open = 0; (open = form.find('@', at)) != std::string::npos;) {
    const std::size_t close = form.find('@', open + 1);
    const std::string slot = form.substr(open + 1, close - open - 1);
    text += form.substr(at, open - at) + (slot == "object" ? steps : code.method_name(std::stoul(slot)));
    at = close + 1;
  }
  return text + form.substr(at);
}

std::string class_test(const classes::Translation& translation, const std::string& object_header) {
  return fmt::format(
      "// Runs proust::objects::{} against the class that it was made of. Written by proust-synth; do not "
      "edit.\n"
      "// clang-format off\n{}{}",
      translation.object_name, synth::cpp_include(object_header), translation.test_text);
}

std::string dependency_rule(const std::string& output, const std::vector<std::string>& inputs) {
  return fmt::format("{}: {}\n", make_word(output), join(inputs, " ", make_word));
}

}  // namespace proust::cli
