#include "synth/emit/test/test_program.hpp"

#include <fmt/format.h>

#include "synth/emit/object/object.hpp"
#include "synth/emit/table/exported_table.hpp"
#include "synth/emit/test/calls.hpp"
#include "synth/emit/test/script.hpp"
#include "synth/emit/wrapper/interface.hpp"
#include "verifier/base/text.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view program_template =
    R"(// Tests a wrapper against the model "{model}". Written by proust-synth; do not edit.
// clang-format off
{header}
{includes}#include <proust/conformance/replay.hpp>
#include <proust/conformance/validation.hpp>

// NOLINTBEGIN
namespace {space}::conformance_test {{

static_assert(Table::model_hash == "{hash}", "proust: the wrapper's table was made from another model");

template <class State>
struct Spy : State {{
{spies}}};

{arguments}
template <class Updates>
struct Subject {{
  std::string operator()(proust::Txn& tx, const proust::conformance::Call& call) {{
    switch (call.method) {{
{cases}    }}
    return {{}};
  }}

  Wrapper<proust::conformance::Watched<Table, Spy>, proust::Optimistic, Updates> wrapper{{{constants}}};
}};

// Run, method, arguments, the call, its result, the observers before it, and what follows.
constexpr proust::conformance::Call script[] = {{
{script}}};

{threads}
}}  // namespace {space}::conformance_test

int main() {{
  namespace test = {space}::conformance_test;
  const int status = proust::conformance::check<test::Subject>({space}::Strategies{{}}, {start}, test::script);
  return status != 0 ? status : test::on_threads_({space}::Strategies{{}});
}}
// NOLINTEND
)";

constexpr std::string_view object_test_template =
    R"(// Tests a generated object against the model "{model}". Written by proust-synth; do not edit.
// clang-format off
{header}
#include <proust/conformance/object_test.hpp>

// NOLINTBEGIN
namespace proust::objects::{space}::conformance_test {{

static_assert(model_hash_ == "{hash}", "proust: the object was made from another model");

{arguments}
std::string make_call_(proust::objects::{name}& wrapper, proust::Txn& tx, const proust::conformance::Call& call) {{
  switch (call.method) {{
{cases}  }}
  return {{}};
}}

// Run, method, arguments, the call, its result, the observers before it, and what follows.
constexpr proust::conformance::Call script[] = {{
{script}}};
{calls}
int run_() {{
{uncalled}  return proust::conformance::test_object<Calls_, {sequential}>(make_call_, {start}, script, workload_{constants});
}}

}}  // namespace proust::objects::{space}::conformance_test

int main() {{ return proust::objects::{space}::conformance_test::run_(); }}
// NOLINTEND
)";

constexpr std::string_view threads_template = R"({definitions}{calls}
template <class... Updates_>
int on_threads_(std::tuple<Updates_...>) {{
  const proust::conformance::Validation<Calls_, {sequential}> validation_(workload_, {sequential}({constants}));
  const bool passed_[] = {{validation_.run(proust::conformance::name_of<Updates_>, [] {{
    return std::unique_ptr<Wrapper<Table, proust::Optimistic, Updates_>>(
        new Wrapper<Table, proust::Optimistic, Updates_>{{{constants}}});
  }})...}};
  return std::ranges::count(passed_, false) == 0 ? 0 : 1;
}}
)";

constexpr std::string_view no_threads_template = R"(int on_threads_(Strategies) {{
  std::cout << "not tested on threads: " << {} << '\n';
  return 0;
}}
)";

// The part of the test that judges histories against the model as a sequential class.
struct ThreadsPart {
  std::string includes;
  std::string code;
};

ThreadsPart threads_part(const verify::CheckedModel& model, const std::string& constants,
                         smt::Decider& decider, Deadline deadline) try {
  Program program(model, decider, deadline);
  const ModelCode code(program, nullptr, ModelCode::Types::of_wrapper);
  return {code.includes(),
          fmt::format(threads_template, fmt::arg("definitions", code.definitions()),
                      fmt::arg("calls", call_definitions(code, verify::default_workload(model))),
                      fmt::arg("sequential", code.sequential()), fmt::arg("constants", constants))};
} catch (const NoProgram& refusal) {
  return {{}, fmt::format(no_threads_template, cpp_string(refusal.reason))};
} catch (const smt::SolverFailure& failure) {
  return {{}, fmt::format(no_threads_template, cpp_string(failure.what()))};
}

[[noreturn]] void refuse_uncalled(const verify::Model& model, std::size_t method) {
  model.source->fail(model.methods[method].at,
                     "found no call of this method whose outcome C++ values can hold");
}

