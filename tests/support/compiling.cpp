#include "tests/support/compiling.hpp"

#include <fmt/format.h>

#include <regex>
#include <stdexcept>

namespace proust::test {

std::string succeed(const Scratch& scratch, const std::string& command) {
  Run run = scratch.run(command);
  if (run.status == 0) return std::move(run.out);
  throw std::runtime_error(fmt::format("{}\nexits with {}:\n{}{}", command, run.status, run.out, run.err));
}

void compile(const Scratch& scratch, const std::string& source, const std::string& options,
             const std::string& compiler) {
  succeed(
      scratch,
      fmt::format("{} -std=c++20 -pthread -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror -I . -I {} "
                  "{} {} -o program",
                  compiler.empty() ? shell_word(PROUST_TEST_CXX) + " " PROUST_TEST_CXX_FLAGS : compiler,
                  shell_word(project_file("runtime/include")), options, shell_word(source)));
}

void compile_together(const Scratch& scratch, const std::vector<std::string>& sources) {
  std::string text = R"(#include <string>
    int call(int (*main)(), int, char**) { return main(); }
    int call(int (*main)(int, char**), int argc, char** argv) { return main(argc - 1, argv + 1); }
)";
  std::string cases;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    text += fmt::format("#define main main_{}\n#include \"{}\"\n#undef main\n", i, sources[i]);
    cases += fmt::format("  if (std::stoi(argv[1]) == {0}) return call(main_{0}, argc, argv);\n", i);
  }
  scratch.write("together.cpp", text + "int main(int argc, char** argv) {\n" + cases + "  return 99;\n}\n");
  compile(scratch, "together.cpp");
}

std::string edited(std::string text, const std::vector<std::pair<std::string, std::string>>& replacements) {
  for (const auto& [pattern, replacement] : replacements) {
    if (!std::regex_search(text, std::regex(pattern))) throw std::runtime_error("nothing matches " + pattern);
    text = std::regex_replace(text, std::regex(pattern), replacement);
  }
  return text;
}

}  // namespace proust::test
