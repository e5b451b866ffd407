#include "verifier/smt/solver/small_instance.hpp"

#include <algorithm>

#include "verifier/smt/eval/operators.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::smt {
namespace {

// Null where a sort has no notion of size.
Term at_most(Term scalar, std::int64_t bound) {
  TermStore& store = scalar.store();
  switch (scalar->sort->kind) {
    case SortKind::Int: return between(-bound, scalar, bound);
    case SortKind::Real: {
      const Term whole = make(Op::RealToInt, {scalar});
      const Term within =
          make(Op::RealLe, {store.real({-bound}), scalar}) && make(Op::RealLe, {scalar, store.real({bound})});
      return bound == 1 ? within && eq(scalar, make(Op::IntToReal, {whole})) : within;
    }
    case SortKind::String: return le(make(Op::StrLength, {scalar}), store.integer(bound));
    case SortKind::BitVec: {
      const std::size_t width = scalar->sort->width;
      return bound < Integer::power_of_two(width) ? make(Op::BvUle, {scalar, store.bitvec(bound, width)})
                                                  : Term();
    }
    case SortKind::Bool: return bound == 0 ? !scalar : Term();
    case SortKind::Datatype:
      return bound == 0 ? is_constructor(scalar, base_constructor(scalar->sort).value()) : Term();
    default: return {};
  }
}

}  // namespace

SmallInstance::SmallInstance(Grounding& grounding, Term formula, const Terms& focus, std::size_t pieces,
                             std::size_t longest)
    : grounding_(grounding), longest_(longest) {
  grounding.add_difference_keys();
  keys_ = grounding.keys();
  if (pieces > 0) cut_into(pieces, formula.store());
  for (const Term element : grounding.elements()) shape_of(element);
  // Scalars first, so that elements of declared sorts are numbered as a reader meets them in the calls.
  for (const Term variable : focus) {
    if (!holds_arrays(variable->sort)) shape_of(variable);
  }
  for (const Term variable : focus) variables_.push_back(shape_of(variable));
  focus_probes_ = probes_.size();
  focus_arrays_ = arrays_.size();
  for (const Term variable : variables(formula)) variables_.push_back(shape_of(variable));
  for (const Term part : subterms(grounding.lemmas())) {
    if (!may_be_unspecified(part)) continue;
    Application application{part, {}, shape_of(part)};
    for (const Term operand : part->args) application.operands.push_back(shape_of(operand));
    applications_.push_back(std::move(application));
  }
  if (!sequences_.empty()) keep_sequences_short();
  keep_to_defaults(formula);
  if (pieces > 0) keep_to_pieces();
  if (!grounding.elements().empty()) keep_to_elements();
  restriction_ = conjunction(formula.store(), constraints_);
}

// With every position spelled out, the facts about the operators say all there is to say.
void SmallInstance::keep_sequences_short() {
  TermStore& store = sequences_.front().store();
  Terms positions;
  for (std::size_t i = 0; i < longest_; ++i) positions.push_back(store.integer(Integer::from_size(i)));
  grounding_.instantiate_at(positions);
  for (std::size_t i = 0; i < sequences_.size(); ++i) {
    const Term a = sequences_[i];
    // Two keys with the same elements must be one key. Other sequences differ only where the formula says so.
    const auto holds_it = [a](Term key) {
      return std::ranges::count(reachable_sorts(key->sort), a->sort) > 0;
    };
    if (std::ranges::none_of(keys_, holds_it)) continue;
    for (const Term b : std::span(sequences_).first(i)) {
      if (a->sort != b->sort) continue;
      Terms cases{eq(a, b), !eq(length(a), length(b))};
      for (const Term at : std::span(positions).first(std::min(longest_, short_length)))
        cases.push_back(lt(at, length(a)) && !eq(nth(a, at), nth(b, at)));
      constraints_.push_back(disjunction(store, cases));
    }
  }
}

// Each key and boundary gets a piece to itself. A quantifier then cannot tell the keys of one piece apart.
void SmallInstance::cut_into(std::size_t pieces, TermStore& store) {
  const Terms keys = keys_of(store.int_sort());
  for (std::size_t i = 0; i < pieces; ++i) {
    starts_.push_back(grounding_.fresh(store.int_sort()));
    if (i > 0) constraints_.push_back(lt(starts_[i - 1], starts_[i]));
  }
  for (const Term key : concat(keys, grounding_.moving_boundaries_at(starts_))) {
    Terms places;
    for (std::size_t i = 1; i + 1 < pieces; ++i)
      places.push_back(eq(key, starts_[i]) && eq(starts_[i + 1], starts_[i] + 1));
    constraints_.push_back(disjunction(store, places));
  }
  grounding_.instantiate_at(starts_);
}

