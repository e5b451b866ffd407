#include "synth/emit/object/state_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view state_template = R"(
// The whole state. A map or a set lists the entries that differ from those of a new object.{layers}
struct State_ {{
{fields}  bool operator==(const State_&) const = default;
}};
)";

constexpr std::string_view members_template = R"(
  template <class View_>
  State_ save_([[maybe_unused]] View_& view_) const {{
    State_ state_;
{save}    return state_;
  }}

  // For a new object that no other thread can reach.
  void restore_([[maybe_unused]] const State_& state_) {{
    [[maybe_unused]] const {op}::InPlace view_{{}};
{restore}  }}
)";

}  // namespace

StateWriter::StateWriter(const ModelCode& code)
    : code_(code), program_(code.program()), types_(code.interface().types()) {
  std::set<std::string> taken{"State_"};
  for (const CppTypes::Definition& type : types_.definitions()) taken.insert(type.name);
  Identifiers names(taken);
  for (const Term constant : program_.constants())
    constants_.push_back(names.claim(constant->function->name));
  for (const Outline& outline : program_.outlines()) fields_.push_back(names.claim(outline.place->text));
}

std::string StateWriter::constants() const {
  return join(constants_, "", [](const std::string& name) { return ", state_." + name; });
}

std::string StateWriter::type_of(const Outline& outline) const {
  if (outline.key.is_null()) return types_.name(outline.place->sort);
  const std::string& key = types_.name(outline.key->sort);
  return outline.is_set ? "std::set<" + key + ">"
                        : fmt::format("std::map<{}, {}>", key, type_of(outline.inner.front()));
}

std::string StateWriter::definition() const {
  std::string fields;
  for (std::size_t c = 0; c < constants_.size(); ++c)
    fields += fmt::format("  {} {}{{}};\n", types_.name(program_.constants()[c]->sort), constants_[c]);
  for (std::size_t f = 0; f < fields_.size(); ++f)
    fields += fmt::format("  {} {}{{}};\n", type_of(program_.outlines()[f]), fields_[f]);
  return fmt::format(
      state_template, fmt::arg("fields", fields),
      fmt::arg("layers", program_.layer_count() == 0
                             ? ""
                             : "\n// Once an array has been filled, they differ from its `elsewhere`."));
}

// An entry of an array is saved if any cell within it is stored.
void StateWriter::list_keys(const Outline& outline, std::vector<const Outline*> around, KeySets& sets,
                            BodyWriter& cpp) const {
  if (!outline.key.is_null()) {
    const std::string outer =
        join(around, ", ", [this](const Outline* array) { return types_.name(array->key->sort); });
    sets[outline.place] = cpp.claim("keys");
    cpp.add(fmt::format("std::map<std::tuple<{}>, std::set<{}>> {};", outer, types_.name(outline.key->sort),
                        sets[outline.place]));
    around.push_back(&outline);
  }
  for (const Outline& inner : outline.inner) list_keys(inner, around, sets, cpp);
  for (const Outline::Listing& listing : outline.listings) {
    const auto round = [&](BodyWriter& body) {
      std::vector<std::string> outer;
      for (const Term key : listing.keys) {
        const std::string own = body.write_fitted(key);
        body.add(fmt::format("{}[{{{}}}].insert({});", sets.at(around[outer.size()]->place),
                             join(outer, ", "), own));
        outer.push_back(own);
      }
      return std::string("false");
    };
    cpp.add(cpp.loop(listing.head, listing.keys, round) + ";");
  }
}

