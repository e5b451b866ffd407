// The two classes that a user of a ModelCode sees: the sequential one, and the transactional one.
#include <fmt/format.h>

#include <algorithm>

#include "synth/emit/object/state_writer.hpp"
#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view sequential_template = R"(
// The model as a plain class, for one thread at a time.
class {name} {{
 public:
{creation}  bool operator==(const {name}&) const = default;

{methods}
 private:
{state_of}  {model}<{op}::Plain> {member};
}};
)";

constexpr std::string_view object_template = R"(class {name} {{
 public:
{aliases}{creation}{methods}
  // The locations that have caused aborts, in order, with their counts.
  [[nodiscard]] auto aborts_by_location() const {{ return {engine}.aborts_by_location(); }}

 private:
{state_of}  {model}<proust::generated::Concurrent> {member};
  proust::generated::Engine<{locations}> {engine};
}};
)";

constexpr std::string_view call_template = R"(
  {result} {name}(proust::Txn& tx{parameters}){constness} {{
    return {engine}.call<proust::generated::Traits{{{traits}}}>(
        tx, [this{captures}](proust::generated::View& view_) {{ return {member}.{inner}(view_{arguments}); }});
  }}
)";

constexpr std::string_view state_of_template =
    R"(  friend {prefix}State_ state_of_(proust::Txn& tx, const {name}& self_) {{
    return self_.{engine}.read_all(tx, [&self_](proust::generated::View& view_) {{ return self_.{member}.save_(view_); }});
  }}

)";

std::string without_comma(const std::string& list) { return list.empty() ? list : list.substr(2); }

}  // namespace

std::string ModelCode::method_name(std::size_t method) const {
  const std::string& own = model_.methods[method].name;
  const bool usable = obstacle_to_name(own).empty() && !has_member(own) && own != model_struct_;
  return usable ? own : cpp_.method(method).name;
}

// Programs that were written for earlier releases, and generated tests, use the name that a wrapper has.
std::vector<std::string> ModelCode::names_of(std::size_t method, const std::string& class_name) const {
  const std::string own = method_name(method);
  if (own == cpp_.method(method).name || own == class_name) return {cpp_.method(method).name};
  return {own, cpp_.method(method).name};
}

std::set<std::string> ModelCode::likely_macros() const {
  std::set<std::string> names;
  for (std::size_t m = 0; m < model_.methods.size(); ++m) {
    if (method_name(m) != cpp_.method(m).name && may_be_macro(method_name(m))) names.insert(method_name(m));
  }
  return names;
}

// For a member that must give way to a method.
std::string ModelCode::free_name(std::string name) const {
  while (model_.find_method(name)) name.insert(0, "own_");
  return name;
}

std::string ModelCode::creation(const std::string& class_name, const std::string& prefix) const {
  const Signature given = signature(program_.constants());
  const std::string member = free_name("model_");
  std::string text = given.parameters.empty() ? fmt::format("  {}() = default;\n", class_name)
                                              : fmt::format("  explicit {}({}) : {}({}) {{}}\n", class_name,
                                                            without_comma(given.parameters), member,
                                                            without_comma(given.arguments));
  if (types_ != Types::own) return text;
  if (class_name != "State" && !model_.find_method("State"))
    text.insert(0, fmt::format("  using State = {}State_;\n\n", prefix));
  return text + fmt::format(
                    "  // Throws std::invalid_argument if the state breaks the invariant.\n"
                    "  explicit {0}(const {1}State_& state_) : {2}({3}) {{ {2}.restore_(state_); }}\n",
                    class_name, prefix, member, without_comma(StateWriter(*this).constants()));
}

std::string ModelCode::sequential_class() const {
  const std::string member = free_name("model_");
  std::string methods;
  for (std::size_t m = 0; m < model_.methods.size(); ++m) {
    const WrapperInterface::Method& inner = cpp_.method(m);
    const Signature own = signature(model_.methods[m].args);
    for (const std::string& name :
         types_ == Types::own ? names_of(m, sequential_) : std::vector{inner.name}) {
      methods +=
          fmt::format("  {} {}({}){} {{ return {}.{}({}::in_place{}); }}\n", inner.result, name,
                      without_comma(own.parameters), constness(m), member, inner.name, op(), own.arguments);
    }
  }
  const std::string state_of =
      fmt::format("  friend State_ state_of_(const {}& self_) {{ return self_.{}.save_({}::in_place); }}\n\n",
                  sequential_, member, op());
  return fmt::format(sequential_template, fmt::arg("name", sequential_),
                     fmt::arg("creation", creation(sequential_, {})), fmt::arg("methods", methods),
                     fmt::arg("model", model_struct_), fmt::arg("op", op()), fmt::arg("member", member),
                     fmt::arg("state_of", types_ == Types::own ? state_of : ""));
}

std::string ModelCode::object_class(const std::string& name, const std::string& space) const {
  const std::string prefix = space.empty() ? "" : "proust::objects::" + space + "::";
  const std::string member = free_name("model_");
  const std::string engine = free_name("engine_");
  std::string aliases;
  if (!space.empty()) {
    for (const CppTypes::Definition& type : type_definitions())
      aliases += fmt::format("  using {0} = {1}{0};\n", type.name, prefix);
    aliases += fmt::format("  using {0} = {1}{0};\n", sequential_, prefix);
  }
  // A loop counts too, since it gives up once the transaction's earlier reads are out of date.
  const auto is_read = [this](Term term) {
    return term->quantified || std::ranges::count(program_.parts(), term->function, &StatePart::read) > 0;
  };
  std::string methods;
  for (std::size_t m = 0; m < model_.methods.size(); ++m) {
    const Signature own = signature(model_.methods[m].args, [&](Term arg) { return is_only_key(m, arg); });
    const std::vector<Row> rows = rows_of(m);
    Terms told = program_.routine(m).results;
    for (const Row& row : rows) told.insert(told.end(), {row.guard, row.first, row.last});
    const std::string traits =
        fmt::format(".rows = {}{}{}", rows.size(),
                    std::ranges::any_of(smt::subterms(told), is_read) ? "" : ", .blind = true",
                    table_->read_only_unless_modifying[m] ? "" : ", .always_updates = true");
    for (const std::string& method : names_of(m, name)) {
      methods +=
          fmt::format(call_template, fmt::arg("result", cpp_.method(m).result), fmt::arg("name", method),
                      fmt::arg("parameters", own.parameters), fmt::arg("constness", constness(m)),
                      fmt::arg("engine", engine), fmt::arg("traits", traits), fmt::arg("member", member),
                      fmt::arg("captures", own.captures), fmt::arg("arguments", own.captured),
                      fmt::arg("inner", cpp_.method(m).name));
    }
  }
  const std::string state_of =
      fmt::format(state_of_template, fmt::arg("prefix", prefix), fmt::arg("name", name),
                  fmt::arg("engine", engine), fmt::arg("member", member));
  return fmt::format(object_template, fmt::arg("name", name), fmt::arg("aliases", aliases),
                     fmt::arg("creation", creation(name, prefix)), fmt::arg("methods", methods),
                     fmt::arg("state_of", types_ == Types::own ? state_of : ""), fmt::arg("member", member),
                     fmt::arg("engine", engine), fmt::arg("model", prefix + model_struct_),
                     fmt::arg("locations", table_->locations));
}

}  // namespace proust::synth
