#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "frontend/emit/driver.hpp"
#include "frontend/emit/programs.hpp"
#include "verifier/base/text.hpp"

namespace proust::frontend {
namespace {

constexpr std::string_view test_template = R"(#include <proust/classes/differential.hpp>

// NOLINTBEGIN
namespace {space} {{

{mirrors}// The class again, with a check before all that C++ leaves undefined. It tells which calls cannot be compared.
struct Guide {{
{guide}  mutable State state_{{}};
  mutable long fuel_ = 0;
}};

int run_(int argc_, char** argv_) {{
  rt_::Differential<{source}, Guide, proust::objects::{name}> test_({title}, {same_state});
{hints}{calls}  return test_.run(argc_, argv_);
}}

}}  // namespace {space}

int main(int argc, char** argv) {{ return {space}::run_(argc, argv); }}
// NOLINTEND
)";

// The numbers and texts that the class mentions are where its behaviour changes.
void collect_literals(const Node& node, std::set<Integer>& numbers, std::set<std::string>& texts) {
  if (node.form == Form::number && node.number.to_int64()) numbers.insert(node.number);
  if (node.form == Form::text) texts.insert(node.name);
  if (node.form == Form::raise) return;
  for (const Node& part : node.parts) collect_literals(part, numbers, texts);
}

std::string word_text(const Integer& value) { return (value % Integer::power_of_two(64)).to_string() + "U"; }

std::string hints(const Class& source) {
  std::set<Integer> numbers;
  std::set<std::string> texts;
  std::string text;
  for (const Function& function : source.functions) {
    collect_literals(function.body, numbers, texts);
    for (const Node& each : function.initializers) collect_literals(each, numbers, texts);
  }
  for (const Type& type : source.types) {
    for (const Field& field : type.fields) collect_literals(field.initializer, numbers, texts);
    if (type.kind == Kind::array) numbers.insert(Integer::from_size(type.count));
    if (type.enumerators.empty() || type.spelling.empty()) continue;
    text += fmt::format(
        "  test_.draw.enumerators[typeid({})] = {{{}}};\n", type.spelling,
        join(type.enumerators, ", ", [](const Enumerator& each) { return word_text(each.value); }));
  }
  return text + fmt::format("  test_.draw.numbers = {{{}}};\n", join(numbers, ", ", word_text)) +
         join(texts, "", [](const std::string& each) {
           return "  test_.draw.texts.emplace_back(" + quoted_text(each) + ");\n";
         });
}

// A function of the drawn values, which makes the call on whatever it is given and describes the outcome.
std::string call_text(Plan& plan, const Function& function, bool creates) {
  std::string types;
  std::string parameters;
  std::string copies;
  std::string outputs;
  std::vector<std::string> arguments;
  if (!creates) arguments.emplace_back("tx_...");
  for (std::size_t i = 0; i < function.parameters.size(); ++i) {
    const Variable& variable = *function.parameters[i].variable;
    const std::string mirror = plan.mirrors.spelling(*variable.type);
    const std::string& own = variable.type->spelling;
    types += (i == 0 ? "" : ", ") + mirror;
    parameters += fmt::format("const {}& drawn{}_, ", mirror, i);
    copies += variable.type->kind == Kind::string
                  ? fmt::format("    {} given{}_ = drawn{}_;\n", own, i, i)
                  : fmt::format("    {0} given{1}_ = rt_::as<{0}>(drawn{1}_);\n", own, i);
    arguments.push_back(fmt::format(fmt::runtime(variable.expiring   ? "std::move(given{}_)"
                                                 : variable.constant ? "std::as_const(given{}_)"
                                                                     : "given{}_"),
                                    i));
    if (variable.reference && !variable.constant && !variable.expiring)
      outputs += fmt::format(" + \", leaving \" + rt_::show(rt_::as<{}>(given{}_))", mirror, i);
  }
  const std::string call = fmt::format("{}.{}({})", function.is_const ? "std::as_const(on_)" : "on_",
                                       creates ? "emplace" : function.name, join(arguments, ", "));
  const std::string body = function.result->kind == Kind::nothing
                               ? fmt::format("{};\n    std::string told_ = \"nothing\";", call)
                               : fmt::format("std::string told_ = rt_::show(rt_::as<{}>({}));",
                                             plan.mirrors.spelling(*function.result), call);
  return fmt::format("  test_.{}<{}>({}, []({}auto& on_{}) {{\n{}    {}\n    return told_{};\n  }});\n",
                     creates ? "add_constructor" : "add_method", types, quoted_text(function.name),
                     parameters, creates ? "" : ", auto&... tx_", copies, body, outputs);
}

}  // namespace

std::string test_space(const std::string& name) {
  return "proust::objects::" + Names().claim(name + "_test");
}

std::string test_text(Plan& plan, const std::string& name) {
  const Class& source = plan.source;
  std::string guide;
  std::string calls;
  for (const auto* functions : {&source.constructors, &source.methods}) {
    for (const Function* each : *functions) {
      const bool creates = functions == &source.constructors;
      const std::string body = driver_text(plan, plan.plain(*each, Target::strict), 4, true);
      guide += fmt::format(
          "  {}({}){} {{\n"
          "    fuel_ = 0;\n{}  }}\n\n",
          creates ? "explicit Guide" : each->result->spelling + " " + each->name,
          parameter_list(plan, *each, "", false), each->is_const ? " const" : "", body);
      calls += call_text(plan, *each, creates);
    }
  }
  std::ignore = plan.mirrors.spelling(*source.type);
  const bool same_state = std::ranges::all_of(plan.layout.containers(), [&](const auto& container) {
    return container.second.cells.is_null() || plan.is_kept(container.second.cells);
  });
  return fmt::format(test_template, fmt::arg("space", test_space(name)),
                     fmt::arg("mirrors", plan.mirrors.definitions()), fmt::arg("guide", guide),
                     fmt::arg("source", source.type->spelling), fmt::arg("name", name),
                     fmt::arg("title", quoted_text(source.type->name)), fmt::arg("same_state", same_state),
                     fmt::arg("hints", hints(source)), fmt::arg("calls", calls));
}

}  // namespace proust::frontend
