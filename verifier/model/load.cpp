#include "verifier/model/load.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <iostream>

#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"
#include "verifier/model/bundled.hpp"
#include "verifier/model/hints.hpp"
#include "verifier/model/signature.hpp"
#include "verifier/model/unused.hpp"
#include "verifier/servois/import.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

using Entry = smt::Script::Entry;

class ModelLoader {
 public:
  ModelLoader(const Document& document, const LoadOptions& options)
      : source_(*document.source), script_(document.script), store_(*document.store), options_(options) {
    model_.store = document.store;
    model_.source = document.source;
    model_.script = document.script;
    model_.warnings = document.warnings;
  }

  Model load() && {
    check_keywords();
    model_.name =
        source_.name() == "<stdin>" ? "model" : std::filesystem::path(source_.name()).stem().string();
    const std::int64_t locations = read_locations();
    bind_locations(locations);
    read_signature(model_);
    read_inverses(model_);
    read_conditions();
    model_.table = empty_table(model_, locations);
    if (!options_.ignore_table) read_table();
    read_hints(model_);
    warn_of_queries();
    warn_of_unused_functions(model_);
    return std::move(model_);
  }

 private:
  void check_keywords() const {
    const std::vector<std::string> known{":proust-state",     ":proust-methods", ":proust-locations",
                                         ":proust-observers", ":proust-hash",    ":proust-weights",
                                         ":proust-types",     ":proust-source",  ":proust-fits"};
    for (const auto& [keyword, info] : script_.infos) {
      if (std::ranges::count(known, keyword) > 0) continue;
      source_.fail(info.keyword_at,
                   fmt::format("unknown keyword {}{}", keyword, did_you_mean(keyword, known)));
    }
  }

  void warn_of_queries() {
    const std::string sign = sign_of_model(script_);
    if (!script_.asks_something || sign.empty()) return;
    model_.warnings.push_back(source_.diagnostic(
        script_.queries.front().at, "warning",
        fmt::format("the file is taken as a model, since {}; no check-sat in it is run", sign)));
  }

  std::int64_t read_locations() {
    const std::optional<std::int64_t> stated = stated_locations(source_, script_);
    if (!stated && !options_.locations && !options_.ignore_table) {
      model_.warnings.push_back(
          fmt::format("{}: warning: neither :proust-locations nor --M is given, so M is {}", source_.name(),
                      options_.default_locations));
    }
    return options_.locations.value_or(stated.value_or(options_.default_locations));
  }

  // From here on, every definition has the number where the file has M.
  void bind_locations(std::int64_t locations) {
    const Entry* entry = script_.find("M");
    if (entry == nullptr) return;
    if (!entry->definition.declared) {
      const Term fixed = entry->definition.body;
      if (options_.ignore_table || fixed == store_.integer(locations) || !fixed.is(smt::Op::Literal)) return;
      model_.warnings.push_back(source_.diagnostic(
          entry->name_at, "warning",
          fmt::format("this M is not the number of locations, which is {}; (declare-const M Int) would be",
                      locations)));
      return;
    }
    if (!entry->definition.parameters.empty() || !entry->definition.body.is(smt::SortKind::Int)) {
      source_.fail(entry->name_at, "M is the number of locations; declare it with (declare-const M Int)");
    }
    Terms bodies;
    for (const Entry& each : script_.entries) bodies.push_back(each.definition.body);
    for (const smt::Script::Assertion& assertion : script_.assertions) bodies.push_back(assertion.formula);
    bodies = smt::Substitution({entry->definition.body}, {store_.integer(locations)})(bodies);
    auto next = bodies.begin();
    for (Entry& each : model_.script.entries) each.definition.body = *next++;
    for (smt::Script::Assertion& assertion : model_.script.assertions) assertion.formula = *next++;
  }

  void read_conditions() {
    Terms axioms;
    for (const smt::Script::Assertion& assertion : model_.script.assertions)
      axioms.push_back(assertion.formula);
    model_.axioms = conjunction(store_, axioms);
    const auto state_formula = [this](const char* name, Term missing) {
      const Entry* entry = model_.script.find(name);
      return entry == nullptr ? missing : bind_by_name(model_, *entry, {}, model_.state);
    };
    model_.invariant = state_formula("invariant", store_.boolean(true));
    model_.initial = state_formula("initial", Term());
    model_.same_state = all_equal(store_, model_.state, model_.next);
    if (const Entry* entry = model_.script.find("same-state")) {
      const Method shape = read_relation(model_, *entry);
      if (!shape.args.empty() || !shape.results.empty()) {
        source_.fail(entry->name_at,
                     "'same-state' takes the 0 components, then the 1 components, and nothing else");
      }
      model_.same_state = shape.relation;
    }
  }

