#include "synth/emit/program/outline.hpp"

#include "synth/translate/plain_values.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

using smt::SortKind;

Outline::Listing listing_of(Term cell, std::size_t levels, Cells& cells) {
  const Term entry = cells.entry(cell);
  Terms scalars;
  for (const Term scalar : entry->args) scalars.push_back(cell.store().bound("key", scalar->sort));
  Outline::Listing listing{
      cells.normal().forms().test(Form::stored, smt::concat({call(entry->function, scalars)}, scalars)), {}};
  std::span<const Term> unused = scalars;
  const Terms keys = keys_of(cell);
  for (const Term key : std::span(keys).first(levels))
    listing.keys.push_back(from_scalars(key->sort, unused));
  return listing;
}

Outline leaf(Term place, Term restored, Lowering& lower) {
  Outline outline{
      .place = place, .value = lower(place), .stores = assignments_of({place}, {restored}, lower)};
  const std::size_t levels = keys_of(place).size();
  if (levels == 0) return outline;
  const Terms cells =
      place.is(SortKind::Seq)
          ? Terms{length(place), lower.cells.normal().forms().make(
                                     Form::slot, {place, place.store().integer(0)}, place->sort->element)}
          : Terms{place};
  for (const Term cell : cells) outline.listings.push_back(listing_of(cell, levels, lower.cells));
  return outline;
}

// Within a datatype, an array has the C++ type of its sort.
Outline outline_at(Term place, bool in_datatype, Lowering& lower) {
  smt::TermStore& store = place.store();
  if (!is_split(place->sort) || place.is(SortKind::Seq)) {
    const Term given = store.variable("value", place->sort, "saved");
    Outline outline = leaf(place, given, lower);
    outline.given = given;
    return outline;
  }
  Outline outline{place};
  if (place.is(SortKind::Array)) {
    outline.key = store.variable("key", place->sort->index, "saved " + std::to_string(keys_of(place).size()));
    const Term element = select(place, outline.key);
    const Term background = element.is(SortKind::Bool) ? lower.cells.background(element) : Term();
    outline.is_set = !background.is_null() && (in_datatype || background.is_false());
    outline.inner.push_back(outline.is_set ? leaf(element, !background, lower)
                                           : outline_at(element, in_datatype, lower));
    return outline;
  }
  for (std::size_t c = 0; c < place->sort->constructors.size(); ++c) {
    if (c > 0) outline.inner.push_back(outline_at(is_constructor(place, c), true, lower));
    for (std::size_t f = 0; f < place->sort->constructors[c].fields.size(); ++f)
      outline.inner.push_back(outline_at(field(place, c, f), true, lower));
  }
  return outline;
}

}  // namespace

Outline outline_of(Term component, Lowering& lower) { return outline_at(component, false, lower); }

Terms terms_of(const Outline& outline) {
  Terms terms{outline.key, outline.value, outline.given};
  for (const Outline& inner : outline.inner) terms = smt::concat(terms, terms_of(inner));
  for (const Assignment& store : outline.stores) terms = smt::concat(terms, terms_of(store));
  for (const Outline::Listing& listing : outline.listings)
    terms = smt::concat(smt::concat(terms, {listing.head}), listing.keys);
  std::erase(terms, Term());
  return terms;
}

}  // namespace proust::synth
