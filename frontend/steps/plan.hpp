#pragma once

#include "frontend/lower/lowering.hpp"
#include "frontend/steps/regions.hpp"

namespace proust::frontend {

/// A method of the model. Its terms are over the components, and over its arguments, which the driver
/// computes.
struct Step {
  std::string name;
  Where where{};
  Terms arguments{};
  Assignments updates{};
  Assignments results{};  ///< Each for a register of the driver.
  Terms fits{};           ///< Those of its region that depend on the state.
};

struct Stage {
  Region region;
  Term way{};                         ///< The position of the way that is taken.
  Term way_register{};                ///< If the step tells that.
  std::optional<std::size_t> step{};  ///< Its results stand for their registers' values in `region`.
  std::vector<smt::TermSet> told{};   ///< For each way, the registers that get a result.
  Terms fits{};                       ///< Those of the region that the driver checks.
};

/// A function of the generated class.
struct Driver {
  const Function* function = nullptr;
  std::vector<std::string> declarations{};
  std::vector<Stage> stages{};
  bool may_fail_midway = false;  ///< After it has changed the state.
};

/// All that is decided about a class before any text is written.
class Plan {
 public:
  /// Throws Refusal. The mirror types go into the namespace `space`.
  Plan(const Class& of, const std::string& space);

  /// Of a method, a constructor or a default argument, on a State that the driver holds.
  Driver plain(const Function& function, Target target);
  Driver default_argument(const Parameter& parameter);

  [[nodiscard]] bool is_kept(Term component) const;
  [[nodiscard]] bool mentions_state(Term term) const;

  const Class& source;
  Symbols symbols;
  Mirrors mirrors;
  Layout layout;
  Simplifier simplifier;

  std::vector<Driver> methods;
  std::vector<Step> steps;
  Terms constants;                  ///< The scalars that no method changes.
  Terms components;                 ///< The rest of the state, without what nothing can observe.
  Simplifier::Values first_values;  ///< Over the constants, for the scalars where that is known.
  Simplifier::Values named;
  bool wide = false;  ///< An Int may not fit 64 bits with a sign.

 private:
  Driver drive(Graph graph, const Function* function);
  Term after(const Region& region, Term component);
  void keep_observable();
  void find_first_values();
  void make_step(Driver& driver, Stage& stage, const std::string& name);
};

}  // namespace proust::frontend