  void read_table() {
    for (const Entry& entry : model_.script.entries) {
      const auto split = split_location_function(entry.definition.name);
      if (!split) continue;
      const std::optional<std::size_t> method = model_.find_method(split->first);
      if (!method) {
        source_.fail(entry.name_at, fmt::format("'{}' is a location function, but there is no method '{}'{}",
                                                entry.definition.name, split->first,
                                                did_you_mean(split->first, model_.method_names())));
      }
      const Terms& parameters = entry.definition.parameters;
      if (parameters.empty() || !parameters.front().is(smt::SortKind::Int)) {
        source_.fail(entry.name_at, "the first parameter of a location function is the location, an Int");
      }
      const Method& own = model_.methods[*method];
      const Terms inputs = smt::concat(model_.state, own.args);
      model_.table.methods[*method][split->second] =
          bind_by_name(model_, entry, {model_.location}, smt::concat(inputs, nameable_results(model_, own)));
    }
  }

  const smt::Source& source_;
  const smt::Script& script_;
  smt::TermStore& store_;
  const LoadOptions& options_;
  Model model_;
};

}  // namespace

std::optional<std::pair<std::string, Mode>> split_location_function(const std::string& name) {
  for (const Mode mode : all_modes) {
    const std::string suffix = fmt::format(".{}", to_string(mode));
    if (name.ends_with(suffix)) return std::pair(name.substr(0, name.size() - suffix.size()), mode);
  }
  return std::nullopt;
}

bool has_table(const smt::Script& script) {
  return std::ranges::any_of(script.entries, [](const Entry& entry) {
    return split_location_function(entry.definition.name).has_value();
  });
}

std::optional<std::int64_t> stated_locations(const smt::Source& source, const smt::Script& script) {
  const auto info = script.infos.find(":proust-locations");
  if (info == script.infos.end()) return std::nullopt;
  std::string text = join(words(info->second.value), " ");
  if (const std::size_t last = text.find_last_not_of('0'); last != std::string::npos && text[last] == '.')
    text.erase(last);
  std::int64_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc() || end != text.data() + text.size() || count < 1 || count > max_locations) {
    source.fail(info->second.value_at,
                fmt::format("the number of locations must be from 1 to {}", max_locations));
  }
  return count;
}

std::string sign_of_model(const smt::Script& script) {
  for (const auto& info : script.infos) {
    if (info.first != ":proust-locations" || !locations_serve_a_query(script)) return "it sets " + info.first;
  }
  if (has_table(script)) return "it has a table";
  for (const Entry& entry : script.entries) {
    if (is_misspelt_table(script, entry))
      return fmt::format("'{}' looks like a location function", entry.definition.name);
  }
  return {};
}

smt::Source open_model(const std::string& name) {
  if (name == "-") return smt::Source::from_stream("<stdin>", std::cin);
  std::error_code ignored;
  const bool folder = std::filesystem::is_directory(name, ignored);
  if (!folder && std::filesystem::exists(name, ignored)) return smt::Source::from_file(name);
  std::vector<std::string> known;
  for (const BundledModel& model : bundled_models()) {
    const std::string file = fmt::format("{}.smt2", model.name);
    if (name == model.name || name == file) return {file, model.text};
    known.emplace_back(model.name);
  }
  if (folder) throw InputError(fmt::format("{}: error: this is a folder, not a model file", name));
  throw InputError(fmt::format("{}: error: no such file, and no bundled model of that name ({}){}", name,
                               join(known, ", "),
                               did_you_mean(std::filesystem::path(name).stem().string(), known)));
}

Document read_document(smt::Source source) {
  servois::Import input = servois::is_specification(source) ? servois::import_specification(std::move(source))
                                                            : servois::Import{std::move(source), {}};
  Document document{std::make_shared<smt::TermStore>(),
                    std::make_shared<const smt::Source>(std::move(input.model)),
                    {},
                    std::move(input.warnings)};
  document.script = smt::read_script(*document.source, *document.store);
  return document;
}

Model load_model(const Document& document, const LoadOptions& options) {
  try {
    return ModelLoader(document, options).load();
  } catch (const smt::TermError& error) {
    throw InputError(fmt::format("{}: error: {}", document.source->name(), error.what()));
  }
}

}  // namespace proust::verify
