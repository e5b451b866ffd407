#include "synth/emit/cpp/cpp.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "synth/space/defined_observers.hpp"
#include "synth/translate/cpp_expression.hpp"
#include "synth/translate/cpp_helpers.hpp"
#include "verifier/base/error.hpp"
#include "verifier/base/text.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view header_template =
    R"(// The conflict table of "{model_comment}" for M = {locations}, proved {guarantee}. Written by proust-synth; do not edit.
{remarks}// clang-format off
#ifndef {guard}
#define {guard}

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
{includes}#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

// NOLINTBEGIN
namespace proust::tables::{name}_detail {{

enum class Mode {{ rd, wr, up }};  // observes, observes and modifies, modifies
enum class Method {{ {methods} }};
template <Method> struct Tag {{}};

__extension__ using Int = __int128;  // No expression below can outgrow it.
struct Span {{ Int first, last; }};
template <Method m, Mode how, class Guard, class Location>
struct Row {{
  static constexpr Method method = m;
  static constexpr Mode mode = how;
  Guard guard;
  Location location;
}};
template <Method m, Mode how, class Guard, class Location>
constexpr Row<m, how, Guard, Location> row(Guard guard, Location location) {{ return {{guard, location}}; }}
inline constexpr auto always = [](const auto&...) {{ return true; }};
{helpers}{forwarders}
// What each method needs of the state object s. The tag is a constraint so that no other method's needs are tried.
{needs}
inline constexpr std::tuple rows{{
{rows}}};

}}  // namespace proust::tables::{name}_detail

namespace proust::tables {{

struct {name} {{
  static constexpr int format = 1;
  static constexpr std::string_view model = {model};
  static constexpr std::string_view model_hash = "{hash}";
  static constexpr std::string_view guarantee = "{guarantee}";
  static constexpr std::size_t locations = {locations};
  static constexpr const auto& rows = {name}_detail::rows;

  using Mode = {name}_detail::Mode;
  using Method = {name}_detail::Method;
  struct MethodInfo {{
    std::string_view name;
    std::size_t arity;
    bool reads_state;                 // The footprint depends on the state.
    bool read_only_unless_modifying;  // Proved: a call that modifies no location leaves the state alone.
  }};
  static constexpr std::array<MethodInfo, {method_count}> methods{{{{
{method_infos}  }}}};

  // Calls visit(Mode, std::size_t) for each location that each of the method's rows touches.
  // Once it is inlined, rows whose location is constant cost nothing.
  template <Method method, class State, class Visit, class... Args>
    requires requires(const State& s, const Args&... args) {{ needs({name}_detail::Tag<method>{{}}, s, args...); }}
  [[gnu::always_inline]] static constexpr void footprint(const State& s, Visit&& visit, const Args&... args) {{
    [[maybe_unused]] const auto apply = [&]<class Row>(const Row& row) __attribute__((always_inline)) {{
      if constexpr (Row::method == method) {{
        if (!row.guard(s, args...)) return;
        const auto at = row.location(s, args...);
        using Int = {name}_detail::Int;
        if constexpr (std::is_class_v<decltype(at)>) {{
          for (Int i = at.first < 0 ? 0 : at.first; i <= at.last && i < Int{{locations}}; ++i) {{
            visit(Row::mode, static_cast<std::size_t>(i));
          }}
        }} else if (Int{{at}} >= 0 && Int{{at}} < Int{{locations}}) {{
          visit(Row::mode, static_cast<std::size_t>(at));
        }}
      }}
    }};
    [&]<std::size_t... i>(std::index_sequence<i...>) __attribute__((always_inline)) {{
      (apply(std::get<i>(rows)), ...);
    }}(std::make_index_sequence<std::tuple_size_v<std::remove_cvref_t<decltype(rows)>>>());
  }}
}};

}}  // namespace proust::tables
// NOLINTEND

#endif
)";

Identifiers type_names() {
  return Identifiers({"format", "model", "model_hash", "guarantee", "locations", "rows", "Mode", "Method",
                      "MethodInfo", "methods", "footprint", "State", "Visit", "Args", "Row", "Int", "method",
                      "needs"});
}

