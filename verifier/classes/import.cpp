#include "verifier/classes/import.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/solver/process.hpp"

namespace proust::classes {
namespace {

std::string find_front_end(const std::string& path) {
  std::error_code ignored;
  const char* chosen = std::getenv("PROUST_FRONTEND");
  std::string program = chosen != nullptr ? chosen
                                          : std::filesystem::read_symlink("/proc/self/exe", ignored)
                                                .replace_filename("proust-frontend")
                                                .string();
  if (chosen == nullptr && !std::filesystem::is_regular_file(program, ignored))
    program = smt::find_program("proust-frontend");
  if (std::filesystem::is_regular_file(program, ignored)) return program;
  throw InputError(fmt::format(
      "{}: error: a C++ class needs proust-frontend; run `./dev build proust-frontend`, or install "
      "libclang-cpp19-dev, libclang-19-dev and llvm-19-dev and configure with -DPROUST_BUILD_FRONTEND=ON",
      path));
}

Translation::Place read_place(const nlohmann::json& place) {
  return {place.at("file").get<std::string>(), place.at("line").get<std::size_t>(),
          place.at("column").get<std::size_t>()};
}

nlohmann::json ask_front_end(const std::string& path, const Request& request, Deadline deadline) {
  std::vector<std::string> command{find_front_end(path), path, request.class_name, request.object_name};
  for (const std::string& folder : request.include_folders) command.insert(command.end(), {"-I", folder});
  for (const std::string& definition : request.definitions) command.insert(command.end(), {"-D", definition});
  try {
    return nlohmann::json::parse(smt::Process(command).exchange({}, "proust-frontend: done", deadline));
  } catch (const smt::SolverFailure& failure) {
    throw std::runtime_error(fmt::format("{} {} on {}", command.front(), failure.what(), path));
  }
}

}  // namespace

std::string Translation::Place::text() const {
  return line == 0 ? file : fmt::format("{}:{}:{}", file, line, column);
}

std::string Translation::Place::diagnostic(std::string_view severity, std::string_view message) const {
  std::error_code ignored;
  if (line == 0 || !std::filesystem::is_regular_file(file, ignored))
    return printable(fmt::format("{}: {}: {}", text(), severity, message));
  const smt::Source source = smt::Source::from_file(file);
  std::size_t offset = 0;
  for (std::size_t passed = 1; passed < line; ++passed) offset = source.text().find('\n', offset) + 1;
  return source.diagnostic(offset + column - 1, severity, message);
}

const Translation::Place& Translation::place_at(std::size_t offset) const {
  return std::prev(std::ranges::upper_bound(places, offset, {}, [](const auto& each) { return each.first; }))
      ->second;
}

bool is_cpp_file(const std::string& path) {
  const std::string extension = std::filesystem::path(path).extension().string();
  return std::ranges::count(words(".h .hh .hpp .hxx .h++ .cc .cpp .cxx .c++"), extension) > 0;
}

Import import_class(const std::string& path, const Request& request, Deadline deadline) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(path, ignored))
    throw InputError(fmt::format("{}: error: no such file", path));
  const std::string& name = request.object_name;
  const auto in_name = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (!std::ranges::all_of(name, in_name) || name.find_first_of("0123456789") == 0)
    throw InputError(
        fmt::format("error: '{}' cannot be the name of the object's C++ class", printable(name)));
  const nlohmann::json answer = ask_front_end(path, request, deadline);
  if (answer.value("version", "") != PROUST_VERSION)
    throw InputError("error: proust-frontend is of another version of Proust; build the two together");
  if (answer.contains("refusal"))
    throw InputError(
        read_place(answer.at("place")).diagnostic("error", answer.at("refusal").get<std::string>()));
  if (answer.contains("failure"))
    throw std::runtime_error(
        fmt::format("proust-frontend failed on {}: {}", path, answer.at("failure").get<std::string>()));
  const auto translation = std::make_shared<Translation>();
  answer.at("name").get_to(translation->object_name);
  answer.at("header").get_to(translation->header);
  answer.at("files").get_to(translation->files);
  answer.at("class").get_to(translation->class_text);
  answer.at("test").get_to(translation->test_text);
  for (const nlohmann::json& link : answer.at("places"))
    translation->places.emplace_back(link.at(0).get<std::size_t>(), read_place(link.at(1)));
  return {{path, answer.at("model").get<std::string>(), translation}, translation};
}

}  // namespace proust::classes
