#include "synth/pipeline/final_proof.hpp"

#include <algorithm>

#include "synth/emit/smt2/smt2.hpp"

namespace proust::synth {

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

}  // namespace proust::synth
