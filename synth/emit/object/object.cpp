#include "synth/emit/object/object.hpp"

#include <fmt/format.h>

#include "synth/emit/object/model_code.hpp"
#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view object_header_template =
    R"(// The model "{model}" as a transactional object. Written by proust-synth; do not edit.
// Its table, for M = {locations}, is proved transactional.
{remarks}// clang-format off
#pragma once

{includes}
#include <proust/generated/engine.hpp>

{hide_macros}// NOLINTBEGIN
namespace proust::objects::{space} {{

inline constexpr std::string_view model_hash_ = "{hash}";
{definitions}
}}  // namespace proust::objects::{space}

namespace proust::objects {{

// A value that does not fit its type throws std::overflow_error, from a call or from the commit.
{object}
}}  // namespace proust::objects
// NOLINTEND
{show_macros})";

}  // namespace

std::string object_name(Program& program, const std::string& requested) {
  const ModelCode code(program, nullptr, ModelCode::Types::own);
  std::ignore = code.definitions();  // A refusal should come before the search for a table.
  Identifiers names({"tx"});
  std::string usable;
  do {
    usable = names.claim(requested.empty() ? program.model().name : requested);
  } while (code.has_member(usable));
  if (requested.empty()) return usable;
  expect_type_name(requested, "the object's C++ class", requested == "tx" || code.has_member(requested),
                   usable);
  return requested;
}

std::string object_namespace(const std::string& name) {
  return name + (name.ends_with('_') ? "model" : "_model");
}

std::string object_header(Program& program, const ExportedTable& table, const std::string& name) {
  const ModelCode code(program, &table, ModelCode::Types::own);
  const std::string space = object_namespace(name);
  const auto for_macros = [&code](fmt::format_string<const std::string&> directives) {
    return join(code.likely_macros(), "",
                [&](const std::string& macro) { return fmt::format(directives, macro); });
  };
  return fmt::format(
      object_header_template, fmt::arg("model", cpp_comment(program.model().name)),
      fmt::arg("locations", table.locations), fmt::arg("remarks", remarks_on(table) + code.remarks()),
      fmt::arg("hash", model_hash(program.checked().as_written())),
      fmt::arg("hide_macros", for_macros("#pragma push_macro(\"{0}\")\n#undef {0}\n")),
      fmt::arg("show_macros", for_macros("#pragma pop_macro(\"{0}\")\n")),
      fmt::arg("includes", code.includes()), fmt::arg("space", space),
      fmt::arg("definitions", code.definitions()), fmt::arg("object", code.object_class(name, space)));
}

}  // namespace proust::synth
