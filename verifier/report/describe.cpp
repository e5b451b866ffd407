#include "verifier/report/describe.hpp"

#include <fmt/core.h>

#include "verifier/base/text.hpp"

namespace proust::verify {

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

std::string describe(const Accesses& accesses) {
  if (accesses.empty()) return "nothing";
  return join(accesses, ", ", [](const Access& access) {
    return access.first == access.last
               ? fmt::format("{} {}", to_string(access.mode), access.first)
               : fmt::format("{} {}..{}", to_string(access.mode), access.first, access.last);
  });
}

}  // namespace proust::verify
