#include "frontend/program/program.hpp"

#include <iostream>
#include <nlohmann/json.hpp>

#include "frontend/clang/read.hpp"
#include "frontend/emit/model_text.hpp"
#include "frontend/emit/programs.hpp"

namespace proust::frontend {
namespace {

using Json = nlohmann::json;

constexpr const char* frontend_usage = R"(usage: proust-frontend FILE CLASS NAME [CLANG-FLAG...]

proust-synth and proust-verify run this program when they are given a C++ file; use those.
It prints the translation of a class as JSON. CLASS and the object's NAME may be empty.
)";

Json place_json(const Where& where) {
  return {{"file", where.file}, {"line", where.line}, {"column", where.column}};
}

Json translate(const Input& input, std::string name, const Seams& seams) {
  Class source;
  read_class(input, source);
  if (name.empty()) name = source.type->name;
  seams.read(source);
  Plan plan(source, class_space(name));
  seams.planned(plan);
  const std::string wrapper = class_text(plan, name);
  const ModelText model = model_text(plan);
  Plan test_plan(source, test_space(name));
  const std::string test = test_text(test_plan, name);
  Json places = Json::array();
  for (const auto& [offset, where] : model.places) places.push_back({offset, place_json(where)});
  return {{"name", name},          {"header", source.type->where.file},
          {"files", source.files}, {"model", model.text},
          {"places", places},      {"class", wrapper},
          {"test", test}};
}

}  // namespace

int run_frontend(std::span<char* const> arguments, const Seams& seams) {
  if (arguments.size() < 3) {
    std::cerr << frontend_usage;
    return 2;
  }
  Json answer;
  try {
    answer = translate({arguments[0], arguments[1], {arguments.begin() + 3, arguments.end()}}, arguments[2],
                       seams);
  } catch (const Refusal& refusal) {
    answer = {{"refusal", refusal.what()}, {"place", place_json(refusal.where)}};
  } catch (const std::exception& error) {
    answer = {{"failure", error.what()}};
  }
  answer["version"] = PROUST_VERSION;
  std::cout << answer.dump(-1, ' ', false, Json::error_handler_t::replace) << "\nproust-frontend: done\n";
  return answer.contains("model") ? 0 : 2;
}

}  // namespace proust::frontend
