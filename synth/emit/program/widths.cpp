#include "synth/emit/program/widths.hpp"

#include <fmt/format.h>

#include "synth/emit/program/normal.hpp"
#include "synth/translate/plain_values.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {

std::optional<Widths::Range> Widths::range_of(std::string type) {
  if (type.ends_with("_t")) type.resize(type.size() - 2);
  for (const std::size_t bits : {8U, 16U, 32U, 64U}) {
    const Integer half = Integer::power_of_two(bits - 1);
    if (type == fmt::format("int{}", bits)) return Range{-half, half - 1};
    if (type == fmt::format("uint{}", bits)) return Range{0, half + half - 1};
  }
  return std::nullopt;
}

Widths::Widths(const verify::Model& model) {
  const auto info = model.script.infos.find(":proust-types");
  if (info == model.script.infos.end()) return;
  const auto fail = [&](const std::string& why) {
    model.source->fail(info->second.value_at, printable(why));
  };
  const std::vector<std::string> listed = words(info->second.value);
  if (listed.size() % 2 != 0)
    fail("':proust-types' takes pairs of a name and a type, such as \"count int32\"");
  for (std::size_t i = 0; i < listed.size(); i += 2) {
    if (listed[i] == "Int" && listed[i + 1] == "int128") {
      wide_ints_ = true;
      continue;
    }
    const std::optional<Range> range = range_of(listed[i + 1]);
    if (!range) fail(fmt::format("'{}' is not one of int8 to int64, or uint8 to uint64", listed[i + 1]));
    if (!give(model, listed[i], *range))
      fail(fmt::format("'{}' is no component or field of the state that holds an Int", listed[i]));
    wide_ints_ = wide_ints_ || !fits_int64(range->most);
  }
}

bool Widths::give(const verify::Model& model, const std::string& name, const Range& range) {
  bool found = false;
  for (const Term component : model.state) {
    if (component->text == name && has_kind(component->sort, smt::SortKind::Int)) {
      components_.insert_or_assign(component, range);
      return true;
    }
    for (const smt::Sort sort : smt::reachable_sorts(component->sort)) {
      for (std::size_t c = 0; c < sort->constructors.size(); ++c) {
        for (std::size_t f = 0; f < sort->constructors[c].fields.size(); ++f) {
          const smt::Field& own = sort->constructors[c].fields[f];
          if ((name != own.name && name != sort->name + "." + own.name) ||
              !has_kind(own.sort, smt::SortKind::Int))
            continue;
          fields_.insert_or_assign({sort, c, f}, range);
          found = true;
        }
      }
    }
  }
  return found;
}

std::optional<Widths::Range> Widths::within_field(const FieldId& field,
                                                  const std::optional<Range>& outer) const {
  const auto own = fields_.find(field);
  return own == fields_.end() ? outer : own->second;
}

std::optional<Widths::Range> Widths::range_at(Term place) const {
  if (!looks_into(place)) {
    if (const auto own = components_.find(place); own != components_.end()) return own->second;
    return wide_ints_ ? range_of("int64") : std::nullopt;
  }
  if (place.is(smt::Op::SeqLength) || form_of(place) == Form::start) return std::nullopt;
  std::optional<Range> outer = range_at(place[0]);
  if (!place.is(smt::Op::Field)) return outer;
  return within_field({place[0]->sort, place->indices[0], place->indices[1]}, outer);
}

Term Widths::fits(Term place, Term value) const { return fits_range(value, range_at(place)); }

Term Widths::fits_range(Term value, const std::optional<Range>& range) const {
  smt::TermStore& store = value.store();
  if (value.is(smt::SortKind::Int) && range) return between(range->least, value, range->most);
  if (value.is(smt::SortKind::Seq)) {
    const Term at = store.bound("at", store.int_sort());
    return smt::forall({at}, implies(is_position(value, at), fits_range(nth(value, at), range)));
  }
  Terms parts;
  for (std::size_t c = 0; c < value->sort->constructors.size(); ++c) {
    for (std::size_t f = 0; f < value->sort->constructors[c].fields.size(); ++f) {
      parts.push_back(implies(is_constructor(value, c),
                              fits_range(field(value, c, f), within_field({value->sort, c, f}, range))));
    }
  }
  return conjunction(store, parts);
}

}  // namespace proust::synth
