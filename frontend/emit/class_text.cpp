#include <fmt/format.h>

#include "frontend/emit/driver.hpp"
#include "frontend/emit/programs.hpp"
#include "frontend/emit/state.hpp"
#include "verifier/base/text.hpp"

namespace proust::frontend {
namespace {

constexpr std::string_view class_template = R"(#include <proust/classes/driver.hpp>

// NOLINTBEGIN
namespace {space} {{

{mirrors}}}  // namespace {space}

namespace proust::objects {{

// {source} in transactions. Each method is one or more of the proved steps above. One that throws changes nothing.
class {name} {{
  using Object_ = @object@;
  using Number_ = {number};

 public:
  using State = {state};
{aliases}
{constructors}  explicit {name}(const State& state_) : object_(packed_(state_)) {{}}
{methods}
  friend State state_of_(proust::Txn& tx, const {name}& self_) {{ return unpacked_(proust::state_of(tx, self_.object_)); }}

 private:
{creators}  static Object_::State packed_(const State& state_) {{
    Object_::State model_{{}};
{pack}    return model_;
  }}

  static State unpacked_(const Object_::State& model_) {{
    State state_{{}};
{unpack}    return state_;
  }}

  mutable Object_ object_;
}};

}}  // namespace proust::objects
// NOLINTEND
)";

void expect_free(const std::string& name, const std::string& own, const Where& where) {
  if (name == own ||
      is_among(name, {"State", "Object_", "Number_", "object_", "packed_", "unpacked_", "create_", "rt_"}))
    throw Refusal(where,
                  fmt::format("the generated class needs the name '{}' for itself; rename this", name));
}

std::string argument_list(const Function& function) {
  std::string list;
  for (std::size_t i = 0; i < function.parameters.size(); ++i) {
    const std::string name = Lowering::argument(function, i);
    list += ", " + (function.parameters[i].variable->expiring ? "std::move(" + name + ")" : name);
  }
  return list;
}

std::string method_text(Plan& plan, const Driver& driver) {
  const Function& function = *driver.function;
  const std::string& result = function.result->spelling;
  const std::string body =
      driver.may_fail_midway
          ? fmt::format("    return proust::atomically(tx, [&](proust::Txn&) -> {} {{\n{}    }});\n", result,
                        driver_text(plan, driver, 6))
          : driver_text(plan, driver, 4);
  return fmt::format("\n  {}{} {}({}){} {{\n{}  }}\n", function.has_object ? "" : "static ", result,
                     function.name, parameter_list(plan, function, "[[maybe_unused]] proust::Txn& tx", true),
                     function.is_const ? " const" : "", body);
}

}  // namespace

std::string class_space(const std::string& name) {
  return "proust::objects::" + Names().claim(name + "_values");
}

std::string class_text(Plan& plan, const std::string& name) {
  const Class& source = plan.source;
  std::string aliases;
  for (const std::string& type : source.public_types) {
    if (type == "State") continue;  // It is still the source class's.
    expect_free(type, name, source.type->where);
    aliases += fmt::format("  using {0} = {1}::{0};\n", type, source.type->spelling);
  }
  for (const std::string& constant : source.public_constants) {
    expect_free(constant, name, source.type->where);
    aliases += fmt::format("  static constexpr auto {0} = {1}::{0};\n", constant, source.type->spelling);
  }
  std::string constructors;
  std::string creators;
  for (const Function* each : source.constructors) {
    const std::string body = driver_text(plan, plan.plain(*each, Target::plain), 4);
    creators += fmt::format("  static void create_({}) {{\n{}  }}\n\n",
                            parameter_list(plan, *each, "[[maybe_unused]] State& state_", false), body);
    constructors += fmt::format(
        "  {0}{1}({2})\n      : {1}([&] {{ State state_{{}}; create_(state_{3}); return state_; }}()) {{}}\n",
        each->is_explicit ? "explicit " : "", name, parameter_list(plan, *each, "", true),
        argument_list(*each));
  }
  std::string methods;
  for (const Driver& driver : plan.methods) {
    expect_free(driver.function->name, name, driver.function->where);
    methods += method_text(plan, driver);
  }
  const std::string state = plan.mirrors.spelling(*source.type);
  const std::string unpack = indented(state_from_model(plan), 4);
  return fmt::format(class_template, fmt::arg("space", class_space(name)), fmt::arg("name", name),
                     fmt::arg("mirrors", plan.mirrors.definitions()),
                     fmt::arg("source", source.type->spelling),
                     fmt::arg("number", plan.wide ? "rt_::Int" : "std::int64_t"), fmt::arg("state", state),
                     fmt::arg("aliases", aliases), fmt::arg("constructors", constructors),
                     fmt::arg("methods", methods), fmt::arg("creators", creators),
                     fmt::arg("pack", indented(state_to_model(plan), 4)), fmt::arg("unpack", unpack));
}

}  // namespace proust::frontend
