#include "synth/emit/program/cells.hpp"

#include <algorithm>

#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::Op;
using smt::SortKind;

// The component, and then each look into it.
Terms steps_to(Term place) {
  Terms steps{place};
  while (looks_into(steps.front())) steps.insert(steps.begin(), steps.front()[0]);
  return steps;
}

Term select_all(Term array, const Terms& keys, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) array = select(array, keys[i]);
  return array;
}

// The same place at keys that stand for any.
Term anywhere(Term place) {
  if (!looks_into(place)) return place;
  Terms operands{anywhere(place[0])};
  if (place->args.size() > 1) operands.push_back(place.store().bound("key", place[1]->sort));
  return rebuild(place, operands);
}

std::string name_of(Term place) {
  if (!looks_into(place)) return place->text;
  std::string name = name_of(place[0]);
  if (place.is(Op::SeqLength)) return name + " length";
  if (form_of(place) == Form::start) return name + " start";
  if (!place.is(Op::Field) && !place.is(Op::Test)) return name;
  const smt::Constructor& constructor = place[0]->sort->constructors[place->indices[0]];
  return name +
         (place.is(Op::Test) ? " is " + constructor.name : " " + constructor.fields[place->indices[1]].name);
}

}  // namespace

Terms keys_of(Term place) {
  Terms keys;
  for (const Term step : steps_to(place)) {
    if (step->args.size() > 1) keys.push_back(step[1]);
  }
  return keys;
}

Term same_place(Term a, Term b) {
  if (a == b) return a.store().boolean(true);
  if (!looks_into(a) || a->op != b->op || a->indices != b->indices || a[0]->sort != b[0]->sort)
    return a.store().boolean(false);
  return a.is(Op::Select) ? same_place(a[0], b[0]) && eq(a[1], b[1]) : same_place(a[0], b[0]);
}

Cells::Cells(const Terms& state, const Terms& first, Normalizer& normal)
    : normal_(normal), components_(state) {
  for (std::size_t c = 0; c < state.size(); ++c) first_.emplace(state[c], normal(first[c]));
}

// An element of a sequence is one value, whatever it holds.
bool Cells::is_place(Term term) const {
  if (!looks_into(term)) return first_.contains(term);
  return !term.is(Op::SeqNth) && form_of(term[0]) != Form::slot && is_place(term[0]);
}

const StatePart* Cells::part_read_by(Term term) const {
  const auto found = std::ranges::find(parts_, term->function, &StatePart::read);
  return found == parts_.end() ? nullptr : &*found;
}

Term Cells::read_normal(Term term) {
  if (const auto known = read_.find(term); known != read_.end()) return known->second;
  const Term converted = convert(term);
  return read_[term] = converted;
}

Term Cells::convert(Term term) {
  Forms& forms = normal_.forms();
  if (is_place(term)) return read_place(term);
  if (term.is(Op::SeqNth) && is_place(term[0])) {
    const Term start = forms.make(Form::start, {term[0]}, term[1]->sort);
    return read_place(forms.make(Form::slot, {term[0], start + term[1]}, term->sort));
  }
  if (term.is(Op::SeqUnit) || term.is(Op::SeqConcat) || term.is(Op::SeqExtract)) return as_value(term);
  Terms operands;
  for (const Term operand : term->args) operands.push_back(read_normal(operand));
  // A test for overflow computes with twice the bits that a value may have.
  if (!term.is(SortKind::BitVec) || term.is(Op::Bound)) expect_value(term);
  const Term whole = rebuild(term, std::move(operands));
  const bool declared = whole.is(Op::Apply) && !whole->args.empty() && !form_of(whole) &&
                        !own_functions_.contains(whole->function);
  return declared ? as_hash(whole) : whole;
}

Term Cells::read_place(Term place) {
  if (is_split(place->sort) && form_of(place) != Form::slot) return as_value(place);
  if (place.is(Op::Test) && place->indices[0] == 0) {
    Terms others;
    for (std::size_t c = 1; c < place[0]->sort->constructors.size(); ++c)
      others.push_back(read_normal(is_constructor(place[0], c)));
    return !disjunction(place.store(), others);
  }
  const Term held = entry(place);
  return part_at(place).has_background ? ite(is_constructor(held, 1), field(held, 1, 0), background(place))
                                       : held;
}

// A sequence, or a datatype that has one, put together from its parts.
Term Cells::as_value(Term term) {
  expect_value(term);
  if (term.is(SortKind::Seq)) {
    const Term at = term.store().bound("at", term.store().int_sort());
    const Term element = normal_.forms().binder(at, read_normal(normal_.item(term, at)));
    return normal_.forms().make(Form::tabulate, {read_normal(normal_.size(term)), element}, term->sort);
  }
  Term value;
  for (std::size_t c = 0; c < term->sort->constructors.size(); ++c) {
    Terms fields;
    for (std::size_t f = 0; f < term->sort->constructors[c].fields.size(); ++f)
      fields.push_back(read_normal(field(term, c, f)));
    const Term made = construct(term->sort, c, fields);
    value = c == 0 ? made : ite(read_normal(is_constructor(term, c)), made, value);
  }
  return value;
}

