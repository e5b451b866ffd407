#include "verifier/model/naming.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {

Terms constants_in(Term formula) {
  Terms found = smt::subterms({formula});
  std::erase_if(
      found, [](Term part) { return !part.is(smt::Op::Apply) || !part->open.empty() || part->quantified; });
  return found;
}

std::vector<Constant> constant_values(const Terms& constants, const smt::Interpretation& witness) {
  std::vector<Constant> found;
  smt::Evaluator evaluator;
  for (const Term constant : constants) {
    std::string name = constant->function->name;
    if (!constant->args.empty()) {
      const auto text = [](const Value& operand) { return to_string(operand); };
      name += fmt::format("({})", join(evaluator(constant->args, witness), ", ", text));
    }
    if (std::ranges::count(found, name, &Constant::name) == 0)
      found.push_back({name, evaluator(constant, witness)});
  }
  return found;
}

std::vector<Constant> given_values(const Terms& constants, const smt::Interpretation& witness) {
  std::vector<Constant> found;
  for (const auto& [sort, size] : witness.universe())
    found.push_back({"size of " + to_string(sort), {sort->store->int_sort(), Integer::from_size(size)}});
  std::ranges::sort(found, {}, &Constant::name);
  std::ranges::move(constant_values(constants, witness), std::back_inserter(found));
  return found;
}

std::string describe(const Terms& variables, const Values& values) {
  std::size_t next = 0;
  return join(variables, ", ", [&](Term variable) {
    return fmt::format("{} = {}", variable->text, to_string(values.at(next++)));
  });
}

std::string describe(const Model& model, const Call& call) {
  const Method& method = model.methods[call.method];
  return fmt::format("{}({})", method.name, describe(method.args, call.args));
}

std::string describe(const std::vector<Constant>& constants) {
  return join(constants, ", ", [](const Constant& constant) {
    return fmt::format("{} = {}", constant.name, to_string(constant.value));
  });
}

}  // namespace proust::verify
