#include "verifier/workload/workload.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

#include "verifier/base/text.hpp"

namespace proust::verify {
namespace {

using Json = nlohmann::json;

constexpr std::int64_t max_key = std::int64_t{1} << 52;  // Skewed keys are drawn with doubles.
constexpr std::int64_t max_calls = 10'000'000;

std::vector<double> as_shares(std::vector<double> weights) {
  const double largest = std::ranges::max(weights);
  for (double& weight : weights) weight /= largest;
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  return weights;
}

// JSON has one kind of number, and many programs write 1000 as 1000.0 or 1e3.
void make_whole(Json& value) {
  if (!value.is_number()) return;
  const double number = value;
  if (number != std::trunc(number) || std::abs(number) > max_key) return;
  value = number < 0 ? Json(static_cast<std::int64_t>(number)) : Json(static_cast<std::uint64_t>(number));
}

Json parse_json(const smt::Source& source) {
  std::vector<std::set<std::string>> open_objects;
  const auto on_item = [&](int, Json::parse_event_t event, Json& parsed) {
    constexpr std::size_t max_nesting = 16;
    make_whole(parsed);
    if (event == Json::parse_event_t::object_start || event == Json::parse_event_t::array_start)
      open_objects.emplace_back();
    if (event == Json::parse_event_t::object_end || event == Json::parse_event_t::array_end)
      open_objects.pop_back();
    if (open_objects.size() > max_nesting) source.fail(0, "this is nested too deeply to be a workload");
    if (event == Json::parse_event_t::key && !open_objects.back().insert(parsed.get<std::string>()).second) {
      source.fail(source.text().rfind(parsed.dump()), parsed.dump() + " is given twice");
    }
    return true;
  };
  try {
    return Json::parse(source.text(), on_item, true, true);
  } catch (const Json::parse_error& error) {
    const std::string_view message = error.what();
    source.fail(error.byte - 1, fmt::format("not valid JSON{}",
                                            message.substr(std::min(message.find(": "), message.size()))));
  } catch (const Json::exception&) {
    source.fail(0, "a number is out of range");
  }
}

// `get=9,put=1` as JSON, so that one reader checks both forms.
std::string mix_as_json(std::string list) {
  std::ranges::replace(list, ',', ' ');
  for (const std::string_view spaced : {" =", "= "}) {
    for (std::size_t at = 0; (at = list.find(spaced)) != std::string::npos;)
      list.replace(at, spaced.size(), "=");
  }
  const auto entry = [](const std::string& item) {
    const std::size_t equals = item.rfind('=');
    const std::string weight = equals == std::string::npos ? "1" : item.substr(equals + 1);
    const std::string name =
        Json(item.substr(0, equals)).dump(-1, ' ', false, Json::error_handler_t::replace);
    return name + ": " + (weight.starts_with('.') ? "0" : "") + weight + (weight.ends_with('.') ? "0" : "");
  };
  return "{\"mix\": {" + join(words(list), ", ", entry) + "}}";
}

class WorkloadReader {
 public:
  WorkloadReader(const Model& model, const smt::Source& source)
      : model_(model), source_(source), workload_(default_workload(model)) {}

  Workload read() && {
    const Json root = parse_json(source_);
    expect_fields(root, "",
                  {"format", "mix", "keys", "skew", "arguments", "state", "warmup", "calls", "seed"});
    if (root.contains("format") && root["format"] != 1)
      fail("format", "this version reads only workloads of format 1");
    if (root.contains("mix")) workload_.mix = workload_.warmup_mix = read_mix(root["mix"]);
    if (root.contains("keys")) workload_.keys = read_range(root["keys"], "keys");
    workload_.follows_guards = !root.contains("keys") && !root.contains("skew");
    if (root.contains("skew")) {
      if (!root["skew"].is_number() || root["skew"] < 0 || root["skew"] > 10)
        fail("skew", "the skew is a number from 0 to 10");
      workload_.skew = root["skew"];
    }
    if (root.contains("arguments")) read_arguments(root["arguments"]);
    if (root.contains("state")) read_state(root["state"]);
    if (root.contains("calls")) workload_.calls = read_count(root["calls"], "calls", max_calls);
    if (root.contains("seed")) workload_.seed = read_count(root["seed"], "seed", max_key);
    if (root.contains("warmup")) {
      const Json& warmup = root["warmup"];
      expect_fields(warmup, "warmup", {"calls", "mix"});
      workload_.warmup_calls =
          read_count(warmup.value("calls", Json(workload_.keys.size())), "warmup", max_calls);
      if (warmup.contains("mix")) workload_.warmup_mix = read_mix(warmup["mix"]);
    }
    return std::move(workload_);
  }

 private:
  // The JSON library keeps no positions, so the field is looked up in the text.
  [[noreturn]] void fail(const std::string& field, std::string_view message) const {
    const std::size_t at = source_.text().find(Json(field).dump());
    source_.fail(at == std::string::npos ? 0 : at, message);
  }

