#include "verifier/servois/yaml_file.hpp"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>

#include <algorithm>
#include <cctype>
#include <sstream>

#include "verifier/base/text.hpp"

namespace proust::servois {
namespace {

std::size_t offset_of(const YAML::Mark& mark) { return static_cast<std::size_t>(std::max(mark.pos, 0)); }

// Notes where a document's first text is.
struct FirstScalar final : YAML::EventHandler {
  void OnScalar(const YAML::Mark& mark, const std::string&, YAML::anchor_t, const std::string&) override {
    at = at.value_or(offset_of(mark));
  }
  void OnDocumentStart(const YAML::Mark&) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark&, YAML::anchor_t) override {}
  void OnAlias(const YAML::Mark&, YAML::anchor_t) override {}
  void OnSequenceStart(const YAML::Mark&, const std::string&, YAML::anchor_t,
                       YAML::EmitterStyle::value) override {}
  void OnSequenceEnd() override {}
  void OnMapStart(const YAML::Mark&, const std::string&, YAML::anchor_t, YAML::EmitterStyle::value) override {
  }
  void OnMapEnd() override {}

  std::optional<std::size_t> at;
};

// YAML::Load ignores all but the first document, and YAML::LoadAll never returns from a stray comma.
std::optional<std::size_t> text_after_first_document(const std::string& text) {
  constexpr int most_documents = 100;
  std::istringstream stream(text);
  YAML::Parser parser(stream);
  FirstScalar first;
  FirstScalar later;
  parser.HandleNextDocument(first);
  for (int count = 0; count < most_documents; ++count) {
    if (!parser.HandleNextDocument(later) || later.at) return later.at;
  }
  return text.size();
}

// Two causes of a syntax error that an editor does not show.
std::string invisible_cause(const smt::Source& source, std::size_t at) {
  const std::string_view text = source.text();
  const std::string_view before = text.substr(0, at);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  if (line.find('\t') != std::string_view::npos) return "; indent with spaces, not tabs";
  const std::size_t space = text.find("\u00a0");
  return space == std::string_view::npos ? "" : "; there is a no-break space at " + source.place(space);
}

void move_to_yaml(smt::SExpr& expr, const YamlOrigin& origin) {
  expr.begin = origin.yaml_offset(expr.begin);
  for (smt::SExpr& item : expr.items) move_to_yaml(item, origin);
}

}  // namespace

const Field* Fields::find(const std::string& key) const {
  const auto found = entries.find(key);
  return found == entries.end() ? nullptr : &found->second;
}

void YamlFile::fail(std::size_t at, const std::string& message) const {
  source_->fail(at, in_method(part.method) + part.lead + message);
}

void YamlFile::warn(std::size_t at, const std::string& message) {
  warnings_.push_back(source_->diagnostic(at, "warning", in_method(part.method) + message));
}

Field YamlFile::root() const {
  try {
    const YAML::Node node = YAML::Load(source_->text());
    if (!node.IsMap()) {
      fail(offset_of(node.Mark()),
           fmt::format("this is not a YAML specification: expected the keys 'state' and 'methods', but {}",
                       node.IsNull() ? "the file is empty" : "the file has no keys"));
    }
    if (const std::optional<std::size_t> more = text_after_first_document(source_->text())) {
      fail(*more, "a second YAML document starts here; a file holds one specification");
    }
    return {"the specification", node, offset_of(node.Mark())};
  } catch (const YAML::Exception& error) {
    fail(offset_of(error.mark),
         "this is not valid YAML: " + error.msg + invisible_cause(*source_, offset_of(error.mark)));
  }
}

std::vector<std::pair<Field, Field>> YamlFile::pairs(const Field& mapping) const {
  if (!mapping.value.IsMap() && !mapping.value.IsNull()) {
    fail(mapping.at, fmt::format("{} must be a mapping of keys to values", mapping.key));
  }
  std::vector<std::pair<Field, Field>> found;
  for (const auto& entry : mapping.value) {
    const Field key{"a key", entry.first, offset_of(entry.first.Mark())};
    const std::size_t at = entry.second.IsNull() ? key.at : offset_of(entry.second.Mark());
    found.emplace_back(key, Field{"'" + text(key) + "'", entry.second, at});
  }
  return found;
}