// Instances bring further keys, which may lie anywhere in a piece.
void SmallInstance::keep_to_pieces() {
  const Terms placed = concat(keys_, starts_);
  for (const Term key : grounding_.keys()) {
    if (!is_cut(key->sort) || std::ranges::count(placed, key) > 0) continue;
    Term start = starts_.front();
    for (const Term later : std::span(starts_).subspan(1)) start = ite(le(later, key), later, start);
    for (const Term array : arrays_) {
      if (is_cut(array->sort->index)) constraints_.push_back(eq(select(array, key), select(array, start)));
    }
  }
}

void SmallInstance::keep_to_elements() {
  constexpr std::size_t deepest_field = 3;
  for (const Term part : subterms(concat(grounding_.lemmas(), probes_))) {
    if (part.is(Op::Variable) || part.is(Op::Apply) || part.is(Op::Select) || part.is(Op::SeqNth) ||
        part.is(Op::Field))
      constraints_.push_back(is_made_of_elements(part, deepest_field));
  }
}

Term SmallInstance::is_made_of_elements(Term term, std::size_t depth) const {
  Terms cases;
  for (const Term element : grounding_.elements()) {
    if (element->sort == term->sort) cases.push_back(eq(term, element));
  }
  for (std::size_t c = 0; depth > 0 && c < term->sort->constructors.size(); ++c) {
    Terms fields;
    for (std::size_t f = 0; f < term->sort->constructors[c].fields.size(); ++f)
      fields.push_back(is_made_of_elements(field(term, c, f), depth - 1));
    cases.push_back(is_constructor(term, c) && conjunction(term.store(), fields));
  }
  return cases.empty() ? term.store().boolean(true) : disjunction(term.store(), cases);
}

void SmallInstance::keep_to_defaults(Term formula) {
  Terms trial_points = concat(keys_, elsewhere_);
  for (const Term far : elsewhere_) {
    const Terms keys = keys_of(far->sort);
    for (const Term key : keys) constraints_.push_back(!eq(key, far));
    if (!formula->quantified || !far.is(SortKind::Int)) continue;
    // Each gap between keys begins or ends next to one, so these points stand for all the gaps.
    for (const Term key : keys) {
      for (const Term neighbour : {key - 1, key + 1}) {
        Terms is_default;
        for (const Term array : arrays_) {
          if (array->sort->index == far->sort)
            is_default.push_back(eq(select(array, neighbour), select(array, far)));
        }
        Terms cases{conjunction(far.store(), is_default)};
        for (const Term other : keys) cases.push_back(eq(neighbour, other));
        constraints_.push_back(disjunction(far.store(), cases));
      }
    }
  }
  for (const Term key : starts_.empty() ? keys_of(formula.store().int_sort()) : Terms())
    trial_points.insert(trial_points.end(), {key - 1, key + 1});
  grounding_.instantiate_at(trial_points);
}

Terms SmallInstance::keys_of(Sort index) const {
  Terms keys = is_cut(index) ? starts_ : grounding_.all_terms(index);
  if (keys.empty())
    std::ranges::copy_if(keys_, std::back_inserter(keys), [index](Term key) { return key->sort == index; });
  return keys;
}

Term SmallInstance::elsewhere(Sort index) {
  if (is_cut(index)) return starts_.front();
  if (const Terms all = grounding_.all_terms(index); !all.empty()) return all.front();
  const auto known = std::ranges::find(elsewhere_, index, [](Term far) { return far->sort; });
  return known != elsewhere_.end() ? *known : elsewhere_.emplace_back(grounding_.fresh(index));
}

SmallInstance::Shape SmallInstance::shape_of(Term term, std::size_t room) {
  constexpr std::size_t longest_in_array = 20;
  Shape shape{term};
  if (term.is(SortKind::Seq)) {
    add_once(sequences_, term);
    constraints_.push_back(between(0, length(term), Integer::from_size(room)));
    shape.parts.push_back(shape_of(length(term)));
    for (std::size_t i = 0; i < room; ++i)
      shape.parts.push_back(shape_of(nth(term, term.store().integer(Integer::from_size(i))), short_length));
  } else if (term.is(SortKind::Array)) {
    add_once(arrays_, term);
    room = std::min(room, longest_in_array);
    shape.parts.push_back(shape_of(select(term, elsewhere(term->sort->index)), room));
    for (const Term key : keys_of(term->sort->index)) {
      shape.parts.push_back(shape_of(key, short_length));
      shape.parts.push_back(shape_of(select(term, key), room));
    }
  } else if (holds_arrays(term->sort)) {
    for (std::size_t c = 0; c < term->sort->constructors.size(); ++c) {
      shape.parts.push_back(shape_of(is_constructor(term, c)));
      for (std::size_t f = 0; f < term->sort->constructors[c].fields.size(); ++f)
        shape.parts.push_back(shape_of(field(term, c, f), room));
    }
  } else if (!term.is_true()) {
    const auto [position, is_new] = probe_positions_.try_emplace(term, probes_.size());
    if (is_new) probes_.push_back(term);
    shape.probe = position->second;
  }
  return shape;
}