// The pieces of the header that list methods and rows.
struct Listing {
  std::vector<std::string> enumerators;
  std::string needs;
  std::string rows;
  std::string infos;
  std::set<std::string> helpers;
  std::set<std::string> forwarders;
};

class MethodWriter {
 public:
  MethodWriter(const verify::Model& model, std::size_t method, StateMembers& members, Listing& listing)
      : model_(model), method_(method), members_(members), cpp_(model, method, members), listing_(listing) {}

  void write(const ExportedTable& table) {
    const verify::Method& method = model_.methods[method_];
    const std::string& enumerator = listing_.enumerators[method_];
    // Touching more locations only adds conflicts, so this can stand for any location.
    const std::string everywhere = fmt::format("Span{{0, {}}}", table.locations - 1);
    bool reads_state = false;
    for (const Row& row : table.rows) {
      if (row.method != method_) continue;
      const auto [guard, location] = lambdas_of(row, everywhere);
      const std::string head = fmt::format("  row<Method::{}, Mode::{}>(", enumerator, to_string(row.mode));
      const bool fits = head.size() + guard.size() + location.size() < 116;
      listing_.rows += fmt::format("{}{},{}{}),\n", head, guard, fits ? " " : "\n      ", location);
      for (const Term part : {row.guard, row.first, row.last})
        reads_state = reads_state || smt::mentions(part, smt::concat(model_.state, method.results));
    }
    const std::string parameters =
        join(cpp_.argument_names(), "", [](const std::string& name) { return ", const auto& " + name; });
    const std::string demands =
        calls_.empty() ? "" : fmt::format(" requires requires {{ {}; }}", join(calls_, "; "));
    listing_.needs += fmt::format("void needs(std::same_as<Tag<Method::{}>> auto, const auto& s{}){};\n",
                                  enumerator, parameters, demands);
    listing_.infos += fmt::format("    {{{}, {}, {}, {}}},\n", cpp_string(method.name), method.args.size(),
                                  reads_state, static_cast<bool>(table.read_only_unless_modifying[method_]));
  }

 private:
  using Uses = CppExpressions::Uses;

  // A table may be synthesized again under a wrapper that an earlier release wrote, and then ask for what no
  // table of that release did. Such a row touches more: its guard holds, or its location is `everywhere`.
  std::pair<std::string, std::string> lambdas_of(const Row& row, const std::string& everywhere) {
    const std::string test = row.guard.is_true() ? "" : cpp_.write_guard(row.guard);
    const Uses tested = cpp_.take_uses();
    const auto is_constant = [](Term asked) { return asked.is(smt::Op::Apply) && asked->args.empty(); };
    const bool may_skip_test =
        !lists_observers(model_) && (tested.builds_or_unwraps || asks_defined_observer(tested) ||
                                     std::ranges::any_of(tested.asked, is_constant));
    const std::string guard = test.empty()    ? "always"
                              : may_skip_test ? lambda(tested, test, "true", unless_set(tested, "true"))
                                              : lambda(tested, test);

    const std::string first = cpp_.write_location(row.first, row.guard);
    const std::string last = cpp_.write_location(row.last, row.guard);
    const std::string span = fmt::format("Span{{{}, {}}}", first, last);
    Uses placed = cpp_.take_uses();
    if (may_skip_test && placed.builds_or_unwraps) {  // Only the guard says that the field exists.
      placed.names.insert(tested.names.begin(), tested.names.end());
      for (const std::string& call : tested.calls) add_call(placed.calls, call);
      return {guard, lambda(placed, span, everywhere, unless_set(tested, everywhere))};
    }
    const bool optional = placed.builds_or_unwraps || asks_defined_observer(placed);
    return {guard, lambda(placed, row.first == row.last ? first : span, optional ? everywhere : "")};
  }

  // Without a list, the other observers are the components of the state, and they come first.
  [[nodiscard]] bool asks_defined_observer(const Uses& uses) const {
    return !lists_observers(model_) &&
           std::ranges::any_of(observations_of(model_, method_), [&](const Observation& observation) {
             return observation.observer >= model_.state.size() && uses.asked.contains(observation.term);
           });
  }

