#include "synth/emit/wrapper/wrapper.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/emit/wrapper/observers.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view skeleton_template =
    R"header(// A transactional wrapper for the model "{model}". proust-synth wrote this as a starting point: fill in each
// TODO, then test it against the model with `proust-synth --emit test`.
//
// A look reads the object, in one atomic observation, and changes nothing. It says what the call will return.
// It must not refuse a call that the model allows: a limit or an error that your class has belongs in the model.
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
// What a table may ask of a look. A look sets only what its method's rows use; if another table asks for more,
// the call throws proust::UsageError, and so does the test.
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

class SkeletonWriter {
 public:
  SkeletonWriter(const verify::Model& model, const std::vector<bool>& pure,
                 const std::optional<std::vector<Row>>& rows)
      : model_(model), pure_(pure), rows_(rows), cpp_(model), types_(cpp_.types()) {}

  std::string write(const std::string& table) {
    const auto line = [](const CppTypes::Definition& type) {
      return type.text + (type.remark.empty() ? "" : "  // " + type.remark) + "\n";
    };
    const std::string types = join(types_.definitions(), "", line) + join(cpp_.result_structs(), "", line);
    std::string edits;
    std::string methods;
    bool invertible = true;
    const std::string observers = observers_of_skeleton(model_, cpp_);
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      methods += member_function(m);
      if (pure_[m]) continue;
      edits += edit_struct(m);
      invertible = invertible && !model_.methods[m].inverse.is_null();
    }
    return fmt::format(
        skeleton_template, fmt::arg("model", cpp_comment(model_.name)), fmt::arg("table", table),
        fmt::arg("includes", standard_includes(types + observers + methods,
                                               {"cstdint", "proust/proust.hpp", "proust/wrap/observed.hpp",
                                                "stdexcept", "string", "string_view", "tuple", "utility"})),
        fmt::arg("space", cpp_.space()), fmt::arg("strategy", invertible ? "Eager" : "Lazy"),
        fmt::arg("types", types.empty() ? "" : "\n" + types), fmt::arg("observers", observers),
        fmt::arg("result", cpp_.result_member()), fmt::arg("edits", edits), fmt::arg("methods", methods));
  }

 private:
  [[nodiscard]] std::string members(const Terms& terms, const std::vector<std::string>& names) const {
    std::string text;
    for (std::size_t i = 0; i < names.size(); ++i)
      text += fmt::format("  {} {};\n", types_.name(terms[i]->sort), names[i]);
    return text;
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

  // The observations and constants that the method's rows ask for. Nothing stands for all.
  [[nodiscard]] std::optional<smt::TermSet> asked_by_rows(std::size_t m) const try {
    if (!rows_) return std::nullopt;
    StateMembers members(model_);
    CppExpressions expressions(model_, m, members);
    for (const Row& row : *rows_) {
      if (row.method != m) continue;
      expressions.write_guard(row.guard);
      for (const Term end : {row.first, row.last}) expressions.write_location(end, row.guard);
    }
    return expressions.take_uses().asked;
  } catch (const NotComputable&) {  // Exporting the table tells why.
    return std::nullopt;
  }

  std::string look_body(std::size_t m) {
    const verify::Method& method = model_.methods[m];
    const WrapperInterface::Method& cpp = cpp_.method(m);
    std::string text = fmt::format("      Seen<{}> seen;\n", method.results.empty() ? "Nothing" : cpp.result);
    const std::optional<smt::TermSet> asked = asked_by_rows(m);
    const auto observe = [&](const std::string& member, const std::string& keys, Term term) {
      if (asked && !asked->contains(term)) return;
      text += fmt::format(
          "      seen.{}.set({}{}{});  // TODO(observer)\n", member, keys, keys.empty() ? "" : ", ",
          hole(types_.name(term->sort), fmt::format("{}({}) in {}", member, keys, method.name)));
    };
    const auto arg_name = [&](Term arg) {
      return cpp.args[static_cast<std::size_t>(std::ranges::find(method.args, arg) - method.args.begin())];
    };
    for (const Observation& observation : observations_of(model_, m))
      observe(cpp_.observer(observation.observer), join(observation.args, ", ", arg_name), observation.term);
    for (const Term declared : declarations_of(model_)) {
      if (declared->args.empty()) observe(cpp_.operation(declared), "", declared);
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
    if (returns)
      text +=
          "    // Only the model's result is isolated. "
          "Return nothing else that the look saw, and no more of it.\n";
    return text + fmt::format("    {}object_.template {}<{}>(tx, look{}{}){};\n  }}\n",
                              returns ? "return " : "", pure_[m] ? "read" : "update", cpp_string(method.name),
                              pure_[m] ? "" : ", edit",
                              join(cpp.args, "", [](const std::string& arg) { return ", " + arg; }),
                              returns ? "." + cpp_.result_member() : "");
  }

  const verify::Model& model_;
  const std::vector<bool>& pure_;
  const std::optional<std::vector<Row>>& rows_;
  WrapperInterface cpp_;
  const CppTypes& types_;
};

}  // namespace

std::string wrapper_skeleton(const verify::CheckedModel& model, const std::vector<bool>& pure,
                             const std::string& table, const std::optional<std::vector<Row>>& rows) {
  return SkeletonWriter(model, pure, rows).write(table);
}

}  // namespace proust::synth
