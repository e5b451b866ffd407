// The runtime's checked-in tables are proved again, from their SMT-LIB form in
// models/tables/<M>/<model>.smt2.
#include <fmt/format.h>

#include <filesystem>
#include <regex>
#include <set>
#include <sstream>

#include "synth/emit/table/exported_table.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/compiling.hpp"

namespace proust::synth {
namespace {

// A header's code, in no order, since a kept table lists its rows in another order than the search did. That
// order also decides the guard's digest, and the order within a line that lists what a method needs.
std::multiset<std::string> code_of_table(const std::string& header) {
  std::istringstream lines(std::regex_replace(header, std::regex(",\n      \\["), ", ["));
  std::multiset<std::string> code;
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with("//") && !line.starts_with("void needs(") &&
        line.find("PROUST_TABLE_") == std::string::npos)
      code.insert(line);
  }
  return code;
}

test::Run export_again(const std::string& model, const std::string& text) {
  const test::Scratch scratch;
  scratch.write(model + ".smt2", text);
  return scratch.run(fmt::format("proust-synth -q --keep-table --timeout 600 {}.smt2", model));
}

}  // namespace

TEST_CASE("each of the runtime's tables is proved for its model; if not, empty it and run ./dev tables") {
  std::size_t tables = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(test::project_file("runtime/include/proust/tables"))) {
    const std::string header = test::read_file(file.path());
    if (header.find("Written by proust-synth") == std::string::npos) continue;
    const std::string name = file.path().stem();
    CAPTURE(name);
    const std::string model = name.substr(0, name.rfind('_'));
    const std::string locations = name.substr(model.size() + 1);
    const test::Run run = export_again(
        model,
        test::read_file(test::project_file(fmt::format("models/tables/{}/{}.smt2", locations, model))));
    REQUIRE(run.status == 0);
    CHECK(code_of_table(run.out) == code_of_table(header));
    CHECK_THAT(header, ContainsSubstring(model_hash(test::model_named(model, {std::stoll(locations)}))));
    ++tables;
  }
  CHECK(tables >= 6);
}

TEST_CASE("a new export of one of the runtime's tables has its guard, so that a program can include both") {
  for (const auto& file :
       std::filesystem::recursive_directory_iterator(test::project_file("models/tables"))) {
    if (!file.is_regular_file()) continue;
    const std::string model = file.path().stem();
    const std::string locations = file.path().parent_path().filename();
    const std::string header = test::succeed(
        test::Scratch(), fmt::format("proust-synth -q --timeout 600 --M {} {}", locations, model));
    const std::size_t guard = header.find("#ifndef");
    CHECK_THAT(test::read_file(test::project_file(
                   fmt::format("runtime/include/proust/tables/{}_{}.hpp", model, locations))),
               ContainsSubstring(header.substr(guard, header.find('\n', guard) - guard)));
  }
}

TEST_CASE("the proof of a runtime's table notices a changed row, in either form") {
  const std::string header =
      test::read_file(test::project_file("runtime/include/proust/tables/map_1025.hpp"));
  CHECK(code_of_table(test::edited(header, {{"Method::put, Mode::wr", "Method::put, Mode::rd"}})) !=
        code_of_table(header));
  const std::string text = test::read_file(test::project_file("models/tables/1025/map.smt2"));
  CHECK(export_again("map", test::edited(text, {{R"(put\.wr)", "put.rd"}})).status == 1);
}

}  // namespace proust::synth
