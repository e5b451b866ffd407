#include "verifier/audit/outline.hpp"

#include "verifier/smt/parse/sexpr.hpp"

namespace proust::audit {
namespace {

bool says_something(const smt::SExpr& command) {
  const std::string& name = command[0].text;
  return name.starts_with("declare-") || name.starts_with("define-") || name == "assert" || name == "push" ||
         name == "pop" || (name == "set-info" && command[1].text.starts_with(":proust"));
}

}  // namespace

Outline outline_of(const smt::Source& source) {
  const std::string& text = source.text();
  const auto written = [&text](const smt::SExpr& expr) {
    return text.substr(expr.begin, expr.end - expr.begin);
  };
  Outline outline;
  std::vector<const smt::SExpr*> in_force;
  std::vector<std::size_t> levels;
  std::size_t copied = 0;
  const std::vector<smt::SExpr> commands = read_sexprs(source);
  for (const smt::SExpr& command : commands) {
    outline.text += text.substr(copied, (says_something(command) ? command.end : command.begin) - copied);
    copied = command.end;
    in_force.push_back(&command);
    if (!command.starts_with("push") && !command.starts_with("pop")) continue;
    for (std::size_t count = command.size() == 1 ? 1 : std::stoul(command[1].text); count > 0; --count) {
      if (command.starts_with("push")) {
        levels.push_back(in_force.size());
      } else {
        in_force.resize(levels.back());
        levels.pop_back();
      }
    }
  }
  for (const smt::SExpr* command : in_force) {
    if (command->starts_with("declare-const") || command->starts_with("declare-fun"))
      outline.declares_locations = outline.declares_locations || (*command)[1].text == "M";
    if (!command->starts_with("define-fun") && !command->starts_with("define-const")) continue;
    Signature& signature = outline.definitions[(*command)[1].text];
    signature.symbol = written((*command)[1]);
    if (command->starts_with("define-const")) continue;
    for (const smt::SExpr& parameter : (*command)[2].items)
      signature.parameters.push_back({parameter[0].text, written(parameter[1])});
  }
  return outline;
}

}  // namespace proust::audit
