#include "synth/space/accesses.hpp"

#include <algorithm>

#include "synth/predicates/atoms.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/workload/effects.hpp"

namespace proust::synth {
namespace {

using smt::Op;

// Tells which cells an index reaches, if it has a quantified variable or stands for any key of a frame.
class Scopes {
 public:
  // Only the values of `variable` that meet `condition` matter.
  void add(Term variable, Term condition) {
    Terms facts = verify::facts_in(condition);
    for (std::size_t f = 0; f < facts.size(); ++f) {
      if (facts[f].is(Op::Not) && facts[f][0].is(Op::Forall))
        facts = smt::concat(facts, verify::facts_in(!facts[f][0][1]));
    }
    scopes_.emplace_back(variable, std::move(facts));
    variables_.push_back(variable);
  }

  // Adds touches with no such variable that together cover `touch`.
  void narrow(const Touch& touch, std::vector<Touch>& found) const {
    const auto open = std::ranges::find_if_not(touch.path, [this](Term index) { return is_fixed(index); });
    Touch outer{touch.component, {touch.path.begin(), open}, touch.changes};
    const auto add = [&found](const Touch& narrowed) {
      if (std::ranges::count(found, narrowed) == 0) found.push_back(narrowed);
    };
    const Term variable = open == touch.path.end() ? Term() : shifted_variable(*open);
    if (variable.is_null()) return add(outer);
    // A function that is used twice binds the same variable twice.
    for (const auto& [own, facts] : scopes_) {
      if (own != variable) continue;
      const auto [low, high] = bounds_on(variable, facts);
      const auto at = [&](Term value) { return smt::Substitution({variable}, {value}); };
      if (low.is_null() || high.is_null()) {
        add(outer);
      } else if (low == high) {
        narrow({touch.component, at(low)(touch.path), touch.changes}, found);
      } else {
        add({touch.component, outer.path, touch.changes, at(low)(*open), at(high)(*open)});
      }
    }
  }

 private:
  [[nodiscard]] bool is_fixed(Term term) const {
    return term->open.empty() && std::ranges::none_of(smt::variables(term), [this](Term variable) {
             return std::ranges::count(variables_, variable) > 0;
           });
  }

  // The variable, if `index` is one plus something fixed.
  [[nodiscard]] Term shifted_variable(Term index) const {
    if ((index.is(Op::Add) || index.is(Op::Sub)) && is_fixed(index[1])) return shifted_variable(index[0]);
    if (index.is(Op::Add) && is_fixed(index[0])) return shifted_variable(index[1]);
    return std::ranges::count(variables_, index) > 0 ? index : Term();
  }

  // Both ends are included, and null if open. A bound that follows the call says more than a number does.
  [[nodiscard]] std::pair<Term, Term> bounds_on(Term variable, const Terms& facts) const {
    Term low;
    Term high;
    for (const Term fact : facts) {
      const bool truth = !fact.is(Op::Not);
      const Term atom = truth ? fact : fact[0];
      if (!atom.is(Op::Le) && !atom.is(Op::Lt) && !(atom.is(Op::Eq) && truth)) continue;
      const bool on_left = atom[0] == variable;
      const Term other = atom[on_left ? 1 : 0];
      if (atom[on_left ? 0 : 1] != variable || !is_fixed(other)) continue;
      if (atom.is(Op::Eq)) return {other, other};
      const bool is_upper = on_left == truth;
      Term& end = is_upper ? high : low;
      if (end.is_null() || end.is(Op::Literal))
        end = other + (atom.is(Op::Lt) != truth ? 0 : is_upper ? -1 : 1);
    }
    return {low, high};
  }

  std::vector<std::pair<Term, Terms>> scopes_;
  Terms variables_;
};

class TouchFinder {
 public:
  TouchFinder(const verify::Model& model, const verify::Method& method) {
    const verify::Effects effects = effects_of(model, method);
    for (std::size_t c = 0; c < model.state.size(); ++c) {
      origins_.emplace(model.state[c], Touch{c, {}});
      origins_.emplace(model.next[c], Touch{c, {}});
    }
    const Terms told = smt::concat(effects.results, {effects.rest});
    Terms outputs = told;
    for (const verify::Effects::Change& change : effects.changes) {
      outputs.push_back(change.after);
      for (const Term key : change.keys) scopes_.add(key, !unchanged(change.before, change.after));
    }
    const Terms parts = smt::subterms(outputs);
    for (const Term part : parts) {
      if (part.is(Op::Forall)) scopes_.add(part[0], !part[1]);
    }
    for (const Term part : parts) visit(part);
    for (const Term output : told) read(output);
    for (const auto& [c, keys, before, after] : effects.changes) {
      if (mentions(after, {model.next[c]})) add({c, {}, true});
      write(after, {c, keys});
    }
  }

  std::vector<Touch> touches() && { return std::move(touches_); }

 private:
  void add(const Touch& touch) { scopes_.narrow(touch, touches_); }

  static Touch below(Touch place, Term index) {
    place.path.push_back(index);
    return place;
  }

  [[nodiscard]] bool comes_from(Term term, const Touch& place) const {
    const auto found = origins_.find(term);
    return found != origins_.end() && found->second == place;
  }

  void read(Term term) {
    if (const auto found = origins_.find(term); found != origins_.end()) add(found->second);
  }

  // A version of an array passes through stores and branches unread. Any other use reads all of it.
  void visit(Term part) {
    std::vector<std::size_t> passed;
    const auto array = part->args.empty() ? origins_.end() : origins_.find(part[part.is(Op::Ite) ? 1 : 0]);
    if (array != origins_.end() && array->first.is(smt::SortKind::Array)) {
      const Touch place = array->second;
      if (part.is(Op::Select)) {
        passed = {0};
        origins_.emplace(part, below(place, part[1]));
      } else if (part.is(Op::Store)) {
        passed = {0};
        if (comes_from(part[2], below(place, part[1]))) passed.push_back(2);
        origins_.emplace(part, place);
      } else if (part.is(Op::Ite) && comes_from(part[2], place)) {
        passed = {1, 2};
        origins_.emplace(part, place);
      }
    }
    for (std::size_t i = 0; i < part->args.size(); ++i) {
      if (std::ranges::count(passed, i) == 0) read(part[i]);
    }
  }

  // `value` is what `place` holds after the call.
  void write(Term value, const Touch& place) {
    if (!comes_from(value, place)) {
      read(value);
      add({place.component, place.path, true});
    } else if (value.is(Op::Store) && written_.insert(value).second) {
      write(value[0], place);
      write(value[2], below(place, value[1]));
    } else if (value.is(Op::Ite) && written_.insert(value).second) {
      write(value[1], place);
      write(value[2], place);
    }
  }

  std::unordered_map<Term, Touch> origins_;  // The terms that are versions of a part of the state.
  Scopes scopes_;
  smt::TermSet written_;
  std::vector<Touch> touches_;
};

}  // namespace

std::vector<Touch> touches_of(const verify::Model& model, const verify::Method& method) {
  return TouchFinder(model, method).touches();
}

}  // namespace proust::synth
