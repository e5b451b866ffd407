#include "verifier/smt/eval/value.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/string_literal.hpp"

namespace proust::smt {
namespace {

// Every way to pick one value of each sort.
std::vector<Values> value_tuples(const std::vector<Sort>& sorts) {
  std::vector<Values> tuples(1);
  for (const Sort sort : sorts) {
    std::vector<Values> longer;
    for (const Value& value : all_values(sort)) {
      for (const Values& tuple : tuples) longer.emplace_back(tuple).push_back(value);
    }
    tuples = std::move(longer);
  }
  return tuples;
}

std::string array_text(const Value& array) {
  const bool zero_elsewhere = array.otherwise() == Value::zero(array.sort()->element);
  const bool as_set = zero_elsewhere && array.sort()->element->kind == SortKind::Bool;
  std::vector<std::string> items;
  for (const auto& [key, element] : array.entries()) {
    items.push_back(as_set ? to_string(key) : to_string(key) + ": " + to_string(element));
  }
  if (!zero_elsewhere) items.push_back("else: " + to_string(array.otherwise()));
  return "{" + join(items, ", ") + "}";
}

std::string bits_text(const Value& bits) {
  const std::size_t width = bits.sort()->width;
  const bool hexadecimal = width % 4 == 0;
  return fmt::format("{}{:0>{}}", hexadecimal ? "#x" : "#b", bits.number().to_string(hexadecimal ? 16 : 2),
                     hexadecimal ? width / 4 : width);
}

}  // namespace

struct Value::Parts {
  std::u32string text{};
  Values fields{};  // An array keeps its `otherwise` here.
  std::vector<Entry> entries{};
};

Value::Value(Sort sort, Integer number) : sort_(sort), number_(std::move(number)) {
  if (sort->kind == SortKind::BitVec) number_ = number_ % Integer::power_of_two(sort->width);
}

Value::Value(Sort sort, Integer number, Parts parts)
    : sort_(sort), number_(std::move(number)), parts_(std::make_shared<const Parts>(std::move(parts))) {}

Value Value::string(Sort sort, std::u32string text) { return {sort, 0, Parts{.text = std::move(text)}}; }

Value Value::datatype(Sort sort, std::size_t constructor, Values fields) {
  return {sort, static_cast<std::int64_t>(constructor), Parts{.fields = std::move(fields)}};
}

Value Value::array(Sort sort, Value otherwise, std::vector<Entry> entries) {
  std::map<Value, Value> table;
  // Over a small index every key can be listed, so only a fixed `otherwise` makes the form unique.
  for (const Value& key : all_values(sort->index)) table.emplace(key, otherwise);
  if (!table.empty()) otherwise = zero(sort->element);
  for (Entry& entry : entries) table.insert_or_assign(std::move(entry.first), std::move(entry.second));
  std::erase_if(table, [&](const auto& entry) { return entry.second == otherwise; });
  return {sort, 0, Parts{.fields = {std::move(otherwise)}, .entries = {table.begin(), table.end()}}};
}

Value Value::zero(Sort sort) {
  if (sort->kind == SortKind::String) return string(sort, {});
  if (sort->kind == SortKind::Array) return {sort, 0, Parts{.fields = {zero(sort->element)}}};
  if (sort->kind != SortKind::Datatype) return {sort, 0};
  const std::size_t base = base_constructor(sort).value();
  Values fields;
  for (const Field& field : sort->constructors[base].fields) fields.push_back(zero(field.sort));
  return datatype(sort, base, std::move(fields));
}

const std::u32string& Value::text() const { return parts_->text; }
std::size_t Value::constructor() const { return static_cast<std::size_t>(number_.to_int64().value()); }
const Values& Value::fields() const { return parts_->fields; }
const Value& Value::otherwise() const { return parts_->fields.front(); }
std::span<const Value::Entry> Value::entries() const { return parts_->entries; }

const Value& Value::at(const Value& key) const {
  const auto found = std::ranges::lower_bound(parts_->entries, key, {}, &Entry::first);
  return found != parts_->entries.end() && found->first == key ? found->second : otherwise();
}

Value Value::with(const Value& key, const Value& element) const {
  if (at(key) == element) return *this;
  const std::vector<Entry>& old = parts_->entries;
  auto split = std::ranges::lower_bound(old, key, {}, &Entry::first);
  Parts parts{.fields = parts_->fields};
  parts.entries.reserve(old.size() + 1);
  parts.entries.assign(old.begin(), split);
  if (element != otherwise()) parts.entries.emplace_back(key, element);
  if (split != old.end() && split->first == key) ++split;
  parts.entries.insert(parts.entries.end(), split, old.end());
  return {sort_, 0, std::move(parts)};
}

std::strong_ordering Value::compare_parts(const Value& a, const Value& b) {
  if (!a.parts_ || !b.parts_) return static_cast<bool>(a.parts_) <=> static_cast<bool>(b.parts_);
  if (const auto order = a.parts_->text.compare(b.parts_->text) <=> 0; std::is_neq(order)) return order;
  if (const auto order = a.parts_->fields <=> b.parts_->fields; std::is_neq(order)) return order;
  if (const auto order = a.entries().size() <=> b.entries().size(); std::is_neq(order)) return order;
  return a.parts_->entries <=> b.parts_->entries;
}

Values all_values(Sort sort) {
  const std::size_t count = cardinality(sort, Value::enumeration_limit).value_or(0);
  Values values;
  if (count == 0) return values;
  if (sort->kind == SortKind::Datatype) {
    for (std::size_t c = 0; c < sort->constructors.size(); ++c) {
      std::vector<Sort> sorts;
      for (const Field& field : sort->constructors[c].fields) sorts.push_back(field.sort);
      for (Values& fields : value_tuples(sorts))
        values.push_back(Value::datatype(sort, c, std::move(fields)));
    }
  } else if (sort->kind == SortKind::Array) {
    const Values keys = all_values(sort->index);
    for (const Values& elements : value_tuples(std::vector(keys.size(), sort->element))) {
      Value& array = values.emplace_back(Value::zero(sort));
      for (std::size_t i = 0; i < keys.size(); ++i) array = array.with(keys[i], elements[i]);
    }
  } else {
    for (std::size_t i = 0; i < count; ++i) values.emplace_back(sort, static_cast<std::int64_t>(i));
  }
  return values;
}

void gather_parts(const Value& value, Sort wanted, Values& found) {
  if (value.sort() == wanted) found.push_back(value);
  if (value.sort()->kind != SortKind::Datatype && value.sort()->kind != SortKind::Array) return;
  for (const Value& field : value.fields()) gather_parts(field, wanted, found);
  for (const auto& [key, element] : value.entries()) {
    gather_parts(key, wanted, found);
    gather_parts(element, wanted, found);
  }
}

std::string to_string(const Value& value) {
  const Sort sort = value.sort();
  switch (sort->kind) {
    case SortKind::Bool: return value.truth() ? "true" : "false";
    case SortKind::Int: return value.number().to_string();
    case SortKind::BitVec: return bits_text(value);
    case SortKind::String: return '"' + escape_string(value.text()) + '"';
    case SortKind::Uninterpreted: return sort->name + "#" + value.number().to_string();
    case SortKind::Array: return array_text(value);
    case SortKind::Datatype: break;
  }
  const std::string& name = sort->constructors[value.constructor()].name;
  if (value.fields().empty()) return name;
  return name + "(" + join(value.fields(), ", ", [](const Value& field) { return to_string(field); }) + ")";
}

Term to_term(const Value& value, const std::function<Term(const Value&)>& name_element) {
  const Sort sort = value.sort();
  if (sort->kind == SortKind::Uninterpreted) return name_element ? name_element(value) : Term();
  if (sort->kind == SortKind::String) return sort->store->string(value.text());
  if (sort->kind != SortKind::Array && sort->kind != SortKind::Datatype) {
    return sort->store->intern({.sort = sort, .number = value.number()});
  }
  Terms parts;
  for (const Value& field : value.fields()) parts.push_back(to_term(field, name_element));
  for (const auto& [key, element] : value.entries()) {
    parts.insert(parts.end(), {to_term(key, name_element), to_term(element, name_element)});
  }
  if (std::ranges::any_of(parts, &Term::is_null)) return {};
  if (sort->kind == SortKind::Datatype) return construct(sort, value.constructor(), parts);
  Term array = const_array(sort, parts.front());
  for (std::size_t i = 1; i < parts.size(); i += 2) array = store_at(array, parts[i], parts[i + 1]);
  return array;
}

}  // namespace proust::smt