Value SmallInstance::value_of(const Shape& shape, const Values& values) const {
  if (shape.term.is_true()) return {shape.term->sort, 1};
  if (shape.parts.empty()) return values[shape.probe];
  Values parts;
  for (const Shape& part : shape.parts) parts.push_back(value_of(part, values));
  if (shape.term.is(SortKind::Seq)) {
    const Integer size = std::clamp(parts.front().number(), Integer(0), Integer::from_size(parts.size() - 1));
    return Value::sequence(shape.term->sort,
                           {parts.begin() + 1, parts.begin() + 1 + size.to_int64().value()});
  }
  const std::vector<Constructor>& constructors = shape.term->sort->constructors;
  for (std::size_t c = 0, at = 0; c < constructors.size(); at += 1 + constructors[c++].fields.size()) {
    const auto fields = std::span(parts).subspan(at + 1, constructors[c].fields.size());
    if (parts[at].truth() || c + 1 == constructors.size())
      return Value::datatype(shape.term->sort, c, {fields.begin(), fields.end()});
  }
  std::vector<Value::Entry> entries;
  for (std::size_t i = 1; i < parts.size(); i += 2) entries.emplace_back(parts[i], parts[i + 1]);
  if (!is_cut(shape.term->sort->index))
    return Value::array(shape.term->sort, parts.front(), std::move(entries));
  Values cuts;
  for (const Value::Entry& entry : entries) cuts.push_back(entry.first);
  return Value::piecewise(shape.term->sort, cuts, [&](const Value& key) {
    const auto next = std::ranges::upper_bound(entries, key, {}, &Value::Entry::first);
    return next == entries.begin() ? parts.front() : std::prev(next)->second;
  });
}

Interpretation SmallInstance::interpret(const Values& values) const {
  Universe universe;
  for (const Term element : grounding_.elements()) {
    const auto number =
        static_cast<std::size_t>(values[probe_positions_.at(element)].number().to_int64().value());
    universe[element->sort] = std::max(universe[element->sort], number + 1);
  }
  Interpretation interpretation(universe);
  for (const Shape& variable : variables_) interpretation.set(variable.term, value_of(variable, values));
  for (const Application& application : applications_) {
    Values operands;
    for (const Shape& operand : application.operands) operands.push_back(value_of(operand, values));
    interpretation.set_result(application.term, std::move(operands), value_of(application.result, values));
  }
  return interpretation;
}

Terms SmallInstance::preferences() const {
  Terms wishes;
  const auto wish = [&wishes](Term constraint) {
    if (!constraint.is_null() && !constraint.is(Op::Literal)) wishes.push_back(constraint);
  };
  const auto scalars = std::span(probes_).first(focus_probes_);
  const auto is_default = [this](Term probe) {
    for (; probe.is(Op::Select); probe = probe[0]) {
      if (std::ranges::count(elsewhere_, probe[1]) > 0) return true;
    }
    return false;
  };
  const Terms& elements = grounding_.elements();
  for (std::size_t i = 1; i < elements.size(); ++i) {
    if (elements[i]->sort == elements[i - 1]->sort) wish(eq(elements[i], elements[i - 1]));
  }
  for (const Term probe : scalars) wish(is_default(probe) ? at_most(probe, 0) : Term());
  for (const Term probe : scalars)
    wish(probe.is(SortKind::Int) ? le(probe.store().integer(0), probe) : Term());
  for (const Term array : std::span(arrays_).first(focus_arrays_)) {
    for (std::size_t i = 1; is_cut(array->sort->index) && i < starts_.size(); ++i)
      wish(eq(select(array, starts_[i]), select(array, starts_[i - 1])));
    for (const Term far : elsewhere_) {
      if (far->sort != array->sort->index) continue;
      for (const Term key : keys_of(far->sort)) wish(eq(select(array, key), select(array, far)));
    }
  }
  for (const std::int64_t bound : {1 << 20, 1000, 100, 20, 9, 5, 3, 2, 1, 0}) {
    for (const Term probe : scalars) wish(at_most(probe, bound));
  }
  return wishes;
}

}  // namespace proust::smt
