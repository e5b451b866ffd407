#include "synth/emit/object/model_code.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/emit/object/method_writer.hpp"
#include "synth/emit/object/state_writer.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

// Identifiers never hands out a name such as `view_`, so those below cannot clash with the model's.
namespace proust::synth {
namespace {

constexpr std::string_view struct_template = R"(namespace {op} = proust::generated;
{types}{state}
// The state and the methods. A method reads and writes through a view, and tells it which rows of the table apply.
template <class Storage_>
struct {name} {{
{constructor}  bool operator==(const {name}&) const = default;
{methods}
{members}}};
)";

}  // namespace

ModelCode::ModelCode(Program& program, const ExportedTable* table, Types types)
    : program_(program),
      model_(program.model()),
      table_(table),
      rows_(table == nullptr ? std::vector<Row>() : program.lower(table->rows)),
      cpp_(model_, types == Types::own && program.wide_ints()),
      given_types_(types == Types::own ? 0 : cpp_.types().definitions().size()),
      types_(types) {
  Terms all = smt::concat(terms_of_methods(), {program.requirement(), model_.store->integer(0)});
  for (const StatePart& part : program.parts()) {
    all.push_back(part.first);
    for (const smt::Sort sort : part.read->domain) cpp_.add_type(sort);
  }
  if (types == Types::own) {
    for (const Outline& outline : program.outlines())
      all = smt::concat(smt::concat(all, {outline.place}), terms_of(outline));
    for (const Check& check : program.checks()) all.push_back(check.test);
  }
  for (const Term part : smt::subterms(all)) {
    if (part->sort->width <= 64) cpp_.add_type(part->sort);
  }
  names_.op = cpp_.claim("op");
  model_struct_ = cpp_.claim("Model");
  sequential_ = cpp_.claim("Sequential");
  for (const Term constant : program.constants())
    names_.constants.push_back(cpp_.claim(constant->function->name));
  for (const StatePart& part : program.parts()) names_.parts.push_back(cpp_.claim(part.name));
}

Terms ModelCode::terms_of_methods() const {
  Terms all;
  for (const Row& row : rows_) all.insert(all.end(), {row.guard, row.first, row.last});
  for (std::size_t m = 0; m < model_.methods.size(); ++m) {
    all = smt::concat(smt::concat(all, program_.routine(m).fits), program_.routine(m).results);
    for (const Assignment& write : program_.routine(m).assignments) all = smt::concat(all, terms_of(write));
  }
  return all;
}

std::vector<CppTypes::Definition> ModelCode::type_definitions() const {
  const std::vector<CppTypes::Definition>& all = cpp_.types().definitions();
  std::vector<CppTypes::Definition> own(all.begin() + static_cast<std::ptrdiff_t>(given_types_), all.end());
  if (types_ == Types::own) std::ranges::copy(cpp_.result_structs(), std::back_inserter(own));
  return own;
}

std::string ModelCode::includes() const {
  const std::string types = join(type_definitions(), "", [](const auto& type) { return type.text; });
  return standard_includes(types, {"cstdint", "map", "set", "stdexcept", "string", "tuple", "vector"});
}

bool ModelCode::has_member(const std::string& name) const {
  for (std::size_t m = 0; m < model_.methods.size(); ++m) {
    if (cpp_.method(m).name == name) return true;
  }
  return name == sequential_ || name == "State_" ||
         std::ranges::count(type_definitions(), name, &CppTypes::Definition::name) > 0;
}

std::vector<Row> ModelCode::rows_of(std::size_t method) const {
  std::vector<Row> rows = rows_;
  std::erase_if(rows, [method](const Row& row) { return row.method != method || row.guard.is_false(); });
  return rows;
}

bool ModelCode::is_only_key(std::size_t method, Term argument) const {
  if (cpp_.types().name(argument->sort) != "std::string") return false;
  const Routine& routine = program_.routine(method);
  Terms values = smt::concat(routine.fits, routine.results);
  Terms cells;
  for (const Row& row : rows_of(method)) values.insert(values.end(), {row.guard, row.first, row.last});
  for (const Assignment& write : routine.assignments) {
    values = smt::concat(values, write.loops.empty() ? Terms{write.guard, write.value} : terms_of(write));
    cells.push_back(write.cell);
  }
  const auto needs_a_string = [argument](Term term) {
    const bool takes_key = term.is(smt::Op::Apply) && !form_of(term) && term->args.size() == 1;
    return !takes_key && !term.is(smt::Op::Eq) && std::ranges::count(term->args, argument) > 0;
  };
  return std::ranges::count(values, argument) == 0 &&
         std::ranges::none_of(smt::subterms(smt::concat(values, cells)), needs_a_string);
}

BodyWriter ModelCode::body(const Terms& all) const {
  return {program_, cpp_.types(), cpp_.scope(), names_, all};
}

ModelCode::Signature ModelCode::signature(const Terms& parameters, const smt::TermTest& is_key) const {
  Identifiers names = cpp_.scope();
  Signature lists;
  for (const Term term : parameters) {
    const std::string name =
        names.claim(term.is(smt::Op::Apply) ? "given " + term->function->name : term->text);
    lists.parameters += fmt::format(", {} {}", cpp_.types().parameter(term->sort), name);
    lists.arguments += ", " + name;
    const std::string kept = is_key && is_key(term) ? names.claim(name + " key") : name;
    lists.captures += ", " + kept + (kept == name ? "" : " = proust::generated::KeyText(tx, " + name + ")");
    lists.captured += ", " + kept;
  }
  return lists;
}

