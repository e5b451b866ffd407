#include "verifier/servois/specification.hpp"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "verifier/base/error.hpp"
#include "verifier/base/warning.hpp"
#include "verifier/servois/yaml_file.hpp"

namespace proust::servois {
namespace {

class SpecificationReader {
 public:
  SpecificationReader(const std::shared_ptr<const smt::Source>& yaml, std::vector<std::string>& warnings)
      : file_(yaml, warnings), warnings_(warnings) {}

  Specification read() {
    const Fields top = file_.fields(file_.root(), {"name", "preamble", "functions", "state", "states_equal",
                                                   "precondition", "postcondition", "methods", "predicates"});
    Specification spec;
    if (const Field* name = given(top, "name")) spec.name = file_.text(*name);
    if (const Field* preamble = given(top, "preamble")) spec.preamble = file_.expressions(*preamble);
    for (const Field& item : file_.items(top.find("functions"))) spec.functions.push_back(function(item));
    std::set<std::string> components;
    spec.state = bindings(&nonempty(top, "state"), components);
    spec.states_equal = definition(top.find("states_equal"));
    spec.precondition = definition(given(top, "precondition"));
    spec.postcondition = definition(given(top, "postcondition"));
    std::set<std::string> methods;
    for (const Field& item : file_.items(&nonempty(top, "methods"))) {
      spec.methods.push_back(method(item));
      claim(spec.methods.back().name, methods);
    }
    hint([&] {
      for (const Field& item : file_.items(top.find("predicates")))
        hint([&] { spec.predicates.push_back(predicate(item)); });
    });
    if (!spec.states_equal) {
      file_.warn(top.whole.at, "the key 'states_equal' is missing, so states are the same only when equal");
    }
    return spec;
  }

 private:
  static const Field* given(const Fields& fields, const std::string& key) {
    const Field* field = fields.find(key);
    return field == nullptr || field->value.IsNull() ? nullptr : field;
  }

  const Field& nonempty(const Fields& fields, const std::string& key) {
    const Field& list = file_.required(fields, key);
    if (file_.items(&list).empty()) file_.fail(list.at, list.key + " lists nothing");
    return list;
  }

  void hint(const std::function<void()>& read) {
    const std::string outer = std::exchange(file_.part.lead, skipped_hint);
    try_hint(warnings_, read);
    file_.part.lead = outer;
  }

  void claim(const SExpr& name, std::set<std::string>& taken) {
    if (!taken.insert(name.text).second)
      file_.fail(name.begin, fmt::format("the name '{}' is used twice", name.text));
  }

  SExpr name_in(const Fields& fields) {
    const Field& field = file_.required(fields, "name");
    const std::string text = file_.text(field);
    if (text.empty() || text.find_first_of(" \t\n|\\\"();") != std::string::npos) {
      file_.fail(field.at,
                 fmt::format("'{}' is not a name: a name is one word, without brackets or quotes", text));
    }
    return {.kind = SExpr::Kind::Symbol, .text = text, .begin = field.at};
  }

  std::vector<Binding> bindings(const Field* list, std::set<std::string>& taken) {
    std::vector<Binding> found;
    for (const Field& item : file_.items(list)) {
      const Fields fields = file_.fields(item, {"name", "type"});
      found.push_back({name_in(fields), file_.expression(file_.required(fields, "type"))});
      claim(found.back().name, taken);
    }
    return found;
  }

  // Published files give a sort bare, or as a binding whose name means nothing.
  std::vector<SExpr> sorts(const Field* list) {
    std::vector<SExpr> found;
    for (const Field& item : file_.items(list)) found.push_back(sort(item));
    return found;
  }

  SExpr sort(const Field& field) {
    if (!field.value.IsMap()) return file_.expression(field);
    return file_.expression(file_.required(file_.fields(field, {"name", "type"}), "type"));
  }

  Signature function(const Field& item) {
    const Fields fields = file_.fields(item, {"name", "args", "ret"});
    return {name_in(fields), sorts(fields.find("args")), sort(file_.required(fields, "ret"))};
  }

  Signature predicate(const Field& item) {
    const Fields fields = file_.fields(item, {"name", "type"});
    return {name_in(fields),
            sorts(&file_.required(fields, "type")),
            {.kind = SExpr::Kind::Symbol, .text = "Bool", .begin = item.at}};
  }

  std::optional<SExpr> definition(const Field* field) {
    if (field == nullptr) return std::nullopt;
    if (!field->value.IsMap()) return file_.expression(*field);
    return file_.expression(file_.required(file_.fields(*field, {"definition"}), "definition"));
  }

  std::vector<TermHint> terms(const Field& mapping) {
    std::vector<TermHint> found;
    for (const std::pair<Field, Field>& entry : file_.pairs(mapping)) {
      hint([&] {
        const SExpr of = file_.expression(entry.first);
        for (const Field& item : file_.items(&entry.second))
          hint([&] { found.push_back({of, file_.expression(item)}); });
      });
    }
    return found;
  }

  Operation method(Field item) {
    item.key = "the method";
    // The name comes first, so that a fault in any other key can tell it.
    for (const auto& [key, field] : file_.pairs(item)) {
      if (file_.text(key) == "name") file_.part.method = file_.text(field);
    }
    const Fields fields = file_.fields(item, {"name", "args", "return", "requires", "ensures", "terms"});
    std::set<std::string> names;
    Operation method{name_in(fields),
                     bindings(fields.find("args"), names),
                     bindings(fields.find("return"), names),
                     file_.expression(file_.required(fields, "requires")),
                     file_.expression(file_.required(fields, "ensures")),
                     {}};
    if (const Field* hints = fields.find("terms")) hint([&] { method.terms = terms(*hints); });
    file_.part.method.clear();
    return method;
  }

  YamlFile file_;
  std::vector<std::string>& warnings_;
};

}  // namespace

Specification read_specification(const std::shared_ptr<const smt::Source>& yaml,
                                 std::vector<std::string>& warnings) {
  return SpecificationReader(yaml, warnings).read();
}

void try_hint(std::vector<std::string>& warnings, const std::function<void()>& read) {
  try {
    read();
  } catch (const InputError& error) {
    warnings.push_back(as_warning(error.what()));
  }
}

}  // namespace proust::servois
