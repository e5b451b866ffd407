#include "synth/predicates/roles.hpp"

#include <algorithm>

#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {

using smt::Op;
using smt::Term;

Roles::Roles(const verify::Model& model) : by_method_(model.methods.size()) {
  for (std::size_t i = 0; i < model.state.size(); ++i) {
    const Id component = components_.emplace_back(fresh(model.state[i]->sort));
    for (auto& known : by_method_) known.insert({{model.state[i], component}, {model.next[i], component}});
  }
  for (std::size_t m = 0; m < model.methods.size(); ++m) of(m, model.methods[m].relation);
  of(0, model.invariant);
}

Roles::Id Roles::of(std::size_t method, Term term) {
  auto& known = by_method_[method];
  for (const Term part : smt::subterms({term}, [&known](Term t) { return !known.contains(t); })) {
    if (known.contains(part)) continue;
    std::vector<Id> operands;
    // Each use of a literal is on its own: a key and a count may both be compared with 0.
    for (const Term arg : part->args) {
      const bool constant = arg.is(Op::Literal) || arg.is(Op::ConstArray);
      operands.push_back(constant ? fresh(arg->sort) : known.at(arg));
    }
    known.emplace(part, infer(part, operands));
  }
  return root(known.at(term));
}

Roles::Id Roles::index_of(std::size_t component, std::size_t level) const {
  Id array = root(components_[component]);
  for (; level > 0; --level) array = root(slots_[array].element.value());
  return root(slots_[array].index.value());
}

void Roles::pick_together(Id a, Id b) {
  unify(a, b);
  slots_[root(a)].traits.picks = true;
}

Roles::Id Roles::fresh(smt::Sort sort) {
  Slot slot;
  if (sort->kind == smt::SortKind::Array) {
    slot.index = fresh(sort->index);
    slot.element = fresh(sort->element);
    slots_[*slot.index].traits.key = true;
  }
  slot.parent = slots_.size();
  slots_.push_back(slot);
  return slot.parent;
}

Roles::Id Roles::member(const void* owner, std::size_t first, std::size_t second, smt::Sort sort) {
  const std::tuple key(owner, first, second);
  if (!members_.contains(key)) members_.emplace(key, fresh(sort));
  return members_.at(key);
}

Roles::Id Roles::infer(Term term, const std::vector<Id>& operands) {
  switch (term->op) {
    case Op::Select:
    case Op::Store: {
      const Slot array = slots_[root(operands[0])];
      unify(array.index.value(), operands[1]);
      if (term.is(Op::Select)) return array.element.value();
      unify(array.element.value(), operands[2]);
      return operands[0];
    }
    case Op::SeqLength:
    case Op::SeqNth: {
      // The length is the position at which the next element is appended.
      const Id position = member(term[0]->sort, 0, 0, term.store().int_sort());
      mark_key(position);
      if (term.is(Op::SeqLength)) return position;
      unify(position, operands[1]);
      return fresh(term->sort);
    }
    case Op::Ite: unify(operands[1], operands[2]); return operands[1];
    case Op::Field: return member(term[0]->sort, term->indices[0], term->indices[1], term->sort);
    case Op::Construct:
    case Op::Apply: {
      const void* owner = term.is(Op::Apply) ? static_cast<const void*>(term->function) : term->sort;
      for (std::size_t i = 0; i < operands.size(); ++i)
        unify(operands[i], member(owner, term->indices[0], i, term[i]->sort));
      return term.is(Op::Apply) ? member(owner, 1, 0, term->sort) : fresh(term->sort);
    }
    case Op::Forall: return fresh(term->sort);
    default: break;
  }
  if (operands.empty()) return fresh(term->sort);
  for (std::size_t i = 1; i < operands.size(); ++i) {
    if (term[i]->sort == term[0]->sort) unify(operands[0], operands[i]);
  }
  Traits& first = slots_[root(operands[0])].traits;
  first.ordered = first.ordered || term.is(Op::Lt) || term.is(Op::Le);
  first.summed = first.summed || (term.is(smt::SortKind::Int) && term[0].is(smt::SortKind::Int));
  for (std::size_t side = 0; side < 2 && term.is(Op::Eq); ++side) {
    const Term wanted = term[1 - side];
    first.sought = first.sought || (term[side].is(Op::Select) && !term[side]->open.empty() &&
                                    wanted->open.empty() && !smt::variables(wanted).empty());
  }
  return term->sort == term[0]->sort ? operands[0] : fresh(term->sort);
}

Roles::Id Roles::root(Id slot) const {
  while (slots_[slot].parent != slot) slot = slots_[slot].parent;
  return slot;
}

void Roles::unify(Id a, Id b) {
  const Id kept = std::min(root(a), root(b));
  const Id merged = std::max(root(a), root(b));
  if (kept == merged) return;
  slots_[merged].parent = kept;
  const Slot gone = slots_[merged];
  Traits& traits = slots_[kept].traits;
  traits = {traits.key || gone.traits.key, traits.ordered || gone.traits.ordered,
            traits.summed || gone.traits.summed, traits.picks || gone.traits.picks,
            traits.sought || gone.traits.sought};
  if (!gone.index || !gone.element) return;
  unify(slots_[kept].index.value(), *gone.index);
  unify(slots_[kept].element.value(), *gone.element);
}

}  // namespace proust::synth
