#include "synth/search/blur.hpp"

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

using smt::Op;

bool scatters(Term term) {
  if (term.is(Op::BvMul) || term.is(Op::BvUrem)) return true;
  return term.is(Op::Mod) && term[1].is(Op::Literal) && term[1]->number > 0 &&
         contains(term[0], [](Term part) { return part.is(Op::Mul); });
}

}  // namespace

Blur::Blur(const Space& space) {
  Terms keys;
  for (const MethodSpace& method : space.methods) {
    for (const MethodSpace::Key& key : method.keys) keys.push_back(key.term);
  }
  for (const Term part : smt::subterms(keys)) {
    if (!scatters(part) || functions_.contains({part->op, part->sort})) continue;
    functions_.emplace(std::pair(part->op, part->sort),
                       part.store().declare_function("scatter", {part->sort, part->sort}, part->sort));
  }
}

Term Blur::operator()(Term term) const {
  if (functions_.empty()) return term;
  return smt::rewrite(term, [this](Term part) {
    const auto found = functions_.find({part->op, part->sort});
    if (found == functions_.end() || !scatters(part)) return part;
    const Term any = call(found->second, part->args);
    return part.is(Op::Mod) ? ite(between(0, any, part[1]->number - 1), any, part.store().integer(0)) : any;
  });
}

}  // namespace proust::synth
