#include "synth/pipeline/final_proof.hpp"

#include <algorithm>

#include <fmt/format.h>
#include "synth/emit/cpp/cpp.hpp"
#include "synth/emit/smt2/smt2.hpp"
#include "synth/emit/table/decompose.hpp"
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

verify::TableResult check_read_back(const verify::CheckedModel& model, const ExportedTable& table,
                                    const Request& request, Deadline deadline) {
  const verify::CheckedModel copy =
      model.with_table_of({model->name + " (with the new table)", to_smt2(model, table)});
  smt::Pool pool(request.backends, verify::Sample::lanes);
  return check_table(copy, copy->table, pool, deadline, request.guarantee);
}

bool holds_again(const verify::TableResult& checked, verify::Guarantee guarantee,
                 std::vector<std::string>& warnings) {
  const verify::Verdict verdict = checked.verdict(guarantee);
  const auto is_overruled = [](const verify::PairResult& pair) {
    return std::ranges::any_of(pair.clauses, &verify::ClauseResult::overruled);
  };
  if (verdict == verify::Verdict::unsound && std::ranges::any_of(checked.pairs, is_overruled)) {
    warnings.emplace_back("a table that the solver proved is withheld, because a small instance breaks it");
    return false;
  }
  if (verdict == verify::Verdict::unsound)
    throw std::logic_error("internal fault: the table failed its final verification, and is withheld");
  if (verdict == verify::Verdict::undecided)
    warnings.emplace_back("a better table is withheld, because its final verification is undecided");
  return verdict == verify::Verdict::sound;
}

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
