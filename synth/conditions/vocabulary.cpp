#include "synth/conditions/vocabulary.hpp"

#include <algorithm>

#include "synth/conditions/flatten.hpp"
#include "synth/predicates/atoms.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::SortKind;

// The learner's time grows with the square of the vocabulary. Own atoms get more room: they make it complete.
constexpr std::size_t max_own_atoms = 200;
constexpr std::size_t max_predicates = 90;
constexpr std::size_t max_operands = 24;
constexpr std::size_t max_familiar_size = 9;

std::size_t size_of(Term term) { return smt::subterms({term}).size(); }

class Gatherer {
 public:
  Gatherer(const verify::Pair& pair, const Question& question)
      : pair_(pair), question_(question), flatten_(question.inputs) {}

  Vocabulary gather() && {
    add_atoms(question_.sources, max_own_atoms);
    const Terms own = atoms_;
    for (const Term atom : own) add_neighbours(atom);
    for (const Term a : pair_.first_args) {
      for (const Term b : pair_.second_args) {
        if (a->sort == b->sort) add(eq(a, b));
      }
    }
    std::ranges::stable_sort(atoms_, {}, size_of);
    const auto familiar =
        std::ranges::count_if(atoms_, [](Term atom) { return size_of(atom) <= max_familiar_size; });

    add_hinted_terms(pair_.first, pair_.first_args);
    add_hinted_terms(pair_.second, pair_.second_args);
    for (const Term part : smt::subterms(own)) {
      const bool leaf = part.is(Op::Variable) || part.is(Op::Select) || part.is(Op::StrLength);
      if (leaf) add_operand(part);
    }
    for_each_pair([this](Term a, Term b) {
      if (a->sort == b->sort) add(eq(a, b));
    });
    for (const Term operand : operands_) {
      if (operand.is(SortKind::Int)) add_order(operand, operand.store().integer(0));
    }
    add_hinted_predicates();
    for_each_pair([this](Term a, Term b) { add_order(a, b); });
    std::ranges::stable_sort(atoms_.begin() + familiar, atoms_.end(), {}, size_of);
    return {own, std::move(atoms_), static_cast<std::size_t>(familiar)};
  }

 private:
  void add_atoms(const Terms& formulas, std::size_t limit) {
    for (const Term atom : atoms_of(formulas)) {
      const bool plain = !atom->quantified && !contains(atom, [](Term part) { return part.is(Op::Ite); });
      if (atoms_.size() < limit && plain && question_.only_about_inputs(atom)) smt::add_once(atoms_, atom);
    }
  }

  void add(Term formula) {
    if (atoms_.size() < max_predicates) add_atoms({flatten_(formula)}, max_predicates);
  }

  void add_operand(Term term) {
    if (term.is(SortKind::Bool)) return add(term);
    if (operands_.size() < max_operands) smt::add_once(operands_, term);
  }

  void add_order(Term a, Term b) {
    if (a->sort != b->sort || !a.is(SortKind::Int)) return;
    for (const Term comparison : {eq(a, b), lt(a, b), lt(b, a)}) add(comparison);
  }

  void add_neighbours(Term atom) {
    if (atom.is(Op::Eq) || atom.is(Op::Lt)) add_order(atom[0], atom[1]);
    if (atom.is(Op::Lt)) add(eq(atom[0] + 1, atom[1]));
    if (atom.is(Op::BvUlt) || atom.is(Op::BvSlt) || atom.is(Op::BvSle)) add(eq(atom[0], atom[1]));
  }

  void for_each_pair(const std::function<void(Term, Term)>& visit) const {
    for (std::size_t second = 0; second < operands_.size(); ++second) {
      for (std::size_t first = 0; first < second; ++first) visit(operands_[first], operands_[second]);
    }
  }

  // The functions called `stem` and then a number.
  [[nodiscard]] std::vector<const smt::Definition*> hints(const std::string& stem) const {
    std::vector<const smt::Definition*> found;
    for (const smt::Script::Entry& entry : pair_.model.script.entries) {
      const std::string& name = entry.definition.name;
      if (name.starts_with(stem) && name.find_first_not_of("0123456789", stem.size()) == std::string::npos)
        found.push_back(&entry.definition);
    }
    return found;
  }

  // A parameter that names no input stays as it is, and `add_atoms` then passes over the term.
  void add_hinted_terms(std::size_t method, const Terms& args) {
    for (const smt::Definition* hint : hints("hint." + pair_.model.methods[method].name + ".")) {
      const Terms inputs = smt::concat(pair_.state, args);
      Terms actual = hint->parameters;
      for (Term& parameter : actual) {
        const auto input = std::ranges::find(inputs, parameter->text, [](Term t) { return t->text; });
        if (input != inputs.end() && (*input)->sort == parameter->sort) parameter = *input;
      }
      add_operand((*hint)(actual));
    }
  }

  void add_hinted_predicates() {
    for (const smt::Definition* hint : hints("hint.")) {
      const auto apply = [&](const Terms& args) {
        const auto sort_of = [](Term term) { return term->sort; };
        if (hint->body.is(SortKind::Bool) && std::ranges::equal(args, hint->parameters, {}, sort_of, sort_of))
          add((*hint)(args));
      };
      for (const Term operand : operands_) apply({operand});
      for_each_pair([&](Term a, Term b) {
        apply({a, b});
        apply({b, a});
      });
    }
  }

  const verify::Pair& pair_;
  const Question& question_;
  Flattener flatten_;
  Terms atoms_;
  Terms operands_;
};

}  // namespace

Vocabulary condition_vocabulary(const verify::Pair& pair, const Question& question) {
  return Gatherer(pair, question).gather();
}

}  // namespace proust::synth
