#include "verifier/model/frames.hpp"

#include <algorithm>

#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::verify {
namespace {

smt::TermSet parts_of(const Terms& terms) {
  const Terms parts = smt::subterms(terms);
  return {parts.begin(), parts.end()};
}

}  // namespace

Frame frame_of(const Model& model, const Method& method) {
  std::unordered_map<Term, Term> before;
  for (std::size_t c = 0; c < model.state.size(); ++c) before.emplace(model.next[c], model.state[c]);
  smt::TermSet kept;
  smt::Substitution as_before;
  Terms rest = smt::conjuncts(method.relation);
  std::erase_if(rest, [&](Term part) {
    for (std::size_t side = 0; side < 2 && part.is(smt::Op::Eq); ++side) {
      const auto found = before.find(part[side]);
      if (found == before.end() || found->second != part[1 - side]) continue;
      kept.insert(found->first);
      as_before.bind(found->first, found->second);
      return true;
    }
    return false;
  });
  Frame frame{{}, {}, kept.empty() ? method.relation : as_before(conjunction(*model.store, rest))};
  const smt::TermSet parts = parts_of({frame.core});
  for (std::size_t c = 0; c < model.state.size(); ++c) {
    const bool changes = !kept.contains(model.next[c]);
    if (changes) frame.changed.push_back(c);
    if (changes || parts.contains(model.state[c])) frame.used.push_back(c);
  }
  return frame;
}

Independence::Independence(const Model& model) {
  for (const Method& method : model.methods) {
    Frame frame = frame_of(model, method);
    changed_.push_back(std::move(frame.changed));
    std::vector<bool>& uses = uses_.emplace_back(model.state.size());
    for (const std::size_t c : frame.used) uses[c] = true;
  }
}

Independence::Independence(const Model& model, const Table& table) : Independence(model) {
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    const smt::TermSet parts = parts_of({table.methods[m].by_mode.begin(), table.methods[m].by_mode.end()});
    for (std::size_t c = 0; c < model.state.size(); ++c) {
      if (parts.contains(model.state[c])) uses_[m][c] = true;
    }
  }
}

bool Independence::affects(std::size_t writer, std::size_t reader) const {
  return std::ranges::any_of(changed_[writer], [&](std::size_t c) { return uses_[reader][c]; });
}

}  // namespace proust::verify