std::string ModelCode::constness(std::size_t method) const {
  return program_.routine(method).assignments.empty() ? " const" : "";
}

std::string ModelCode::constructor() const {
  BodyWriter cpp = body({});
  std::vector<std::string> parameters;
  std::vector<std::string> values;
  for (std::size_t c = 0; c < names_.constants.size(); ++c) {
    const Term constant = program_.constants()[c];
    const std::string name = cpp.claim("given " + constant->function->name);
    parameters.push_back(cpp_.types().parameter(constant->sort) + " " + name);
    values.push_back(fmt::format("{}({})", names_.constants[c], name));
  }
  for (std::size_t p = 0; p < names_.parts.size(); ++p)
    values.push_back(fmt::format("{}({})", names_.parts[p], cpp.write_fitted(program_.parts()[p].first)));
  for (const std::string& check : cpp.width_checks(program_.constants())) cpp.add(check);
  if (const Term required = program_.requirement(); !required.is_true()) {
    if (required->quantified) cpp.add(fmt::format("const {}::InPlace view_{{}};", op()));
    cpp.add(fmt::format("if ({}) throw std::invalid_argument({});", cpp.write(!required),
                        cpp_string("proust: the model asserts " + excerpt(required))));
  }
  const std::string checks = cpp.text("    ");
  return fmt::format("  {}{}({}){}{} {{{}}}\n", parameters.empty() ? "" : "explicit ", model_struct_,
                     join(parameters, ", "), values.empty() ? "" : " : ", join(values, ", "),
                     checks.empty() ? "" : "\n" + checks + "  ");
}

std::string ModelCode::members() const {
  const CppTypes& types = cpp_.types();
  // Each index costs every write a little, so only the slices that methods go through get one.
  std::map<const smt::Function*, std::set<std::uint64_t>> indexes;
  for (const Term head : smt::subterms(terms_of_methods())) {
    if (form_of(head) == Form::stored && mask_of(head) != 0) indexes[head[0]->function].insert(mask_of(head));
  }
  std::set<const smt::Function*> written_in_loops;
  for (std::size_t m = 0; m < model_.methods.size(); ++m) {
    for (const Assignment& write : program_.routine(m).assignments) {
      if (!write.loops.empty()) written_in_loops.insert(write.cell->function);
    }
  }
  std::string text;
  for (std::size_t c = 0; c < names_.constants.size(); ++c)
    text += fmt::format("  {} {};\n", types.name(program_.constants()[c]->sort), names_.constants[c]);
  for (std::size_t p = 0; p < names_.parts.size(); ++p) {
    const smt::Function& read = *program_.parts()[p].read;
    const std::vector<Total>& totals = program_.totals();
    const auto total = std::ranges::find(totals, &read, [](const Total& own) { return own.cell->function; });
    if (total != totals.end()) {
      const auto& [least, most] = total->range;
      text += fmt::format("  {}::Total<Storage_, {}, {}, {}U> {};\n", op(), types.name(read.range),
                          least == -Integer::power_of_two(63) ? "INT64_MIN" : least.to_string(),
                          most.to_string(), names_.parts[p]);
      continue;
    }
    const std::string keys = join(read.domain, ", ", [&](smt::Sort sort) { return types.name(sort); });
    text += fmt::format(
        "  {}::{}<Storage_, {}{}{}> {};\n", op(),
        keys.empty()                       ? "Scalar"
        : written_in_loops.contains(&read) ? "ShrinkingArray"
                                           : "Array",
        keys.empty()              ? ""
        : read.domain.size() == 1 ? keys + ", "
                                  : "std::tuple<" + keys + ">, ",
        types.name(read.range),
        join(indexes[&read], "", [](std::uint64_t mask) { return fmt::format(", 0b{:b}", mask); }),
        names_.parts[p]);
  }
  return text;
}

std::string ModelCode::remarks() const {
  std::string text;
  for (const Check& check : program_.checks()) {
    if (check.whole) continue;
    text += fmt::format("// Checked in a State {}: {}\n",
                        check.test.is_true() ? "not at all" : "only at its entries",
                        cpp_comment(excerpt(check.wanted)));
  }
  return text;
}

std::string ModelCode::definitions() const {
  std::string methods;
  std::string creation;
  std::string state;
  std::size_t m = 0;
  try {
    for (; m < model_.methods.size(); ++m) methods += method_definition(*this, m);
    creation = constructor();
    if (types_ == Types::own) {
      state = StateWriter(*this).definition();
      methods += StateWriter(*this).members();
    }
  } catch (const NotComputable& error) {
    if (m == model_.methods.size())
      refuse_program(model_, place_of(model_, "initial"), "a new object", error.what());
    refuse_program(model_, model_.methods[m].at, "the method '" + model_.methods[m].name + "'", error.what());
  }
  const std::string types = join(type_definitions(), "", [](const auto& type) { return type.text + "\n"; });
  return fmt::format(struct_template, fmt::arg("op", op()),
                     fmt::arg("types", types.empty() ? "" : "\n" + types), fmt::arg("state", state),
                     fmt::arg("name", model_struct_), fmt::arg("constructor", creation),
                     fmt::arg("methods", methods), fmt::arg("members", members())) +
         sequential_class();
}

}  // namespace proust::synth
