#include "frontend/steps/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <utility>

namespace proust::frontend {
namespace {

bool fits_a_word(const Range& range) {
  return Range{-Integer::power_of_two(63), Integer::power_of_two(63) - 1}.holds(range);
}

bool has_wide_scalar(const Type& type) {
  if (type.kind == Kind::integer) return !fits_a_word(range_of(type));
  return (type.key != nullptr && has_wide_scalar(*type.key)) ||
         (type.element != nullptr && has_wide_scalar(*type.element)) ||
         std::ranges::any_of(type.fields, [](const Field& field) { return has_wide_scalar(*field.type); });
}

}  // namespace

Plan::Plan(const Class& of, const std::string& space)
    : source(of), mirrors(space, *of.type), layout(*of.type, symbols), simplifier(symbols, layout) {
  for (const Function* method : source.methods)
    methods.push_back(
        drive(Lowering(*source.type, Target::model, symbols, layout, mirrors).method(*method), method));
  keep_observable();
  if (components.empty())
    throw Refusal(source.type->where, "no method changes the object, so threads can share it as it is");
  find_first_values();
  wide = has_wide_scalar(*source.type);
  for (Driver& driver : methods) {
    const std::size_t before = steps.size();
    for (Stage& stage : driver.stages) {
      const std::string& name = driver.function->name;
      make_step(driver, stage,
                steps.size() == before ? name : fmt::format("{}_line_{}", name, stage.region.where.line));
    }
  }
}

Driver Plan::plain(const Function& function, Target target) {
  Lowering lowering(*source.type, target, symbols, layout, mirrors);
  const bool creates = std::ranges::count(source.constructors, &function) > 0;
  return drive(creates ? std::move(lowering).constructor(function) : std::move(lowering).method(function),
               &function);
}

Driver Plan::default_argument(const Parameter& parameter) {
  return drive(Lowering(*source.type, Target::plain, symbols, layout, mirrors).default_argument(parameter),
               nullptr);
}

bool Plan::is_kept(Term component) const {
  return std::ranges::count(components, component) + std::ranges::count(constants, component) > 0;
}

bool Plan::mentions_state(Term term) const {
  return std::ranges::any_of(smt::variables(term),
                             [this](Term each) { return layout.find(each) != nullptr; });
}

Driver Plan::drive(Graph graph, const Function* function) {
  Routine routine = cut_into_regions(std::move(graph), symbols, layout, simplifier);
  named.merge(routine.named);
  Driver driver{function, routine.declarations};
  for (Region& region : routine.regions) {
    Terms positions;
    while (positions.size() < region.ways.size())
      positions.push_back(symbols.number(Integer::from_size(positions.size())));
    const Term way = region.junction.merge(positions, simplifier);
    Terms fits = region.fits;
    std::erase_if(fits, [this](Term each) { return mentions_state(each); });
    driver.stages.push_back({.region = std::move(region),
                             .way = way,
                             .told = std::vector<smt::TermSet>(positions.size()),
                             .fits = fits});
  }
  return driver;
}

Term Plan::after(const Region& region, Term component) {
  Terms values;
  for (const Way& way : region.ways)
    values.push_back(way.state.contains(component) ? way.state.at(component) : component);
  return region.junction.merge(values, simplifier);
}

// The size of a map that no method asks for would make all insertions conflict, and so would an outer key.
void Plan::keep_observable() {
  smt::TermSet kept;
  smt::TermSet changed;
  const auto keep = [&](Term term) {
    for (const Term each : smt::variables(term)) kept.insert(each);
  };
  for (const Component& component : layout.components()) {
    if (!component.derived) kept.insert(component.variable);
  }
  for (std::size_t before = 0; std::exchange(before, kept.size()) != kept.size();) {
    for (const Driver& driver : methods) {
      for (const Stage& stage : driver.stages) {
        keep(stage.way);
        std::ranges::for_each(stage.region.fits, keep);
        for (const Way& way : stage.region.ways) {
          for (const auto& [target, value] : way.registers) keep(value);
        }
        for (const Component& component : layout.components()) {
          if (!kept.contains(component.variable)) continue;
          const Term value = after(stage.region, component.variable);
          keep(value);
          if (value != component.variable) changed.insert(component.variable);
        }
      }
    }
  }
  for (const Component& component : layout.components()) {
    const Term variable = component.variable;
    if (kept.contains(variable))
      (changed.contains(variable) || variable.is(smt::SortKind::Array) ? components : constants)
          .push_back(variable);
  }
}

// A new object gets its state from the driver, so this only tells the model's readers and its workload.
void Plan::find_first_values() {
  if (source.constructors.size() != 1) return;
  Driver creation;
  try {
    creation = drive(
        Lowering(*source.type, Target::model, symbols, layout, mirrors).constructor(*source.constructors[0]),
        nullptr);
  } catch (const Refusal&) {
    return;  // If the driver cannot do it either, it will say so.
  }
  std::vector<Way> ways = creation.stages[0].region.ways;
  std::erase_if(ways, [](const Way& way) { return way.end == Block::End::raise; });
  if (ways.size() != 1) return;
  smt::Substitution zeros;
  for (const Component& each : layout.components())
    zeros.bind(each.variable, symbols.zero(each.variable->sort));
  smt::Substitution given;
  for (const Term each : smt::concat(constants, components)) {
    const auto changes = [&](const Stage& stage) { return after(stage.region, each) != each; };
    if (each.is(smt::SortKind::Array) ||
        std::any_of(creation.stages.begin() + 1, creation.stages.end(), changes))
      continue;
    const Term value = given(zeros(ways[0].state.contains(each) ? ways[0].state.at(each) : each));
    const bool is_constant = std::ranges::count(constants, each) > 0;
    if (!smt::contains(value, [this](Term part) { return symbols.find_lookup(part) != nullptr; })) {
      first_values[each] = value;
    } else if (is_constant && value.is(Op::Apply)) {
      given.bind(value, each);
    }
  }
}

void Plan::make_step(Driver& driver, Stage& stage, const std::string& name) {
  const Region& region = stage.region;
  Step step{{}, region.where};
  for (const Term component : components) {
    if (const Term value = after(region, component); value != component)
      step.updates.emplace_back(component, value);
  }
  if (mentions_state(stage.way)) {
    const bool two = region.ways.size() == 2;
    const std::size_t second = region.ways[0].end == Block::End::raise ? 0 : 1;
    const bool throws = two && region.ways[second].end == Block::End::raise;
    stage.way_register = symbols.variable(throws ? "throws" : "way", two ? symbols.truth : symbols.size);
    Simplifier::Values known;
    const Term position = symbols.number(Integer::from_size(second));
    step.results.emplace_back(stage.way_register,
                              two ? simplifier(eq(stage.way, position), known) : stage.way);
    stage.way = two ? ite(stage.way_register, position, symbols.number(1) - position) : stage.way_register;
  }
  if (!step.updates.empty() && driver.stages.size() > 1) driver.may_fail_midway = true;
  Terms told;
  // A method that is one step has all its results in the model.
  const bool whole = driver.stages.size() == 1 && (!step.updates.empty() || !step.results.empty());
  for (std::size_t w = 0; w < region.ways.size(); ++w) {
    for (const auto& [target, value] : region.ways[w].registers) {
      if (!mentions_state(value) && !(whole && region.ways[w].end == Block::End::give)) continue;
      stage.told[w].insert(target);
      smt::add_once(told, target);
    }
  }
  for (const Term target : told) {
    Terms values(region.ways.size(), symbols.zero(target->sort));
    for (std::size_t w = 0; w < values.size(); ++w) {
      if (stage.told[w].contains(target))
        values[w] =
            std::ranges::find(region.ways[w].registers, target, &Assignments::value_type::first)->second;
    }
    step.results.emplace_back(target, region.junction.merge(values, simplifier));
    if (!target.is(smt::SortKind::Int)) continue;
    const Range range = symbols.range(step.results.back().second);
    if (!step.updates.empty() && !range_of(symbols.type_of(target)).holds(range))
      driver.may_fail_midway = true;
    wide = wide || (has_wide_scalar(symbols.type_of(target)) && !fits_a_word(range));
  }
  std::ranges::copy_if(region.fits, std::back_inserter(step.fits),
                       [this](Term each) { return mentions_state(each); });
  if (step.updates.empty() && step.results.empty() && step.fits.empty()) return;

  smt::Substitution fixed;
  for (const Term constant : constants) {
    if (first_values.contains(constant) && first_values.at(constant)->args.empty())
      fixed.bind(constant, first_values.at(constant));
  }
  Terms all;
  for (Assignments* list : {&step.updates, &step.results}) {
    for (auto& [target, value] : *list) all.push_back(value = fixed(value));
  }
  for (Term& fits : step.fits) all.push_back(fits = fixed(fits));
  for (const Term part :
       smt::subterms(all, [this](Term each) { return symbols.find_lookup(each) == nullptr; })) {
    const Symbols::Lookup* lookup = symbols.find_lookup(part);
    if (lookup == nullptr && (!part.is(Op::Variable) || layout.find(part) != nullptr)) continue;
    step.arguments.push_back(part);
    wide = wide || has_wide_scalar(lookup == nullptr ? symbols.type_of(part) : *lookup->type);
  }
  // In the order of the source's parameters, and then of its variables.
  const auto rank = [this](Term each) {
    return each.is(Op::Variable)
               ? fmt::format("~{:>9}", each->scope)
               : symbols.find_lookup(each)->code.filled(std::vector<std::string>(each->args.size()));
  };
  std::ranges::stable_sort(step.arguments, {}, rank);
  step.name = symbols.globals.claim(name);
  stage.step = steps.size();
  steps.push_back(std::move(step));
}

}  // namespace proust::frontend
