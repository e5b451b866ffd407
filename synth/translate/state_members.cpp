#include "synth/translate/state_members.hpp"

#include <fmt/format.h>

namespace proust::synth {

using smt::Op;
using smt::Term;

StateMembers::StateMembers(const verify::Model& model) {
  for (const verify::Observer& observer : model.observers)
    observers_.push_back(identifiers_.claim(observer.name));
}

const std::string& StateMembers::operation(Term application) {
  const auto [constructor, position] = application->indices;
  const std::string name =
      application.is(Op::Apply)       ? application->function->name
      : application.is(Op::Construct) ? "make " + application->sort->constructors[constructor].name
      : application.is(Op::Test)      ? "is " + application[0]->sort->constructors[constructor].name
                                      : application[0]->sort->constructors[constructor].fields[position].name;
  const std::string key = fmt::format("{} {}", static_cast<int>(application->op), name);
  if (!operations_.contains(key)) operations_.emplace(key, identifiers_.claim(name));
  return operations_.at(key);
}

}  // namespace proust::synth