void StateWriter::save(const Outline& outline, const std::string& target, const KeySets& sets,
                       BodyWriter& cpp) const {
  if (!outline.value.is_null()) {
    return cpp.add_block({}, {outline.value}, [&](BodyWriter& body) {
      body.share({outline.value});
      body.add(fmt::format("{} = {};", target, body.write_fitted(outline.value)));
    });
  }
  if (!outline.key.is_null()) {
    const std::string keys =
        fmt::format("{}[{{{}}}]", sets.at(outline.place),
                    join(keys_of(outline.place), ", ", [&](Term key) { return cpp.write(key); }));
    if (outline.is_set) return cpp.add(fmt::format("{} = std::move({});", target, keys));
    const std::string key = cpp.claim("key");
    return cpp.add_block(fmt::format("for (const auto& {} : {})", key, keys), {}, [&](BodyWriter& body) {
      const std::string entry = body.claim("entry");
      body.spell(outline.key, key);
      body.add(fmt::format("auto& {0} = {1}.try_emplace({1}.end(), {2})->second;", entry, target, key));
      save(outline.inner.front(), entry, sets, body);
    });
  }
  const smt::Sort sort = outline.place->sort;
  auto inner = outline.inner.begin();
  for (std::size_t c = 0; c < sort->constructors.size(); ++c) {
    const std::vector<smt::Field>& fields = sort->constructors[c].fields;
    const std::string zeros =
        join(fields, ", ", [this](const smt::Field& own) { return types_.name(own.sort) + "{}"; });
    // The first constructor stands unless a later one is found.
    cpp.add_block(c == 0 ? "" : "if (" + cpp.write((inner++)->value) + ")", {}, [&](BodyWriter& body) {
      body.add(fmt::format("{} = {};", target, types_.construct(sort, c, zeros).value()));
      for (std::size_t f = 0; f < fields.size(); ++f)
        save(*inner++, types_.field(sort, c, f, target).value(), sets, body);
    });
  }
}

void StateWriter::restore(const Outline& outline, const std::string& source, BodyWriter& cpp) const {
  if (!outline.value.is_null()) {
    return cpp.add_block({}, {}, [&](BodyWriter& body) {
      if (!outline.given.is_null()) {
        body.add(
            fmt::format("[[maybe_unused]] const auto& {} = {};", body.bind(outline.given, "value"), source));
        for (const std::string& check : body.width_checks({outline.given})) body.add(check);
      }
      body.add_assignments(outline.stores);
    });
  }
  if (!outline.key.is_null()) {
    const std::string entry = cpp.claim("entry");
    return cpp.add_block(fmt::format("for (const auto& {} : {})", entry, source), {}, [&](BodyWriter& body) {
      body.spell(outline.key, outline.is_set ? entry : entry + ".first");
      for (const std::string& check : body.width_checks({outline.key})) body.add(check);
      restore(outline.inner.front(), entry + ".second", body);
    });
  }
  const smt::Sort sort = outline.place->sort;
  auto inner = outline.inner.begin();
  for (std::size_t c = 0; c < sort->constructors.size(); ++c) {
    const std::string test = types_.test(sort, c, source).value();
    if (c > 0) restore(*inner++, test, cpp);
    if (sort->constructors[c].fields.empty()) continue;
    cpp.add_block("if (" + test + ")", {}, [&](BodyWriter& body) {
      for (std::size_t f = 0; f < sort->constructors[c].fields.size(); ++f)
        restore(*inner++, types_.field(sort, c, f, source).value(), body);
    });
  }
}

std::string StateWriter::members() const {
  const std::vector<Outline>& outlines = program_.outlines();
  BodyWriter saving = code_.body({});
  for (std::size_t c = 0; c < constants_.size(); ++c)
    saving.add(fmt::format("state_.{} = {};", constants_[c], saving.write(program_.constants()[c])));
  for (std::size_t f = 0; f < outlines.size(); ++f) {
    KeySets sets;
    list_keys(outlines[f], {}, sets, saving);
    save(outlines[f], "state_." + fields_[f], sets, saving);
  }
  BodyWriter restoring = code_.body({});
  for (std::size_t i = 0; i < outlines.size(); ++i) {
    const std::size_t f = (i + outlines.size() - program_.layer_count()) % outlines.size();
    restore(outlines[f], "state_." + fields_[f], restoring);
  }
  for (const Check& check : program_.checks()) {
    if (check.test.is_true()) continue;
    restoring.add_block({}, {check.test}, [&](BodyWriter& body) {
      body.share({check.test});
      body.add(fmt::format("if ({}) throw std::invalid_argument({});", body.write(!check.test),
                           cpp_string("proust: the state breaks the invariant " + excerpt(check.wanted))));
    });
  }
  return fmt::format(members_template, fmt::arg("op", code_.op()), fmt::arg("save", saving.text("    ")),
                     fmt::arg("restore", restoring.text("    ")));
}

}  // namespace proust::synth
