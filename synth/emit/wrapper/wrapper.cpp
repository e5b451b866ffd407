#include "synth/emit/wrapper/wrapper.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "synth/emit/translate/hashes.hpp"
#include "synth/emit/wrapper/interface.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/term/build.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view skeleton_template =
    R"header(// A transactional wrapper for the model "{model}". proust-synth wrote this as a starting point: fill in each
// TODO, then test it against the model with `proust-synth --emit test`.
//
// A look reads the object, in one atomic observation, and changes nothing. It says what the call will return.
// An edit is the call's effect. Calls that commute with it may run between the look, the edit and its inverse.
#pragma once

{includes}
#include "{table}.hpp"

namespace {space} {{

template <class T = void>
[[noreturn]] T todo(const char* what) {{
  throw std::logic_error(std::string("not written yet: ") + what);
}}

// TODO(class): replace this with `using Base = YourClass;`. It must be thread-safe.
struct Base {{
  Base() = default;
  explicit Base(const auto&...) {{}}
  [[nodiscard]] Base snapshot() const {{ return todo<Base>("snapshot()"); }}
}};

using Table = proust::tables::{table};
// The first is the default, and the test runs all. Eager needs the inverses, and Lazy an atomic snapshot().
using Strategies = std::tuple<proust::{strategy}>;
{types}
// What a table may ask of a look. A look need not set what its method's rows do not use.
struct Observers {{
{observers}}};

struct Nothing {{}};

template <class Result>
struct Seen : Observers {{
  Result {result}{{}};
}};
{edits}
template <class Conflicts = Table, proust::LockPolicy Locking = proust::Optimistic,
          proust::UpdateStrategy Updates = std::tuple_element_t<0, Strategies>>
class Wrapper {{
 public:
  // The arguments are those of Base's constructor.
  template <class... Args>
  explicit Wrapper(Args&&... args) : object_(std::forward<Args>(args)...) {{}}
{methods}
 private:
  proust::Object<Conflicts, Base, Locking, Updates> object_;
}};

}}  // namespace {space}
)header";

constexpr std::string_view hash_template = R"(
  template <class T>
  static std::size_t {0}(const T& key) {{
    if constexpr (std::is_convertible_v<T, std::string_view>) {{
      return std::hash<std::string_view>{{}}(key);
    }} else if constexpr (requires {{ std::hash<T>{{}}(key); }}) {{
      return std::hash<T>{{}}(key);
    }} else {{
      return todo<std::size_t>("{0}, which must be equal for equal keys");
    }}
  }}
)";

class SkeletonWriter {
 public:
  SkeletonWriter(const verify::Model& model, const std::vector<bool>& pure)
      : model_(model), pure_(pure), cpp_(model), types_(cpp_.types()) {}

