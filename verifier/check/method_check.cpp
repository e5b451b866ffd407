#include <fmt/format.h>

#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"
#include "verifier/check/choice_advice.hpp"
#include "verifier/check/totality.hpp"
#include "verifier/model/signature.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

using smt::concat;
using smt::copies;

class MethodCheck {
 public:
  MethodCheck(Inquiry& inquiry, std::size_t index)
      : inquiry_(inquiry),
        model_(inquiry.model),
        index_(index),
        method_(model_.methods[index]),
        runs_(model_.valid(model_.state) && method_.relation),
        other_next_(copies(model_.next, "other-next")),
        other_results_(copies(method_.results, "other-result")) {}

  // Determinism comes first: an output that was left open fails the other checks too, but this one names it.
  void run() {
    check_deterministic();
    check_total(inquiry_, index_);
    check_inductive();
    if (has_own_same_state(model_)) check_respects_same_state();
    if (!method_.inverse.is_null()) check_inverse();
  }

 private:
  [[nodiscard]] Obligation obligation(std::string_view name, std::string_view claim, Term violation) const {
    return {fmt::format("{}.{}", method_.name, name), fmt::format("'{}' {}", method_.name, claim), violation};
  }
  [[nodiscard]] Requirement::Line call_line() const { return {"call", method_.args, method_.name}; }

  // A second run, from `start`, gives other results or another state.
  [[nodiscard]] Term other_outcome(const Terms& start) const {
    return model_.step(method_, start, method_.args, other_next_, other_results_) &&
           !(all_equal(*model_.store, method_.results, other_results_) &&
             model_.same(model_.next, other_next_));
  }

  [[nodiscard]] std::string open_outputs(const smt::Interpretation& witness) const {
    std::vector<std::string> names;
    const auto gather = [&](const Terms& one, const Terms& other, std::string_view suffix) {
      for (std::size_t i = 0; i < one.size(); ++i) {
        if (witness.get(one[i]) != witness.get(other[i]))
          names.push_back(fmt::format("'{}{}'", one[i]->text, suffix));
      }
    };
    gather(method_.results, other_results_, "");
    // Under a coarser `same-state`, components may differ without being at fault.
    if (names.empty() || !has_own_same_state(model_)) gather(model_.next, other_next_, "1");
    if (names.empty()) return {};
    return fmt::format(": {} {} unconstrained here", join(names, " and "), names.size() == 1 ? "is" : "are");
  }

  void check_deterministic() {
    inquiry_.require({obligation("deterministic", "is deterministic", runs_ && other_outcome(model_.state)),
                      method_.at,
                      fmt::format("'{}' is not deterministic", method_.name),
                      {{"state", model_.state},
                       call_line(),
                       {"one outcome", concat(model_.next, method_.results)},
                       {"another", concat(other_next_, other_results_)}},
                      [this](const smt::Interpretation& witness) { return open_outputs(witness); },
                      [this] { return advice_on_choices(model_, method_); }});
  }

  void check_inductive() {
    const Term broken = !smt::Substitution(model_.state, model_.next)(model_.invariant);
    inquiry_.require_of_invariant(
        {obligation("invariant", "keeps the invariant", runs_ && broken),
         method_.at,
         fmt::format("'{}' breaks the invariant", method_.name),
         {{"state", model_.state}, call_line(), {"returns", method_.results}, {"state after", model_.next}}});
  }

  void check_respects_same_state() {
    const Terms other = copies(model_.state, "other");
    const Term violation =
        runs_ && model_.valid(other) && model_.same(model_.state, other) && other_outcome(other);
    inquiry_.require({obligation("same-state", "respects 'same-state'", violation),
                      method_.at,
                      fmt::format("'{}' tells apart two states that 'same-state' equates", method_.name),
                      {call_line(),
                       {"from", model_.state},
                       {"it gives", concat(model_.next, method_.results)},
                       {"but from", other},
                       {"it gives", concat(other_next_, other_results_)}}});
  }

  // The inverse runs from Model::state to Model::next, so here the call itself starts at `before`.
  void check_inverse() {
    const Terms before = copies(model_.state, "before");
    const bool coarse = has_own_same_state(model_);
    // Other calls may have come and gone in between, and they restore the state only up to `same-state`.
    const Terms after = coarse ? copies(model_.state, "after") : model_.state;
    const Term ran = model_.valid(before) &&
                     model_.step(method_, before, method_.args, after, method_.results) &&
                     model_.same(after, model_.state) && model_.valid(model_.state);
    const std::string name = method_.name + std::string(inverse_suffix);
    const Method inverse{
        name, concat(method_.args, method_.results), {}, method_.inverse, place_of(model_, name)};
    std::vector<Requirement::Line> lines{
        {"state", before}, call_line(), {"returns", method_.results}, {"state after", model_.state}};
    check_inverse_total(inquiry_, inverse, ran, before, lines);

    const Term restored =
        model_.same(before, model_.next) && smt::Substitution(model_.state, model_.next)(model_.invariant);
    lines.push_back({"after undoing", model_.next});
    inquiry_.require(
        {obligation("undo.restores", "is undone by its inverse", ran && method_.inverse && !restored),
         inverse.at, fmt::format("'{}' does not restore the state", name), lines});
  }

  Inquiry& inquiry_;
  const Model& model_;
  std::size_t index_;
  const Method& method_;
  Term runs_;
  Terms other_next_;
  Terms other_results_;
};

}  // namespace

MethodStatus check_method(const Model& model, std::size_t method, smt::Decider& decider, Deadline deadline) {
  Inquiry inquiry(model, decider, deadline);
  const std::string& name = model.methods[method].name;
  MethodStatus status;
  try {
    MethodCheck(inquiry, method).run();
  } catch (const InputError& error) {
    const bool guessed = !model.script.infos.contains(":proust-methods") && is_used(model.script, name);
    status.fault =
        error.what() +
        (guessed ? fmt::format("\n  If '{}' is only a helper, list the methods in :proust-methods.", name)
                 : "");
  } catch (const smt::SolverDisagreement& error) {
    throw smt::SolverDisagreement(fmt::format("in the checks of {}, {}", name, error.what()));
  }
  status.append(inquiry.status);
  return status;
}

}  // namespace proust::verify
