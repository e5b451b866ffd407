// Element i of a sequence is in the slot `start + i`, so both of its ends move in constant time.
// The other slots hold zero, and an empty sequence starts at zero, so that it takes no memory.
#include "synth/emit/program/writes.hpp"
#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;

class SequenceWriter {
 public:
  SequenceWriter(Term before, Term after, Cells& cells)
      : cells_(cells),
        normal_(cells.normal()),
        store_(before.store()),
        before_(before),
        after_(after),
        start_(normal_.forms().make(Form::start, {before}, store_.int_sort())),
        at_(store_.bound("at", store_.int_sort())),
        whole_(anchor_of(after)) {}

  std::vector<Write> write(Term guard) && {
    const Term old_size = length(before_);
    const Term size = normal_.size(after_);
    const Term moved = start_ + whole_.shift;
    const Term start = whole_.keeps_all ? moved : ite(eq(size, zero()), zero(), moved);
    add(old_size, size, guard && differ(size, old_size));
    add(start_, start, guard && differ(start, start_));
    if (!whole_.keeps_all) {
      const Term was_used = guard && is_position(before_, at_);
      const Term nothing = zero_of(before_->sort->element);
      add(slot(at_), nothing, was_used && lt(at_, whole_.shift));
      add(slot(at_), nothing, was_used && le(whole_.shift + size, at_));
    }
    place(after_, zero(), guard);
    return std::move(writes_);
  }

 private:
  // How a sequence that is made of the old one lies in the slots.
  struct Anchor {
    Term shift;              // The old position of its first element.
    bool found = false;      // Whether the old one is in it at all.
    bool keeps_all = false;  // Whether it covers every slot of the old one.
  };

  [[nodiscard]] Term zero() const { return store_.integer(0); }
  [[nodiscard]] Term differ(Term a, Term b) const {
    const Term difference = collected(a - b);
    return difference.is(Op::Literal) ? store_.boolean(difference != zero()) : !eq(a, b);
  }

  [[nodiscard]] Term slot(Term old_position) const {
    return normal_.forms().make(Form::slot, {before_, start_ + old_position}, before_->sort->element);
  }

  void add(Term cell, Term value, Term guard) {
    if (!guard.is_false()) writes_.push_back({cell, guard, value, value, store_.boolean(true)});
  }

  [[nodiscard]] Term is_the_old_one(Term sequence) const {
    return cells_.is_place(sequence) ? same_place(sequence, before_) : store_.boolean(false);
  }

  Anchor anchor_of(Term sequence) {
    if (const auto known = anchors_.find(sequence); known != anchors_.end()) return known->second;
    Anchor anchor{zero(), !is_the_old_one(sequence).is_false(), sequence == before_};
    if (sequence.is(Op::Ite)) {
      const Anchor then = anchor_of(sequence[1]);
      const Anchor otherwise = anchor_of(sequence[2]);
      anchor = {ite(sequence[0], then.shift, otherwise.shift), then.found || otherwise.found,
                then.keeps_all && otherwise.keeps_all};
    } else if (sequence.is(Op::SeqConcat)) {
      anchor = anchor_of(sequence[0]);
      if (const Anchor back = anchor_of(sequence[1]); !anchor.found && back.found)
        anchor = {collected(back.shift - normal_.size(sequence[0])), true, back.keeps_all};
    } else if (sequence.is(Op::SeqExtract)) {
      // Nothing is left of an extract from far outside, and the start must not follow it there.
      const Term from = sequence[1];
      const Term inside = le(zero(), from) && lt(from, normal_.size(sequence[0]));
      const bool is_near = from.is(Op::Literal) && from->number.bit_length() < 16;
      if (const Anchor own = anchor_of(sequence[0]); own.found)
        anchor = {own.shift + (is_near ? from : ite(inside, from, zero())), true, false};
    }
    return anchors_[sequence] = anchor;
  }

  // Writes the elements of `part`, whose first has the new position `first`, at the positions `at_` for which
  // `guard` holds.
  void place(Term part, Term first, Term guard) {
    constexpr std::size_t most_steps = 10'000;
    if (guard.is_false() || part.is(Op::SeqEmpty)) return;
    if (++steps_ > most_steps)
      throw NotComputable("it has too many ways to change a sequence; split it into simpler methods");
    const Term in_part = le(first, at_) && lt(at_, first + normal_.size(part));
    const Term shift = assuming(guard, whole_.shift);
    switch (part->op) {
      case Op::Ite: place(part[1], first, guard && part[0]); return place(part[2], first, guard && !part[0]);
      case Op::SeqConcat:
        place(part[0], first, guard);
        return place(part[1], collected(first + normal_.size(part[0])), guard);
      case Op::SeqExtract: return place(part[0], collected(first - part[1]), guard && in_part);
      case Op::SeqUnit: return add(slot(shift + at_), part[0], guard && eq(at_, first));
      default:
        add(slot(shift + at_), nth(part, collected(at_ - first)),
            guard && !(is_the_old_one(part) && !differ(first + shift, zero())) && in_part);
    }
  }

  Cells& cells_;
  Normalizer& normal_;
  smt::TermStore& store_;
  Term before_;
  Term after_;
  Term start_;
  Term at_;
  std::unordered_map<Term, Anchor> anchors_;
  Anchor whole_;
  std::vector<Write> writes_;
  std::size_t steps_ = 0;
};

}  // namespace

std::vector<Write> writes_to_sequence(Term before, Term after, Term guard, Cells& cells) {
  return SequenceWriter(before, after, cells).write(guard);
}

}  // namespace proust::synth