  void expect_fields(const Json& object, const std::string& field,
                     const std::vector<std::string>& known) const {
    if (!object.is_object())
      fail(field, fmt::format("expected an object with any of: {}", join(known, ", ")));
    for (const auto& item : object.items()) {
      if (std::ranges::count(known, item.key()) > 0) continue;
      fail(item.key(), fmt::format("'{}' is not one of: {}{}", item.key(), join(known, ", "),
                                   did_you_mean(item.key(), known)));
    }
  }

  [[nodiscard]] std::size_t read_count(const Json& value, const std::string& field, std::int64_t most) const {
    if (!value.is_number_unsigned() || value.get<std::uint64_t>() > static_cast<std::uint64_t>(most)) {
      fail(field, fmt::format("expected a whole number from 0 to {}", most));
    }
    return value;
  }

  [[nodiscard]] std::vector<double> read_mix(const Json& mix) const {
    expect_fields(mix, "mix", model_.method_names());
    std::vector<double> weights(model_.methods.size());
    for (const auto& item : mix.items()) {
      if (!item.value().is_number() || item.value() < 0) fail(item.key(), "a weight is a number, 0 or more");
      weights[model_.find_method(item.key()).value()] = item.value();
    }
    if (std::ranges::max(weights) == 0) fail("mix", "some method needs a weight above 0");
    return as_shares(weights);
  }

  [[nodiscard]] KeyRange read_range(const Json& range, const std::string& field) const {
    const auto in_bounds = [](const Json& end) {
      return end.is_number_integer() && std::abs(end.get<double>()) <= max_key;
    };
    if (in_bounds(range) && range > 0) return {0, range.get<std::int64_t>() - 1};
    if (range.is_array() && range.size() == 2 && in_bounds(range[0]) && in_bounds(range[1]) &&
        range[0] <= range[1]) {
      return {range[0], range[1]};
    }
    fail(field, "expected a number of keys above 0, or [lowest, highest], in whole numbers up to 2^52");
  }

  void read_arguments(const Json& ranges) {
    std::vector<std::string> known;
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      const Method& method = model_.methods[m];
      for (std::size_t a = 0; a < method.args.size(); ++a) {
        for (const std::string& name : {method.args[a]->text, method.name + "." + method.args[a]->text}) {
          if (std::ranges::count(known, name) == 0) known.push_back(name);
          if (ranges.contains(name)) workload_.arguments[m][a] = read_range(ranges[name], name);
        }
      }
    }
    expect_fields(ranges, "arguments", known);
  }

  void read_state(const Json& formula) {
    if (!formula.is_string()) fail("state", "expected an SMT-LIB formula over the state, as a string");
    const smt::Source text(source_.name() + " (state)", formula.get<std::string>());
    const std::vector<smt::SExpr> parsed = read_sexprs(text);
    if (parsed.size() != 1) fail("state", "expected exactly one formula");
    smt::TermReader reader(text, *model_.store, *model_.script.sorts);
    for (const smt::Script::Entry& entry : model_.script.entries) reader.define(entry.definition);
    workload_.start = reader.read(parsed.front(), model_.store->bool_sort(), model_.state);
  }

  const Model& model_;
  const smt::Source& source_;
  Workload workload_;
};

}  // namespace

Workload default_workload(const Model& model) {
  Workload workload{as_shares(model.weights)};
  workload.warmup_mix = workload.mix;
  workload.start = model.initial.is_null() ? model.store->boolean(true) : model.initial;
  for (const Method& method : model.methods) {
    workload.arguments.emplace_back(method.args.size());
    workload.offsets.emplace_back(method.args.size());
  }
  return workload;
}

Workload restricted(const Workload& workload, const std::vector<std::size_t>& methods) {
  Workload part = workload;
  part.mix.clear();
  part.arguments.clear();
  part.offsets.clear();
  for (const std::size_t m : methods) {
    part.mix.push_back(workload.mix[m]);
    part.arguments.push_back(workload.arguments[m]);
    part.offsets.push_back(workload.offsets[m]);
  }
  if (std::ranges::max(part.mix) == 0) part.mix.assign(methods.size(), 1);
  if (methods.size() < workload.mix.size()) part.mix = as_shares(part.mix);
  part.warmup_calls = 0;
  part.warmup_mix.clear();
  return part;
}

Workload read_workload(const Model& model, const std::string& argument) {
  if (argument.empty()) return default_workload(model);
  std::error_code ignored;
  const bool is_json =
      argument.find('{') != std::string::npos && argument.find('{') == argument.find_first_not_of(" \t\r\n");
  const bool is_file =
      std::filesystem::exists(argument, ignored) || (!is_json && argument.find('=') == std::string::npos);
  const smt::Source source = is_file ? smt::Source::from_file(argument)
                                     : smt::Source("--workload", is_json ? argument : mix_as_json(argument));
  return WorkloadReader(model, source).read();
}

}  // namespace proust::verify