  // Code that returns `fallback` if an observer or a constant is a proust::Observed that the look has not
  // set.
  std::string unless_set(const Uses& uses, const std::string& fallback) {
    return join(uses.calls, "", [&](std::string call) {
      bool may_be_unset = call.ends_with("()");
      for (std::size_t i = 0; i < model_.observers.size(); ++i)
        may_be_unset = may_be_unset || call.starts_with("s." + members_.observer(i) + "(");
      if (!may_be_unset) return std::string();
      listing_.helpers.insert("unspied");
      call.insert(call.find('('), ".is_set").replace(0, 1, "unspied(s)");
      return fmt::format("if constexpr (requires {{ {0}; }}) {{ if (!{0}) return {1}; }} ", call, fallback);
    });
  }

  static void add_call(std::vector<std::string>& calls, const std::string& call) {
    if (std::ranges::count(calls, call) == 0) calls.push_back(call);
  }

  // Names only the parameters that it uses. Without a `fallback`, the method needs the members that it calls.
  std::string lambda(const Uses& uses, const std::string& expression, const std::string& fallback = {},
                     const std::string& checks = {}) {
    listing_.helpers.insert(uses.names.begin(), uses.names.end());
    listing_.forwarders.insert(uses.forwarders.begin(), uses.forwarders.end());
    std::vector<std::string> names = cpp_.argument_names();
    names.insert(names.begin(), "s");
    const auto parameter = [&uses](const std::string& name) {
      return uses.names.contains(name) ? "auto& " + name : "auto&";
    };
    std::string body = fmt::format("return {};", expression);
    if (fallback.empty()) {
      for (const std::string& call : uses.calls) add_call(calls_, call);
    } else {
      body = fmt::format("if constexpr (requires {{ {}; }}) {} else return {};", join(uses.calls, "; "),
                         checks.empty() ? body : fmt::format("{{ {}{} }}", checks, body), fallback);
    }
    return fmt::format("[]({}) {{ {} }}", join(names, ", ", parameter), body);
  }

  const verify::Model& model_;
  std::size_t method_;
  const StateMembers& members_;
  CppExpressions cpp_;
  Listing& listing_;
  std::vector<std::string> calls_;
};

}  // namespace

std::string table_type_name(const verify::Model& model, const std::string& requested) {
  if (requested.empty()) return type_names().claim(fmt::format("{}_{}", model.name, model.table.locations));
  expect_type_name(requested, "the table's C++ type", type_names().has(requested),
                   type_names().claim(requested));
  return requested;
}

std::string to_cpp(const verify::CheckedModel& checked, const ExportedTable& table, const std::string& name) {
  const verify::Model& model = checked;
  Listing listing;
  Identifiers enumerators;
  for (const verify::Method& method : model.methods)
    listing.enumerators.push_back(enumerators.claim(method.name));
  StateMembers members(model);
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    try {
      MethodWriter(model, m, members, listing).write(table);
    } catch (const NotComputable& error) {
      model.source->fail(model.methods[m].at,
                         fmt::format("a wrapper cannot compute this method's locations: {}", error.what()));
    }
  }
  // The same table may be included from two files, but two different ones of one name must not pass silently.
  const std::string content =
      digest(fmt::format("{}{}{}{}{}", model_hash(checked.as_written()), table.locations,
                         to_string(table.guarantee), listing.rows, listing.infos));
  const bool asks = !listing.forwarders.empty();
  return fmt::format(
      header_template, fmt::arg("includes", asks ? "#include <string>\n" : ""),
      fmt::arg("forwarders", asks ? "namespace ask {\n" + join(listing.forwarders, "") + "}\n" : ""),
      fmt::arg("name", name), fmt::arg("guard", fmt::format("PROUST_TABLE_{}_{}", content, name)),
      fmt::arg("model", cpp_string(model.name)), fmt::arg("model_comment", cpp_comment(model.name)),
      fmt::arg("hash", model_hash(checked.as_written())), fmt::arg("guarantee", to_string(table.guarantee)),
      fmt::arg("locations", table.locations), fmt::arg("remarks", remarks_on(table)),
      fmt::arg("methods", join(listing.enumerators, ", ")), fmt::arg("method_count", model.methods.size()),
      fmt::arg("method_infos", listing.infos), fmt::arg("helpers", helper_definitions(listing.helpers)),
      fmt::arg("needs", listing.needs), fmt::arg("rows", listing.rows));
}

}  // namespace proust::synth