class ProgramWriter {
 public:
  ProgramWriter(const verify::CheckedModel& model, const WrapperInterface& cpp)
      : checked_(model),
        model_(model),
        cpp_(cpp),
        types_(cpp.types()),
        argument_lists_(model->methods.size()) {
    for (std::size_t m = 0; m < model->methods.size(); ++m)
      observations_.push_back(observations_of(model, m));
  }

  std::string write(const TestScript& script, const std::string& header, smt::Decider& decider,
                    Deadline deadline) {
    const std::string lines = script_lines(script);
    const auto literal = [this](const verify::Constant& constant) { return types_.literal(constant.value); };
    const std::string constants = join(script.constants, ", ", literal);
    const ThreadsPart threads = threads_part(checked_, constants, decider, deadline);
    return fmt::format(
        program_template, fmt::arg("includes", threads.includes), fmt::arg("threads", threads.code),
        fmt::arg("model", cpp_comment(model_.name)), fmt::arg("header", header),
        fmt::arg("space", cpp_.space()), fmt::arg("hash", model_hash(checked_.as_written())),
        fmt::arg("spies", spies()), fmt::arg("arguments", for_methods(&ProgramWriter::argument_table)),
        fmt::arg("cases", for_methods(&ProgramWriter::call_case)), fmt::arg("constants", constants),
        fmt::arg("script", lines), fmt::arg("start", start_of(script)));
  }

  std::string write_for_object(const TestScript& script, const std::string& header, const ModelCode& code,
                               const std::string& name) {
    const std::string lines = script_lines(script);
    const auto admit = [this](std::size_t method) {
      const std::string name_of_method = printable(model_.methods[method].name);
      return fmt::format(
          "  std::cout << {};\n",
          cpp_string(name_of_method + ": tested only on threads, since no call of it was solved\n"));
    };
    const auto typed = [this](const verify::Constant& constant) {
      return fmt::format(", {}({})", types_.name(constant.value.sort()), types_.literal(constant.value));
    };
    return fmt::format(object_test_template, fmt::arg("model", cpp_comment(model_.name)),
                       fmt::arg("header", header), fmt::arg("space", object_namespace(name)),
                       fmt::arg("uncalled", join(script.uncalled, "", admit)), fmt::arg("name", name),
                       fmt::arg("hash", model_hash(checked_.as_written())),
                       fmt::arg("arguments", for_methods(&ProgramWriter::argument_table)),
                       fmt::arg("cases", for_methods(&ProgramWriter::call_case)), fmt::arg("script", lines),
                       fmt::arg("calls", call_definitions(code, verify::default_workload(model_))),
                       fmt::arg("sequential", code.sequential()), fmt::arg("start", start_of(script)),
                       fmt::arg("constants", join(script.constants, "", typed)));
  }

 private:
  // For those that the script calls.
  [[nodiscard]] std::string for_methods(std::string (ProgramWriter::*piece)(std::size_t) const) const {
    std::string text;
    for (std::size_t m = 0; m < model_.methods.size(); ++m) {
      if (!argument_lists_[m].empty()) text += (this->*piece)(m);
    }
    return text;
  }

  [[nodiscard]] std::string start_of(const TestScript& script) const {
    return cpp_string(verify::describe(model_.state, script.start) +
                      (script.constants.empty() ? "" : ", given " + describe(script.constants)));
  }

  [[nodiscard]] std::string texts(const verify::Values& values) const {
    return join(values, ", ", [this](const smt::Value& value) { return types_.text(value); });
  }

  [[nodiscard]] std::string spies() const {
    std::string text;
    for (std::size_t i = 0; i < model_.observers.size(); ++i) {
      const verify::Observer& observer = model_.observers[i];
      std::vector<std::string> keys;
      std::string label = fmt::format("std::string(\"{}(\")", cpp_.observer(i));
      for (const Term parameter : observer.parameters) {
        keys.push_back(fmt::format("key_{}_", keys.size()));
        label += (keys.size() > 1 ? " + \", \" + " : " + ") + types_.text_of(parameter->sort, keys.back());
      }
      // The last parameter makes it a template, so that an observer that no row uses need not exist.
      // The constraint lets a table find out that it does not.
      text += fmt::format(
          "  auto {0}({1}auto...) const{5} {{\n    auto value_ = static_cast<const State&>(*this).{0}({2});\n"
          "    proust::conformance::Watch::observed({3} + \")\", {4});\n    return value_;\n  }}\n",
          cpp_.observer(i),
          join(keys, "", [](const std::string& key) { return "const auto& " + key + ", "; }),
          join(keys, ", "), label, types_.text_of(observer.body->sort, "value_"),
          fmt::format(" requires requires(const State& state_) {{ state_.{}({}); }}", cpp_.observer(i),
                      join(keys, ", ")));
    }
    return text;
  }

