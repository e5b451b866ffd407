#include "verifier/check/table_hygiene.hpp"

#include <fmt/format.h>

#include "verifier/check/footprint.hpp"
#include "verifier/check/inquiry.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

constexpr Deadline::Seconds time_for_a_warning{1};

bool divides_by_zero(Term term) {
  return (term.is(smt::Op::Div) || term.is(smt::Op::Mod)) && term[1].is(smt::Op::Literal) &&
         term[1]->number == 0;
}

std::string function_name(const Model& model, std::size_t method, Mode mode) {
  return fmt::format("{}.{}", model.methods[method].name, to_string(mode));
}

std::string warning_for(const Model& model, std::size_t method, Mode mode, smt::Decider& decider,
                        Deadline deadline) {
  const std::string name = function_name(model, method, mode);
  const smt::Script::Entry* entry = model.script.find(name);
  if (entry == nullptr) return {};
  const auto warning = [&](const std::string& problem) {
    return model.source->diagnostic(entry->name_at, "warning", fmt::format("'{}' {}", name, problem));
  };
  const Term function = model.table.methods[method][mode];
  if (contains(function, divides_by_zero)) {
    return warning(fmt::format("divides by zero when M is {}, and the result of that can be any number",
                               model.table.locations));
  }
  const Footprint footprint(model, model.table, method);
  const Term fires = model.valid(model.state) && footprint.somewhere(function);
  if (decider.status(fires, deadline.within(time_for_a_warning)) != smt::Status::Unsat) return {};
  return warning(
      fmt::format("can never fire: it is false at every location in 0..{}", model.table.locations - 1));
}

}  // namespace

ModelStatus check_footprints(const Model& model, const Table& table, smt::Pool& pool, Deadline deadline) {
  if (!has_own_same_state(model)) return {};
  const Terms other = smt::copies(model.state, "other");
  const Term location = model.store->variable("location", model.store->int_sort());
  const Term equated = model.valid(model.state) && model.valid(other) && model.same(model.state, other) &&
                       between(0, location, table.locations - 1);
  std::vector<ModelStatus> statuses(model.methods.size());
  pool.for_each(statuses.size(), [&](std::size_t index, smt::Decider& decider) {
    const Method& method = model.methods[index];
    const LocationFunctions& functions = table.methods[index];
    std::size_t at = method.at;
    for (const Mode mode : all_modes) {
      if (mentions(functions[mode], model.state))
        at = std::max(at, place_of(model, function_name(model, index, mode)));
    }
    const Terms use = smt::Substitution({model.location}, {location})(
        Terms{functions[Mode::rd] || functions[Mode::wr], functions[Mode::up] || functions[Mode::wr]});
    // That the results are the same in the other state is one of the method's own checks.
    const Term given = names_results(model, table, index) ? equated && method.relation : equated;
    Inquiry inquiry(model, decider, deadline);
    inquiry.require(
        {{method.name + ".footprint", fmt::format("the footprint of '{}' respects 'same-state'", method.name),
          given && !all_equal(*model.store, use, smt::Substitution(model.state, other)(use))},
         at,
         fmt::format("the footprint of '{}' differs between two states that 'same-state' equates",
                     method.name),
         {{"call", method.args, method.name},
          {"one state", model.state},
          {"the other", other},
          {"differs at", {location}}}});
    statuses[index] = std::move(inquiry.status);
  });
  ModelStatus all;
  for (const ModelStatus& status : statuses) all.append(status);
  return all;
}

std::vector<std::string> table_warnings(const Model& model, smt::Pool& pool, Deadline deadline) {
  const std::size_t methods = model.methods.size();
  std::vector<std::string> warnings(methods * all_modes.size());
  pool.for_each(methods, [&](std::size_t method, smt::Decider& decider) {
    for (std::size_t m = 0; m < all_modes.size(); ++m) {
      warnings[method * all_modes.size() + m] = warning_for(model, method, all_modes[m], decider, deadline);
    }
  });
  std::erase(warnings, "");
  return warnings;
}

}  // namespace proust::verify
