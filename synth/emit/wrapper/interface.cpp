#include "synth/emit/wrapper/interface.hpp"

#include <fmt/format.h>

#include <cctype>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

std::set<std::string> member_names(const verify::Model& model, const StateMembers& members,
                                   const CppTypes& types) {
  std::set<std::string> names;
  for (std::size_t i = 0; i < model.observers.size(); ++i) names.insert(members.observer(i));
  for (const Term declared : declarations_of(model))
    names.insert(Identifiers().claim(declared->function->name));
  for (const smt::Sort sort : types.datatypes()) {
    for (const smt::Constructor& constructor : sort->constructors) {
      for (const smt::Field& field : constructor.fields) names.insert(Identifiers().claim(field.name));
    }
  }
  return names;
}

// What the generated code itself declares.
Identifiers scaffold_scope() {
  return Identifiers({"Base",    "Table",     "Strategies", "Observers", "Seen",   "Result", "Nothing",
                      "Wrapper", "Conflicts", "Locking",    "Updates",   "Spy",    "State",  "Subject",
                      "Args",    "T",         "todo",       "tx",        "base",   "seen",   "look",
                      "edit",    "result",    "apply",      "undo",      "script", "call",   "wrapper"});
}

std::vector<smt::Sort> interface_sorts(const verify::Model& model) {
  Terms terms;
  for (const verify::Method& method : model.methods)
    terms = smt::concat(smt::concat(terms, method.args), method.results);
  for (const verify::Observer& observer : model.observers)
    terms = smt::concat(smt::concat(terms, observer.parameters), {observer.body});
  for (const Term declared : declarations_of(model))
    terms = smt::concat(smt::concat(terms, declared->args), {declared});
  return smt::sorts_of(terms);
}

std::string capitalized(std::string name) {
  name.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(name.front())));
  return name;
}

}  // namespace

Terms declarations_of(const verify::Model& model) {
  Terms declared;
  for (const smt::Script::Entry& entry : model.script.entries) {
    const smt::Definition& definition = entry.definition;
    if (definition.declared && definition.name != "M" && definition.body.is(smt::Op::Apply))
      declared.push_back(definition.body);
  }
  return declared;
}

WrapperInterface::WrapperInterface(const verify::Model& model, bool wide_ints)
    : model_(model),
      members_(model),
      scope_(scaffold_scope()),
      types_(interface_sorts(model), scope_, wide_ints),
      space_(Identifiers().claim(model.name + "_tx")),
      member_names_(member_names(model, members_, types_)),
      result_member_(Identifiers(member_names_).claim("result")) {
  for (const verify::Method& method : model.methods) {
    Method& cpp = methods_.emplace_back(Method{scope_.claim(method.name)});
    cpp.edit = scope_.claim(capitalized(cpp.name) + "Edit");
    cpp.result = method.results.empty()       ? "void"
                 : method.results.size() == 1 ? types_.name(method.results[0]->sort)
                                              : scope_.claim(capitalized(cpp.name) + "Result");
  }
  for (std::size_t m = 0; m < methods_.size(); ++m) {
    const verify::Method& method = model.methods[m];
    Identifiers parameters = scope_;
    for (const Term arg : method.args) methods_[m].args.push_back(parameters.claim(arg->text));
    if (method.results.size() < 2) continue;
    Identifiers fields = scope_;
    for (const Term result : method.results) methods_[m].result_fields.push_back(fields.claim(result->text));
  }
}

std::string WrapperInterface::text_of_result(std::size_t method, const std::string& value) const {
  const std::vector<std::string>& fields = methods_[method].result_fields;
  std::vector<std::string> parts;
  for (const Term result : model_.methods[method].results)
    parts.push_back(
        types_.text_of(result->sort, fields.empty() ? value : value + "." + fields[parts.size()]));
  return parts.empty() ? "std::string()" : join(parts, " + \", \" + ");
}

std::vector<CppTypes::Definition> WrapperInterface::result_structs() const {
  std::vector<CppTypes::Definition> structs;
  for (std::size_t m = 0; m < methods_.size(); ++m) {
    const Method& cpp = methods_[m];
    if (cpp.result_fields.empty()) continue;
    std::string text = fmt::format("struct {} {{\n", cpp.result);
    for (std::size_t i = 0; i < cpp.result_fields.size(); ++i)
      text +=
          fmt::format("  {} {};\n", types_.name(model_.methods[m].results[i]->sort), cpp.result_fields[i]);
    structs.push_back(
        {cpp.result, text + fmt::format("  bool operator==(const {}&) const = default;\n}};", cpp.result)});
  }
  return structs;
}

}  // namespace proust::synth