  std::string write(const std::string& table) {
    std::string types = types_.definitions();
    std::string edits;
    std::string methods;
    bool invertible = true;
    const std::string observers = observer_members() + hash_members() + datatype_members();
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      types += result_struct(m);
      methods += member_function(m);
      if (pure_[m]) continue;
      edits += edit_struct(m);
      invertible = invertible && !model_.methods[m].inverse.is_null();
    }
    return fmt::format(skeleton_template, fmt::arg("model", cpp_comment(model_.name)),
                       fmt::arg("table", table), fmt::arg("includes", includes(types + observers + methods)),
                       fmt::arg("space", cpp_.space()), fmt::arg("strategy", invertible ? "Eager" : "Lazy"),
                       fmt::arg("types", types.empty() ? "" : "\n" + types), fmt::arg("observers", observers),
                       fmt::arg("result", cpp_.result_member()), fmt::arg("edits", edits),
                       fmt::arg("methods", methods));
  }

 private:
  static std::string includes(const std::string& code) {
    std::set<std::string> headers{"cstdint",
                                  "proust/proust.hpp",
                                  "proust/wrap/observed.hpp",
                                  "stdexcept",
                                  "string",
                                  "string_view",
                                  "tuple",
                                  "utility"};
    for (const std::string header : {"map", "optional", "set", "variant", "vector"}) {
      if (code.find("std::" + header + "<") != std::string::npos) headers.insert(header);
    }
    return join(headers, "", [](const std::string& header) { return "#include <" + header + ">\n"; });
  }

  static std::string hole(const std::string& type, const std::string& what) {
    return fmt::format("todo{}({})", type == "void" ? "" : "<" + type + ">", cpp_string(what));
  }

  [[nodiscard]] std::string type_list(const Terms& terms) const {
    return join(terms, ", ", [this](Term term) { return types_.name(term->sort); });
  }

  std::string observer_members() {
    std::vector<std::ptrdiff_t> room(model_.observers.size(), 1);
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      const std::vector<Observation> observations = observations_of(model_, m);
      for (std::size_t i = 0; i < room.size(); ++i)
        room[i] = std::max(room[i], std::ranges::count(observations, i, &Observation::observer));
    }
    std::string text;
    for (std::size_t i = 0; i < room.size(); ++i) {
      const verify::Observer& observer = model_.observers[i];
      text += fmt::format("  proust::Observed<{}({}){}> {};\n", types_.name(observer.body->sort),
                          type_list(observer.parameters), room[i] > 1 ? fmt::format(", {}", room[i]) : "",
                          cpp_.observer(i));
    }
    for (const Term declared : declarations_of(model_)) {
      const std::string& type = types_.name(declared->sort);
      if (declared->args.empty()) {
        text += fmt::format("  proust::Observed<{}()> {};\n", type, cpp_.operation(declared));
      } else if (std::ranges::count(model_.hashes, declared->function) == 0) {
        text += fmt::format(
            "  static {} {}({}) {{ return {}; }}  // TODO(function)\n", type, cpp_.operation(declared),
            join(declared->args, ", ", [this](Term arg) { return types_.parameter(arg->sort); }),
            hole(type, "the function " + declared->function->name));
      }
    }
    return text;
  }

  // The declared hashes, and one for each other sort of key, under the names that the synthesizer gives them.
  std::string hash_members() {
    std::vector<std::string> names;
    std::set<smt::Sort> unhashed;
    for (const verify::Method& method : model_.methods) {
      for (const Term arg : method.args) unhashed.insert(arg->sort);
    }
    for (const verify::Observer& observer : model_.observers) unhashed.insert(observer.body->sort);
    for (const smt::Sort sort : types_.datatypes()) {
      for (const smt::Constructor& constructor : sort->constructors) {
        for (const smt::Field& field : constructor.fields) unhashed.insert(field.sort);
      }
    }
    for (const Term declared : declarations_of(model_)) unhashed.insert(declared->sort);
    for (const Term component : model_.state) {
      for (smt::Sort sort = component->sort; sort->kind == smt::SortKind::Array; sort = sort->element)
        unhashed.insert(sort->index);
    }
    std::erase_if(unhashed, [](smt::Sort sort) {
      return sort->kind == smt::SortKind::Int || sort->kind == smt::SortKind::Bool;
    });
    for (const Term declared : declarations_of(model_)) {
      if (std::ranges::count(model_.hashes, declared->function) == 0) continue;
      names.push_back(cpp_.operation(declared));
      unhashed.erase(declared[0]->sort);
    }
    for (const std::string& name : new_hash_names(model_, unhashed.size()))
      names.push_back(
          cpp_.operation(smt::call(model_.store->declare_function(name, {}, model_.store->int_sort()), {})));
    if (names.empty()) return {};
    std::string text = fmt::format(hash_template, names.front());
    for (const std::string& name : std::span(names).subspan(1))
      text += fmt::format("  static std::size_t {}(const auto& key) {{ return {}(key); }}\n", name,
                          names.front());
    return text;
  }

  std::string constructor_member(smt::Sort sort, std::size_t constructor) {
    Terms fields;
    for (const smt::Field& field : sort->constructors[constructor].fields)
      fields.push_back(
          model_.store->variable(fmt::format("field_{}_", fields.size()), field.sort, "wrapper"));
    const std::optional<std::string> body =
        types_.construct(sort, constructor, join(fields, ", ", [](Term field) { return field->text; }));
    if (!body || (fields.empty() && !sort->parameters.empty())) return {};
    return fmt::format(
        "  static {} {}({}) {{ return {}; }}\n", types_.name(sort),
        cpp_.operation(smt::construct(sort, constructor, fields)),
        join(fields, ", ", [this](Term field) { return types_.parameter(field->sort) + " " + field->text; }),
        *body);
  }

  std::string datatype_members() {
    std::string text;
    for (const smt::Sort sort : types_.datatypes()) {
      const Term value = model_.store->variable("value", sort, "wrapper");
      const auto add = [&](Term operation, const std::optional<std::string>& body) {
        const std::string& name = cpp_.operation(operation);
        const std::string type = body ? "auto" : operation.is(smt::SortKind::Bool) ? "bool" : "std::int64_t";
        text += fmt::format("  static {} {}({}{}) {{ return {}; }}\n", type, name, types_.parameter(sort),
                            body ? " seen" : "", body.value_or(hole(type, name)));
      };
      for (std::size_t c = 0; c < sort->constructors.size(); ++c) {
        if (sort->constructors.size() > 1) add(smt::is_constructor(value, c), types_.test(sort, c, "seen"));
        for (std::size_t f = 0; f < sort->constructors[c].fields.size(); ++f)
          add(smt::field(value, c, f), types_.field(sort, c, f, "seen"));
        text += constructor_member(sort, c);
      }
    }
    return text.empty() ? "" : "\n" + text;
  }

  [[nodiscard]] std::string members(const Terms& terms, const std::vector<std::string>& names) const {
    std::string text;
    for (std::size_t i = 0; i < names.size(); ++i)
      text += fmt::format("  {} {};\n", types_.name(terms[i]->sort), names[i]);
    return text;
  }

  [[nodiscard]] std::string result_struct(std::size_t m) const {
    const WrapperInterface::Method& cpp = cpp_.method(m);
    if (cpp.result_fields.empty()) return {};
    return fmt::format("struct {} {{\n{}}};\n", cpp.result,
                       members(model_.methods[m].results, cpp.result_fields));
  }

  // It gets the arguments and the result, which is all that an edit may depend on.
  [[nodiscard]] std::string edit_struct(std::size_t m) const {
    const verify::Method& method = model_.methods[m];
    const WrapperInterface::Method& cpp = cpp_.method(m);
    std::string text = fmt::format(
        "\nstruct {} {{\n  void apply([[maybe_unused]] auto& base) const {{ {}; }}  // TODO(effect)\n",
        cpp.edit, hole("void", "the effect of " + method.name));
    text += method.inverse.is_null()
                ? fmt::format(
                      "  // TODO(inverse), for Eager only: have `{}.undo` verified in the model, and add "
                      "undo(Base&).\n",
                      cpp_comment(method.name))
                : fmt::format("  void undo([[maybe_unused]] Base& base) const {{ {}; }}  // TODO(inverse)\n",
                              hole("void", method.name + ".undo"));
    const std::string data = members(method.args, cpp.args) +
                             (method.results.empty() ? "" : fmt::format("  {} result;\n", cpp.result));
    return text + (data.empty() ? "" : "\n") + data + "};\n";
  }

  std::string look_body(std::size_t m) {
    const verify::Method& method = model_.methods[m];
    const WrapperInterface::Method& cpp = cpp_.method(m);
    std::string text = fmt::format("      Seen<{}> seen;\n", method.results.empty() ? "Nothing" : cpp.result);
    const auto observe = [&](const std::string& member, const std::string& keys, smt::Sort sort) {
      text += fmt::format("      seen.{}.set({}{}{});  // TODO(observer)\n", member, keys,
                          keys.empty() ? "" : ", ",
                          hole(types_.name(sort), fmt::format("{}({}) in {}", member, keys, method.name)));
    };
    const auto arg_name = [&](Term arg) {
      return cpp.args[static_cast<std::size_t>(std::ranges::find(method.args, arg) - method.args.begin())];
    };
    for (const Observation& observation : observations_of(model_, m))
      observe(cpp_.observer(observation.observer), join(observation.args, ", ", arg_name),
              observation.term->sort);
    for (const Term declared : declarations_of(model_)) {
      if (declared->args.empty()) observe(cpp_.operation(declared), "", declared->sort);
    }
    if (!method.results.empty()) {
      const std::string names = join(method.results, ", ", [](Term result) { return result->text; });
      text += fmt::format("      seen.{} = {};  // TODO(result)\n", cpp_.result_member(),
                          hole(cpp.result, fmt::format("{} of {}", names, method.name)));
    }
    return text;
  }

  std::string member_function(std::size_t m) {
    const verify::Method& method = model_.methods[m];
    const WrapperInterface::Method& cpp = cpp_.method(m);
    const bool returns = !method.results.empty();
    std::string parameters;
    for (std::size_t i = 0; i < cpp.args.size(); ++i)
      parameters += fmt::format(", {} {}", types_.parameter(method.args[i]->sort), cpp.args[i]);
    std::vector<std::string> edit_data = cpp.args;
    if (returns) edit_data.push_back("seen." + cpp_.result_member());
    std::string text = fmt::format(
        "\n  {} {}(proust::Txn& tx{}){} {{\n    const auto look = [&]([[maybe_unused]] const auto& base) "
        "{{\n{}"
        "      return seen;\n    }};\n",
        cpp.result, cpp.name, parameters, pure_[m] ? " const" : "", look_body(m));
    if (!pure_[m]) {
      text += fmt::format("    const auto edit = [&](const auto&{}) {{ return {}{{{}}}; }};\n",
                          returns ? " seen" : "", cpp.edit, join(edit_data, ", "));
    }
    return text + fmt::format("    {}object_.template {}<{}>(tx, look{}{}){};\n  }}\n",
                              returns ? "return " : "", pure_[m] ? "read" : "update", cpp_string(method.name),
                              pure_[m] ? "" : ", edit",
                              join(cpp.args, "", [](const std::string& arg) { return ", " + arg; }),
                              returns ? "." + cpp_.result_member() : "");
  }

  const verify::Model& model_;
  const std::vector<bool>& pure_;
  WrapperInterface cpp_;
  const CppTypes& types_;
};

}  // namespace

std::string wrapper_skeleton(const verify::Model& model, const std::vector<bool>& pure,
                             const std::string& table) {
  return SkeletonWriter(model, pure).write(table);
}

}  // namespace proust::synth
