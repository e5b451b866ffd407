#include "synth/emit/test/calls.hpp"

#include <fmt/format.h>

#include <set>

#include "verifier/base/text.hpp"
#include "verifier/smt/term/traverse.hpp"

namespace proust::synth {
namespace {

constexpr std::string_view calls_template = R"(
struct Calls_ {{
  // Makes the call, and writes its result to `told_` unless that is null.
  template <class Target_, class... Context_>
  static void make_(proust::conformance::Drawn call_, [[maybe_unused]] std::string* told_, Target_& object_,
                    Context_&... context_) {{
    switch (call_.method()) {{
{makes}    }}
  }}

  static std::string show_(proust::conformance::Drawn call_) {{
    switch (call_.method()) {{
{shows}    }}
    return {{}};
  }}
}};

const proust::conformance::Workload workload_{{
    .methods = {{
{methods}    }},
    .keys = {{{low}, {high}}}, .skew = {skew}, .warmup_calls = {warmup}, .run_calls = {calls},
    .literals = {{{literals}}}}};
)";

constexpr std::string_view result_template = R"(const auto result = {};
        if (told_ != nullptr) *told_ = {};
        return proust::conformance::keep(result);)";

// A value of `sort` from the call's numbers, of which it takes the next ones.
std::string drawn_value(const CppTypes& types, smt::Sort sort, std::size_t& taken) {
  const auto next = [&taken] { return fmt::format("call_[{}]", taken++); };
  switch (sort->kind) {
    case smt::SortKind::Int: return next();
    case smt::SortKind::Bool: return fmt::format("({} & 1) != 0", next());
    case smt::SortKind::String: return fmt::format("std::to_string({})", next());
    case smt::SortKind::BitVec:
      return fmt::format("proust::generated::Bits<{}>::of({})", sort->width, next());
    case smt::SortKind::Uninterpreted:
      return fmt::format("proust::generated::element<{}>(std::abs({}))", types.name(sort), next());
    case smt::SortKind::Seq: {
      constexpr std::size_t longest = 3;
      const std::string size = fmt::format("proust::generated::mod({}, {})", next(), longest + 1);
      std::vector<std::string> items;
      while (items.size() < longest) items.push_back(drawn_value(types, sort->element, taken));
      return fmt::format("proust::conformance::first_of({}{{{}}}, {})", types.name(sort), join(items, ", "),
                         size);
    }
    default: break;
  }
  const std::size_t count = sort->constructors.size();
  const std::string choice = count == 1 ? "" : fmt::format("proust::generated::mod({}, {})", next(), count);
  std::string text;
  for (std::size_t c = 0; c < count; ++c) {
    const std::string fields = join(sort->constructors[c].fields, ", ", [&](const smt::Field& field) {
      return drawn_value(types, field.sort, taken);
    });
    const std::string value =
        fmt::format("{}({})", types.name(sort), types.construct(sort, c, fields).value());
    text += c + 1 == count ? value : fmt::format("{} == {} ? {} : ", choice, c, value);
  }
  return text;
}

// The model's numbers. Arguments are drawn near them, since that is where its limits lie.
std::string literals_of(const verify::Model& model) {
  Terms formulas{model.initial};
  for (const verify::Method& method : model.methods) formulas.push_back(method.relation);
  std::set<std::int64_t> numbers;
  for (const Term part : smt::subterms(formulas)) {
    constexpr std::size_t most_bits = 32;
    if (part.is(smt::Op::Literal) && !part.is(smt::SortKind::Bool) && part->number.bit_length() <= most_bits)
      numbers.insert(part->number.to_int64().value());
  }
  return join(numbers, ", ", [](std::int64_t number) { return std::to_string(number); });
}

}  // namespace

std::string call_definitions(const ModelCode& code, const verify::Workload& workload) {
  const verify::Model& model = code.program().model();
  const CppTypes& types = code.interface().types();
  std::string makes;
  std::string shows;
  std::string methods;
  for (std::size_t m = 0; m < model.methods.size(); ++m) {
    const verify::Method& method = model.methods[m];
    std::string arguments;
    std::string names;
    std::string shown = fmt::format("std::string({})", cpp_string(printable(method.name) + "("));
    std::vector<std::string> ranges;
    for (std::size_t a = 0, taken = 0; a < method.args.size(); ++a) {
      const smt::Sort sort = method.args[a]->sort;
      const std::string name = fmt::format("argument_{}_", a);
      arguments +=
          fmt::format("        const {} {} = {};\n", types.name(sort), name, drawn_value(types, sort, taken));
      names += ", " + name;
      shown += (a == 0 ? " + " : " + \", \" + ") + types.text_of(sort, name);
      const std::optional<verify::KeyRange>& range = workload.arguments[m][a];
      ranges.resize(taken, range ? fmt::format("{{{}, {}}}", range->low, range->high) : "{}");
    }
    const auto in_case = [&](const std::string& statements) {
      return fmt::format("      case {}: {{\n{}        {}\n      }}\n", m, arguments, statements);
    };
    const std::string call = fmt::format("object_.{}(context_...{})", code.interface().method(m).name, names);
    makes += in_case(method.results.empty()
                         ? "return " + call + ";"
                         : fmt::format(result_template, call, code.interface().text_of_result(m, "result")));
    shows += in_case("return " + shown + " + \")\";");
    methods +=
        fmt::format("        {{{}, {}, {}, {{{}}}}},\n", !code.program().routine(m).assignments.empty(),
                    workload.mix[m], (workload.warmup_mix.empty() ? workload.mix : workload.warmup_mix)[m],
                    join(ranges, ", ", [](auto& range) { return "proust::conformance::Range" + range; }));
  }
  return fmt::format(calls_template, fmt::arg("makes", makes), fmt::arg("shows", shows),
                     fmt::arg("methods", methods), fmt::arg("low", workload.keys.low),
                     fmt::arg("high", workload.keys.high), fmt::arg("skew", workload.skew),
                     fmt::arg("warmup", workload.warmup_calls), fmt::arg("calls", workload.calls),
                     fmt::arg("literals", literals_of(model)));
}

}  // namespace proust::synth
