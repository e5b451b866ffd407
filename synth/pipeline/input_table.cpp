#include "synth/pipeline/input_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "synth/emit/cpp/cpp.hpp"
#include "synth/emit/table/decompose.hpp"
#include "synth/pipeline/final_proof.hpp"
#include "verifier/base/error.hpp"

namespace proust::synth {
namespace {

// Nothing if the request or C++ rules them out.
std::optional<std::vector<Row>> exportable_rows(const verify::CheckedModel& model, ExportedTable table,
                                                const Request& request) {
  try {
    table.rows = rows_of(model, model->table);
    table.read_only_unless_modifying.resize(model->methods.size());
    to_cpp(model, table, "trial");
    if (request.updates || std::ranges::count(table.rows, verify::Mode::up, &Row::mode) == 0)
      return table.rows;
  } catch (const InputError&) {  // --keep-table tells why.
  }
  return std::nullopt;
}

}  // namespace

bool has_input_table(const verify::Model& model) {
  return std::ranges::any_of(model.table.methods, [](const verify::LocationFunctions& functions) {
    return !std::ranges::all_of(functions.by_mode, &Term::is_false);
  });
}

std::optional<std::vector<Row>> cheaper_input_rows(const verify::CheckedModel& model, ExportedTable found,
                                                   const Request& request,
                                                   std::vector<std::string>& warnings) {
  const auto refuse = [&warnings](std::string_view why) {
    warnings.push_back(fmt::format("the model's own table is cheaper, but {}", why));
    return std::nullopt;
  };
  std::optional<std::vector<Row>> rows = exportable_rows(model, found, request);
  if (!rows) return refuse("cannot be exported as requested");
  found.rows = *rows;
  try {
    const Deadline limit = request.deadline.within(request.deadline.remaining() / 2);
    const verify::Verdict verdict = check_read_back(model, found, request, limit).verdict(request.guarantee);
    if (verdict == verify::Verdict::sound) return rows;
    return refuse(to_string(verdict));
  } catch (const InputError&) {
    return refuse("faulty; proust-verify shows why");
  }
}

}  // namespace proust::synth
