#include "synth/space/accesses.hpp"

#include <algorithm>

#include "synth/predicates/atoms.hpp"
#include "verifier/model/frames.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;

class TouchFinder {
 public:
  TouchFinder(const verify::Model& model, const verify::Method& method) {
    const verify::Frame frame = frame_of(model, method);
    const smt::Substitution solved = solved_outputs(model, method);
    for (const std::size_t c : frame.used) {
      origins_.emplace(model.state[c], Touch{c, {}});
      origins_.emplace(model.next[c], Touch{c, {}});
    }
    Terms outputs = solved(smt::concat(method.results, {frame.core}));
    const std::size_t first_next = outputs.size();
    for (const std::size_t c : frame.changed) outputs.push_back(solved(model.next[c]));
    for (const Term part : smt::subterms(outputs)) visit(part);
    for (const Term output : std::span(outputs).first(first_next)) read(output);
    for (std::size_t i = 0; i < frame.changed.size(); ++i) {
      const std::size_t c = frame.changed[i];
      if (mentions(outputs[first_next + i], {model.next[c]})) add({c, {}, true});
      write(outputs[first_next + i], {c, {}});
    }
  }

  std::vector<Touch> touches() && { return std::move(touches_); }

 private:
  void add(const Touch& touch) {
    if (std::ranges::count(touches_, touch) == 0) touches_.push_back(touch);
  }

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
  smt::TermSet written_;
  std::vector<Touch> touches_;
};

}  // namespace

std::vector<Touch> touches_of(const verify::Model& model, const verify::Method& method) {
  return TouchFinder(model, method).touches();
}

}  // namespace proust::synth