  [[nodiscard]] std::string argument_table(std::size_t m) const {
    const Terms& args = model_.methods[m].args;
    if (args.empty()) return {};
    std::vector<std::string> rows(argument_lists_[m].size());
    for (const auto& [values, index] : argument_lists_[m])
      rows[index] =
          "  {" + join(values, ", ", [this](const smt::Value& v) { return types_.literal(v); }) + "},\n";
    return fmt::format("const std::tuple<{}> arguments_{}_[] = {{\n{}}};\n",
                       join(args, ", ", [this](Term arg) { return types_.name(arg->sort); }), m,
                       join(rows, ""));
  }

  [[nodiscard]] std::string call_case(std::size_t m) const {
    const verify::Method& method = model_.methods[m];
    const WrapperInterface::Method& cpp = cpp_.method(m);
    std::string call = fmt::format("wrapper.{}(tx", cpp.name);
    for (std::size_t i = 0; i < method.args.size(); ++i)
      call += fmt::format(", std::get<{}>(arguments_{}_[call.arguments])", i, m);
    if (method.results.empty()) return fmt::format("      case {}: {}); break;\n", m, call);
    return fmt::format("      case {}: {{\n        const auto result = {});\n        return {};\n      }}\n",
                       m, call, cpp_.text_of_result(m, "result"));
  }

  [[nodiscard]] std::string observed(const TestScript::Step& step) const {
    const Terms& args = model_.methods[step.call.method].args;
    std::string text;
    for (std::size_t i = 0; i < step.observations.size(); ++i) {
      if (!types_.holds(step.observations[i])) continue;
      const Observation& observation = observations_[step.call.method][i];
      verify::Values keys;
      for (const Term key : observation.args)
        keys.push_back(step.call.args[static_cast<std::size_t>(std::ranges::find(args, key) - args.begin())]);
      text += fmt::format("{}({}) = {}\n", cpp_.observer(observation.observer), texts(keys),
                          types_.text(step.observations[i]));
    }
    return text;
  }

  std::string script_lines(const TestScript& script) {
    std::string text;
    for (std::size_t run = 0; run < script.runs.size(); ++run) {
      for (const TestScript::Transaction& transaction : script.runs[run]) {
        for (const TestScript::Step& step : transaction.steps) {
          auto& lists = argument_lists_[step.call.method];
          const std::size_t list = lists.emplace(step.call.args, lists.size()).first->second;
          const bool last = &step == &transaction.steps.back();
          text += fmt::format("  {{{}, {}, {}, {}, {}, {}, proust::conformance::Then::{}}},\n", run,
                              step.call.method, list, cpp_string(printable(describe(model_, step.call))),
                              cpp_string(texts(step.results)), cpp_string(observed(step)),
                              !last                 ? "go_on"
                              : transaction.commits ? "commit"
                                                    : "roll_back");
        }
      }
    }
    return text;
  }

  const verify::CheckedModel& checked_;
  const verify::Model& model_;
  const WrapperInterface& cpp_;
  const CppTypes& types_;
  std::vector<std::vector<Observation>> observations_;
  std::vector<std::map<verify::Values, std::size_t>> argument_lists_;
};

}  // namespace

std::string test_program(const verify::CheckedModel& model, const std::vector<bool>& pure,
                         const std::string& header, smt::Decider& decider, Deadline deadline) {
  const WrapperInterface cpp(model);
  const std::string include = cpp_include(header.empty() ? cpp.space() + ".hpp" : header);
  const TestScript script = draw_script(model, pure, cpp.types(), decider, deadline);
  if (!script.uncalled.empty()) refuse_uncalled(model, script.uncalled.front());
  return ProgramWriter(model, cpp).write(script, include, decider, deadline);
}

std::string object_test_program(const verify::CheckedModel& model, const std::vector<bool>& pure,
                                const std::string& header, const std::string& name, smt::Decider& decider,
                                Deadline deadline) {
  Program program(model, decider, deadline);
  const std::string class_name = object_name(program, name);
  const ModelCode code(program, nullptr, ModelCode::Types::own);
  const WrapperInterface& cpp = code.interface();
  const TestScript script = draw_script(model, pure, cpp.types(), decider, deadline, program.first());
  if (script.uncalled.size() == model->methods.size()) refuse_uncalled(model, 0);
  return ProgramWriter(model, cpp).write_for_object(script, cpp_include(header), code, class_name);
}

}  // namespace proust::synth