Term Cells::entry(Term place) {
  const smt::Function* function = part_at(place).read;
  Terms scalars;
  for (const Term key : keys_of(place)) scalars = smt::concat(scalars, scalars_of(read(key)));
  return call(function, scalars);
}

Term Cells::background(Term place) {
  const Terms keys = keys_of(place);
  Term below;
  for (const auto& [depth, component] : layers_[owner_of(place)]) {
    if (depth < keys.size()) below = select_all(component, keys, depth);
  }
  return read(below.is_null() ? first_value(place) : below);
}

Term Cells::stored_for(Term place, Term value, Term kept, Term background) {
  const StatePart& part = part_at(place);
  return part.has_background ? ite(eq(value, background), part.first, construct(part.first->sort, 1, {kept}))
                             : kept;
}

Term Cells::first_value(Term place) {
  if (!looks_into(place)) return first_.at(place);
  if (form_of(place) == Form::start) return place.store().integer(0);
  const Term whole = first_value(place[0]);
  return normal_.step(form_of(place) == Form::slot ? nth(whole, place[1]) : look_into(place, whole));
}

Cells::Path Cells::path_of(Term place) const {
  const Terms steps = steps_to(place);
  Path path{static_cast<std::size_t>(std::ranges::find(components_, steps.front()) - components_.begin())};
  for (const Term step : steps) {
    path.insert(path.end(),
                {static_cast<std::size_t>(step->op), step->args.size(), step->indices[0], step->indices[1]});
  }
  return path;
}

Term Cells::stands_for(Term place) const {
  const auto owner = layer_owners_.find(steps_to(place).front());
  return owner == layer_owners_.end() ? place : owner->second;
}

const StatePart& Cells::part_at(Term place) {
  const Path path = path_of(place);
  if (const auto known = part_at_.find(path); known != part_at_.end()) return parts_[known->second];
  smt::TermStore& store = place.store();
  expect_value(place);
  std::vector<smt::Sort> domain;
  for (const Term key : keys_of(place)) {
    expect_key(key);
    for (const Term scalar : scalars_of(key)) domain.push_back(scalar->sort);
  }
  StatePart part{name_of(place), nullptr, background(anywhere(place))};
  part.has_background =
      !part.first->open.empty() || part.first->quantified ||
      smt::contains(part.first, [this](Term term) { return part_read_by(term) != nullptr; });
  if (part.has_background) {
    smt::Sort& option = options_[place->sort];
    if (option == nullptr) {
      smt::SortInfo& declared = store.declare_sort(SortKind::Datatype, "Stored " + to_string(place->sort));
      declared.constructors = {{"unset", {}}, {"set", {{"value", place->sort}}}};
      option = &declared;
    }
    part.first = construct(option, 0, {});
  }
  part.read = store.declare_function(part.name, domain, part.first->sort);
  own_functions_.insert(part.read);
  part_at_.emplace(path, parts_.size());
  return parts_.emplace_back(part);
}

Term Cells::layer(Term place, std::size_t depth) {
  const Terms keys = keys_of(place);
  const Path owner = path_of(place);
  if (layers_[owner].contains(depth)) return select_all(layers_[owner].at(depth), keys, depth);
  smt::TermStore& store = place.store();
  Term first = first_value(anywhere(place));
  if (!first->open.empty()) {
    throw NotComputable("it fills '" + name_of(place) +
                        "', whose first contents depend on the key; start it as a constant array");
  }
  for (std::size_t level = depth; level-- > 0;)
    first = const_array(store.array_sort(keys[level]->sort, first->sort), first);
  const Term component = store.variable(name_of(place) + " elsewhere", first->sort,
                                        "layer " + std::to_string(components_.size()));
  components_.push_back(component);
  first_.emplace(component, first);
  layers_[owner].emplace(depth, component);
  layer_owners_.emplace(component, place);
  parts_.clear();
  part_at_.clear();
  read_.clear();
  throw NewLayer();
}

Terms Cells::layers_above(Term place, std::size_t depth) {
  Terms above;
  for (const auto& [own, component] : layers_[path_of(place)]) {
    if (own > depth) above.push_back(select_all(component, keys_of(place), own));
  }
  return smt::concat(above, {place});
}

Terms Cells::layers() const {
  Terms all;
  for (const auto& [owner, by_depth] : layers_) {
    for (const auto& [depth, component] : by_depth) all.push_back(component);
  }
  return all;
}

// The table is proved for every function, so any will do.
Term Cells::as_hash(Term application) {
  Terms keys;
  for (const Term key : application->args) {
    expect_key(key);
    keys = smt::concat(keys, scalars_of(key));
  }
  smt::TermStore& store = application.store();
  const smt::Function*& hash = hashes_[application->function];
  if (hash == nullptr) hash = store.declare_function("hash", smt::sorts_of(keys), store.int_sort());
  own_functions_.insert(hash);
  const Term number = call(hash, keys);
  switch (application->sort->kind) {
    case SortKind::Int: return keys.empty() ? store.integer(0) : number;
    case SortKind::Bool: return eq(make(Op::Mod, {number, store.integer(2)}), store.integer(1));
    case SortKind::BitVec: return int_to_bitvec(number, application->sort->width);
    default: return zero_of(application->sort);
  }
}

}  // namespace proust::synth