Fields YamlFile::fields(const Field& mapping, const std::vector<std::string>& known) {
  Fields found{mapping, {}};
  for (const auto& [key, field] : pairs(mapping)) {
    const std::string name = text(key);
    if (!found.entries.emplace(name, field).second) fail(key.at, field.key + " is given twice");
    if (std::ranges::count(known, name) > 0) continue;
    if (name == "<<") fail(key.at, "merge keys are not supported; write the entries out");
    const std::string guess = did_you_mean(name, known);
    if (!guess.empty()) fail(key.at, fmt::format("unknown key {}{}", field.key, guess));
    warn(key.at,
         fmt::format("ignoring the unknown key {}; {} has {}", field.key, mapping.key, join(known, ", ")));
  }
  return found;
}

const Field& YamlFile::required(const Fields& fields, const std::string& key) const {
  const Field* field = fields.find(key);
  if (field == nullptr)
    fail(fields.whole.at, fmt::format("{} is missing the key '{}'", fields.whole.key, key));
  return *field;
}

std::vector<Field> YamlFile::items(const Field* list) const {
  if (list == nullptr || list->value.IsNull()) return {};
  if (!list->value.IsSequence()) fail(list->at, list->key + " must be a list");
  std::vector<Field> found;
  for (const YAML::Node& item : list->value) {
    found.push_back({"an entry of " + list->key, item, item.IsNull() ? list->at : offset_of(item.Mark())});
  }
  return found;
}

std::string YamlFile::text(const Field& scalar) const {
  if (scalar.value.IsNull()) fail(scalar.at, scalar.key + " is empty");
  if (!scalar.value.IsScalar()) fail(scalar.at, scalar.key + " must be text, not a list or a mapping");
  return scalar.value.Scalar();
}

// YAML only folds, indents and escapes a scalar, so its visible characters are found in order in the file.
std::shared_ptr<YamlOrigin> YamlFile::origin_of(const Field& scalar) const {
  constexpr std::size_t longest_escape = 10;
  const std::string& file = source_->text();
  const std::string& value = scalar.value.Scalar();
  auto origin = std::make_shared<YamlOrigin>(source_);
  std::size_t at = std::min(scalar.at, file.size());
  origin->link(0, at);
  if (file[at] == '|' || file[at] == '>') at = file.find('\n', at);
  for (std::size_t i = 0; i < value.size(); ++i) {
    if (std::isspace(static_cast<unsigned char>(value[i])) != 0) continue;
    at = std::min(file.find_first_not_of(" \t\n", at), file.size());
    const std::size_t skip = std::string_view(file).substr(at, longest_escape).find(value[i]);
    if (skip == std::string::npos) continue;
    origin->link(i, at + skip);
    at += skip + 1;
  }
  YamlOrigin::Part own = part;
  if (std::string_view(file).substr(at).starts_with(" #")) {
    own.note = "YAML takes ' #' as the start of a comment; put quotes around a term with #b or #x in it";
  }
  origin->begin_part(0, own);
  return origin;
}

std::vector<smt::SExpr> YamlFile::expressions(const Field& scalar) const {
  std::string value = text(scalar);
  if (value == "True" || value == "TRUE") value = "true";
  if (value == "False" || value == "FALSE") value = "false";
  const std::shared_ptr<YamlOrigin> origin = origin_of(scalar);
  std::vector<smt::SExpr> found = read_sexprs(smt::Source(source_->name(), value, origin));
  for (smt::SExpr& expr : found) move_to_yaml(expr, *origin);
  return found;
}

smt::SExpr YamlFile::expression(const Field& scalar) const {
  std::vector<smt::SExpr> found = expressions(scalar);
  if (found.empty()) fail(scalar.at, scalar.key + " is empty");
  if (found.size() > 1)
    fail(found[1].begin, scalar.key + " must be one expression, but a second starts here");
  return std::move(found.front());
}

}  // namespace proust::servois
